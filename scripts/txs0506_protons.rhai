# How much power can protons have in TXS 0506+056, and how many neutrinos follow?
#   jetscript run scripts/txs0506_protons.rhai [--arg data=FILE] [--arg posterior=no]
# The protons' cascade fills the dip between the two humps, so the X-rays limit it. Without a file, a spectrum of that
# kind is simulated.

z = 0.3365

fn simulated(z) {
    jet = Jet(electron_distribution='lppl')
    values = {'z_cosm': z, 'R': 5e16, 'B': 0.06, 'beam_obj': 25, 'gmin': 200, 's': 1.9, 'r': 1.1, 'gamma0_log_parab': 3e3}
    for name in values.keys() { jet.set_par(name, values[name]) }
    jet.set_N_from_nuFnu(4e-11, 4e14)
    nu = concatenate([logspace(11.6, 15.2, 10), logspace(17, 19.2, 9), logspace(22.6, 25.2, 8)])
    flux = jet.eval(nu=nu, get_model=True) * EBL.from_name('Dominguez_2023', z=z).eval(nu=nu, get_model=True)
    ObsData(nu=nu, nuFnu=flux * exp(0.1 * random_normal(len(nu), seed=1)), err=0.1 * flux, z=z, name='simulated')
}

data = if args.data == None { simulated(z) } else { ObsData.from_file(args.data, z=z) }
leptonic = auto_fit(data, likelihood='robust', host=False, EC=False)

# The blob stays as it is. The electrons' number and shape may make room for the protons.
model = leptonic.model
jet = model.jet
jet.add_protons('plc')
jet.freeze_all()
for name in ['N', 'r', 'L_p'] { jet.free(name) }
jet.parameters.L_p.fit_range = [1e44, 1e50]
jet.set_par('L_p', 1e45)
best = model.fit(data, 1e11, likelihood='robust', scatter=leptonic.values.scatter, median_bins=0.2, UL_below=3e11)

if args.posterior != 'no' {
    sampler = McmcSampler(best)
    sampler.run_sampler(seed=1)
    # The neutrinos grow with L_p, so its limit gives theirs.
    jet.set_par('L_p', quantile(sampler.table['L_p'], 0.95))
    neutrinos = jet.get_component_peak('PG_neutrino_tot')
    print('With a prior that is flat in log L_p from 1e44 erg/s, the 95% limits are:')
    print(f'  L_p < {jet.parameters.L_p.val:.2g} erg/s in the blob, or a jet power of {jet.energetic_dict.jet_L_p:.2g} erg/s')
    print(f'  neutrinos of all flavours < {neutrinos[1]:.2g} erg/cm2/s, peaking at {neutrinos[0] / to_hz(1, "PeV"):.2g} PeV')
}
figure = model.plot_model(sed_data=data)
figure.setlim(x_min=1e10, x_max=1e33, y_min=1e-15)
figure.save('txs0506_protons.png')
