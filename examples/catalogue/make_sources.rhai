# Writes synthetic BL Lac spectra into an existing folder. The same seed gives the same files.
#   jetscript run make_sources.rhai --arg folder=sources --arg count=200 --arg seed=1

nu = concatenate([logspace(11.5, 18.5, 22), logspace(22.5, 26, 12)])

for i in range(int(args.count)) {
    # Two streams for each source, so that a source does not depend on the count.
    seed = 2 * (1000000 * int(args.seed) + i)
    u = random_uniform(7, seed=seed)
    z = 0.02 + 0.2 * u[0]

    jet = Jet(electron_distribution='lppl')
    jet.set_par('z_cosm', z)
    jet.set_par('R', 3e16)
    jet.set_par('gmin', 100)
    jet.set_par('gmax', 1e7)
    jet.set_par('B', 10**(-1.7 + u[1]))
    jet.set_par('beam_obj', 12 + 18 * u[2])
    jet.set_par('gamma0_log_parab', 10**(4 + 0.7 * u[3]))
    jet.set_par('s', 1.9 + 0.4 * u[4])
    jet.set_par('r', 0.5 + 0.4 * u[5])
    jet.set_N_from_nuFnu(10**(-11.5 + u[6]), 1e15)

    flux = jet.eval(nu=nu, get_model=True)
    observed = flux * (1 + 0.1 * random_normal(len(nu), seed=seed + 1))
    name = f'source_{i:04d}'
    data = ObsData(nu=nu, nuFnu=observed, err=0.1 * flux, z=z, name=name)
    data.deabsorbed = True
    data.save(f'{args.folder}/{name}.ecsv')
}
