# Simulates a flare, observes it in three bands and with one spectrum, and finds its parameters again.
# With --arg posterior=no it stops after the fit.

jet = Jet()
values = {'R': 5e15, 'B': 0.25, 'beam_obj': 25, 'z_cosm': 0.05}
for name in values.keys() { jet.set_par(name, values[name]) }

flare = JetTimeEvol(jet, only_radiation=True, Q_inj=InjEmittersFactory.create_inj_emitters('pl'), name='flare')
flare.IC_cooling = 'on'
values = {'MJD_start': 60000, 'duration': 1.2e6, 'num_samples': 41, 'gmin_grid': 300, 'gmin': 2e3, 'gmax': 5e5}
for name in values.keys() { flare.set_par(name, values[name]) }

model = FitModel(jet=flare, name='model')
model.add_component(EBL.from_name('Finke_2022'))
model.link_par('z_cosm', 'Finke_2022', 'flare')
model.composite_expr = 'flare * Finke_2022'

model.freeze_all()
truth = {'L_inj': 1e41, 'p': 2.1, 'B_rad': 0.25, 'beam_obj': 25, 'TStop_Inj': 3e5}
for name in truth.keys() { model.set_par(name, truth[name]); model.free(name) }

# Each observation goes through a file, as your own would.
fn observe(model, path, nu, start, stop, error, seed) {
    flux = model.eval_at(nu, start, stop)
    err = error * (flux + 0.05 * max(flux))
    noisy = flux + err * random_normal(len(flux), seed=seed)
    Table({'nu': nu + 0 * flux, 'nuFnu': noisy, 'err': err, 'T_start': start + 0 * flux, 'T_stop': stop + 0 * flux}).write(path)
    ObsData.from_file(path)
}
dates = 60000 + linspace(0.02, 0.54, 14)
data = observe(model, 'optical.csv', 5e14, dates, dates + 0.01, 0.03, 1)
data = data.join(observe(model, 'xray.csv', to_hz(3, 'keV'), dates, dates + 0.02, 0.05, 2))
data = data.join(observe(model, 'tev.csv', to_hz(500, 'GeV'), dates, dates + 0.04, 0.15, 3))
data = data.join(observe(model, 'spectrum.csv', logspace(15, 26, 12), 60000.15, 60000.19, 0.1, 4))

for name in truth.keys() { model.set_par(name, 0.8 * truth[name]) }
best = model.fit(data)
best.plot().save('flare_fit.png')
best.plot_epochs().save('flare_spectrum.png')

if (args.posterior ?? 'yes') == 'yes' {
    mcmc = McmcSampler(best)
    mcmc.run_sampler(ess=500, seed=1)
    for name in truth.keys() {
        low, median, high = mcmc.get_par_quantiles(name)
        print('%-10s true %.4g, found %.4g (%.4g to %.4g)' % (name, truth[name], median, low, high))
    }
    mcmc.corner_plot().save('flare_corner.png')
    mcmc.plot_model(size=100).save('flare_band.png')
}
