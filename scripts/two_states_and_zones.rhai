# Two flux states fitted jointly, and one zone against two by their evidence.

# Evidence is a mean over the priors, so every free parameter gets a range that was chosen before the fit.
fn zone(name, radius, z) {
    jet = Jet(name=name, electron_distribution='plc')
    fixed = {'z_cosm': z, 'R': radius, 'gmin': 300, 'gmax': 1e7}
    for key in fixed.keys() { jet.set_par(key, fixed[key]); jet.freeze(key) }
    ranges = {'B': [1e-3, 10], 'N': [1e-5, 1e4], 'p': [1, 3.5], 'gamma_cut': [1e3, 3e6], 'beam_obj': [5, 50]}
    for key in ranges.keys() { jet.get_par_by_name(key).fit_range = ranges[key] }
    jet
}

fn sampled(fit) {
    sampler = McmcSampler(fit)
    sampler.run_sampler(seed=1)
    sampler
}

data = ObsData.example('mrk421')
data.group_data(bin_width=0.2)
data.add_systematics(0.1)
low = zone('low', 1e16, data.z)
one_zone = low.auto_fit(data, silent=True)
one_zone_chain = sampled(one_zone)

# The high state is simulated: twice the electrons, up to twice the energy, seen with errors of 10%.
high = low.clone()
high.name = 'high'
for name in ['N', 'gamma_cut'] { high.set_par(name, 2 * one_zone.values[name]) }
nu = concatenate([logspace(14, 19, 11), logspace(23, 26.5, 8)])
flux = high.eval(nu=nu, get_model=True)
high_data = ObsData(nu=nu, nuFnu=flux * (1 + 0.1 * random_normal(len(nu), seed=1)), err=0.1 * flux, z=data.z)
high_data.deabsorbed = True  # as the points of the example are

both = fit_jointly([(low, data), (high, high_data)], shared=['B', 'beam_obj', 'p'], nu_fit_start=1e11)
both.plot().save('two_states.png')
changes = sampled(both).derived(['high.N / low.N', 'high.gamma_cut / low.gamma_cut', 'high.U_e / high.U_B'])
print(changes)
changes.corner_plot().save('two_states_corner.png')

# Does the observed state need a second, larger zone?
model = FitModel(name='two zones')
model.add_component(zone('compact', 1e16, data.z))
model.add_component(zone('extended', 1e17, data.z))
model.link_par(['z_cosm', 'beam_obj'], from_model='extended', to_model='compact')
two_zones = model.auto_fit(data, silent=True)
print(compare_models({'one zone': one_zone_chain, 'two zones': sampled(two_zones)}))
