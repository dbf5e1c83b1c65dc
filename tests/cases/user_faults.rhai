// Kinds of fault that users of other blazar codes have met, each ruled out here.

//// the SSC spectrum does not depend on the grid, and ends where the electrons do
jet = Jet(electron_distribution='pl')
values = {'N': 1298.13, 'p': 2.8, 'gmin': 1e2, 'gmax': 1e5, 'B': 1, 'R': 1e16, 'beam_obj': 10, 'z_cosm': 0.07}
for name in values.keys() { jet.set_par(name, values[name]) }
jet.set_nu_grid(1e14, 1e26, 100)
short = jet.sed_table()['SSC']
jet.set_nu_grid(1e14, 1e30, 133)
long = jet.sed_table()
assert(min(short) > 0 and allclose(long['SSC'][:100], short, rtol=1e-3))
steps = ln(short[80:] / short[79:-1])
assert(max(steps) < 0 and max(steps[1:] - steps[:-1]) < 0, 'the tail falls ever faster')
// No photon has more than the energy of the fastest electron, 1.155e26 Hz as observed.
assert(max(long['SSC'][long['nu'] > 1.16e26]) == 0 and jet.eval(nu=1.1e26, get_model=True)[0] > 0)

//// a spectrum deep in the Klein-Nishina regime has no ripple
jet = Jet(electron_distribution='pl', beaming_expr='bulk_theta', cosmo=Cosmo(DL_cm=6e21))
jet.add_EC_component('EC_Star')
values = {'p': 1.8, 'gmin': 1e3, 'gmax': 1e9, 'BulkFactor': 1, 'T_Star': 39400}
for name in values.keys() { jet.set_par(name, values[name]) }
nu = to_hz(logspace(-1, 2, 1000), 'TeV')
flux = jet.sed_table(nu=nu)['EC_Star']
slope = ln(flux[1:] / flux[:-1]) / ln(nu[1] / nu[0])
assert(max(abs(slope[1:] - slope[:-1])) < 0.005, 'the slope changes smoothly')
jet.set_gamma_grid_size(2000)
jet.accuracy = 'fine'
assert(allclose(jet.sed_table(nu=nu)['EC_Star'], flux, rtol=0.01))

//// a blob on the inner edge of the BLR gives finite, continuous and converged results
jet = Jet()
jet.add_EC_component('EC_BLR')
nu = logspace(20, 25, 6)
fluxes = [0.1, 0.999, 1, 1.001].map(|factor| {
    jet.set_par('R_H', factor * jet.parameters.R_BLR_in.val)
    fine = jet.clone()
    fine.accuracy = 'fine'
    flux = jet.sed_table(nu=nu)['EC_BLR']
    assert(min(flux) > 0 and max(flux) < np.inf and allclose(flux, fine.sed_table(nu=nu)['EC_BLR'], rtol=0.01))
    flux
})
assert(allclose(fluxes[1], fluxes[2], rtol=0.02) and allclose(fluxes[3], fluxes[2], rtol=0.02))

//// the opacity of the BLR falls smoothly as the blob moves out
jet = Jet()
jet.add_EC_component('EC_BLR')
heights = logspace(16, 19, 200)
tau = array(heights.tolist().map(|height| {
    jet.set_par('R_H', height)
    jet.internal_tau('BLR', to_hz([100], 'GeV'))[0]
}))
assert(tau[0] > 0.1 and min(tau) > 0)
steps = ln(tau[1:] / tau[:-1])
assert(max(steps) < 0, 'it falls at every step')
inside = steps[heights[1:] < 1e18]
assert(max(abs(inside[1:] - inside[:-1])) < 0.01, 'and without a jump')

//// the energetic report works at any distance
jet = Jet()
jet.add_EC_component(['EC_Disk', 'EC_BLR', 'EC_DT'])
for height in logspace(13, 25, 50) {
    jet.set_par('R_H', height)
    values = jet.energetic_report(verbose=False)['val']
    assert(min(values) >= 0 and sum(values) < np.inf, f'at {height} cm')
}

//// a disk gives its luminosity face on, and half of it at 60 degrees
jet = Jet(beaming_expr='bulk_theta')
jet.add_EC_component('Disk')
nu = logspace(11, 18, 300)
for theta in [0, 60] {
    jet.set_par('theta', theta)
    luminosity = 4 * np.pi * jet.get_DL_cm()**2 * trapz(jet.sed_table(nu=nu)['Disk'], ln(nu))
    assert(allclose(luminosity, 1e45 * cos(radians(theta)), rtol=1e-3))
}

//// every EBL table has its energies in the right unit
for name in EBL.list_models()['name'] {
    ebl = EBL.from_name(name, z=0.1)
    tau = ebl.tau([2.417989e23, 2.417989e26])
    assert(tau[0] < 0.01 and tau[1] > 0.5 and tau[1] < 2, name)
    assert(allclose(ebl.tau(to_hz([1e9, 1e12], 'eV')), tau, atol=1e-9), name)
    assert(allclose(ebl.tau(to_hz([1e-3, 1], 'TeV')), tau, atol=1e-9), name)
}

//// an EBL absorbs nothing below its table and holds its depth above
for name in EBL.list_models()['name'] {
    tau = EBL.from_name(name, z=0.1).tau(to_hz([1e-6, 1e3, 1e5], 'TeV'))
    assert(tau[0] == 0 and tau[1] > 10 and tau[2] == tau[1], name)
}

//// a redshift beyond an EBL table gives the valid range
//? fails: 2.002
EBL.from_name('Franceschini_2008', z=12).eval()

//// between nodes the optical depth is interpolated, not the transmission
ebl = EBL.from_arrays([1, 2], [1e25, 1e27], [[10, 10], [30, 30]], z=1.5)
assert(allclose(ebl.tau([1e26]), 20, rtol=0.15), 'halfway in transmission would be 10.7')

//// a changing redshift does not read the EBL table again
//? file: tau.csv
//| E,z_0.5,z_1
//| 0.1,0.5,1
//| 1,4,10
//| 10,30,100
// `cargo bench -- redshift` shows the cost.
ebl = EBL.from_file('tau.csv', units='TeV', z=0.5)
Table({'spoilt': [1]}).write('tau.csv')
ebl.set_par('z_cosm', 0.75)
assert(allclose(ebl.tau(to_hz(1, 'TeV')), [7], rtol=1e-3))

//// upper limits are counted, explained and felt by the fit
//? file: points.dat
//| !E(eV)  F(ergcm-2s-1)  delta_E(-)  delta_E(+)  delta_F(-)  delta_F(+)  instrument
//| 1e8     4.0E-012       5e7         1e8         0.00E+000   0.00E+000   LAT
//| 1e9     2.1E-012       5e8         1e9         2.00E-013   2.00E-013   LAT
//| 1e10    1.9E-012       5e9         1e10        2.00E-013   2.00E-013   LAT
//| 1e11    2.0E-012       5e10        1e11        2.00E-013   3.00E-013   LAT
//| 1e12    9.0E-012       5e11        1e12        0.00E+000   0.00E+000   HESS
//? says: 2 upper limits
//? says: -2 ln Phi
data = ObsData.from_file('points.dat')
line = LogLinear()
line.set_par('alpha', 0); line.freeze('alpha'); line.set_par('K', -11.5)
loose = line.fit(data)
assert(sum(data.table['UL']) == 2 and loose.dof == 2 and loose.dof_no_UL == 2)
table = data.table
flux = table['nuFnu']
flux[0] /= 100
tight = line.fit(ObsData(nu=table['nu'], nuFnu=flux, err_lo=table['err_lo'] * [0.01, 1, 1, 1, 1],
                         err_hi=table['err_hi'] * [0.01, 1, 1, 1, 1], UL=table['UL']), silent=True)
assert(tight.chisq > loose.chisq + 100)

//// a fitted model with an unbounded parameter comes back identical
data = ObsData.example('mrk421')
data.group_data(bin_width=0.2); data.add_systematics(0.1)
model = auto_fit(data, frozen={'R': 3.5e16}, starts=2, silent=True).model
assert(model.components[0].parameters.N.val_max == None and model.components[0].parameters.N.best_fit_err > 0)
model.save_model('model.json')
fn state(m) {
    rows = m.parameters.par_array.map(|p| [p.val, p.val_min, p.val_max, p.frozen, p.fit_range, p.best_fit_err])
    to_json([rows, m.sed_table()])
}
assert(state(FitModel.load_model('model.json')) == state(model))

//// one call writes the fitted curves with their units, and they add up
//? never: has no unit
data = ObsData.example('mrk501')
data.group_data(bin_width=0.2); data.add_systematics(0.1)
best = auto_fit(data, host=True, starts=2, silent=True)
best.model.sed_table(detail=True).write('curves.csv')
table = Table.read('curves.csv')
names = table.colnames
assert(len(names) == 5 and allclose(table[names[2]] + table[names[3]] + table[names[4]], table[names[1]], rtol=1e-12))
curve = ObsData.from_file('curves.csv', columns={'nu': 1, 'nuFnu': 2}).table
assert(max(curve['nuFnu']) == max(best.model.sed_table()['Sum']))

//// photometry in NED's layout loads unedited
//? file: photometry.bsv
//|
//| Results from a query
//|
//| Photometric Data for a source
//|
//| No.|Observed Passband|Photometry Measurement|Uncertainty|Units|Frequency|NED Photometry Measurement|NED Uncertainty|NED Units|Refcode
//| 1|2-10 keV  | 4.0E-13 |+/-0.4E-13|erg/cm^2^/s|1.00E+18|  4.00E-08|+/-4.00E-09|Jy|a
//| 2|K band    | 2.0     |          |milliJy    |1.00E+14|  2.00E-03|           |Jy|b
//| 3|1.4 GHz   |         |<3.0      |milliJy    |1.40E+09|          |3.00E-03   |Jy|c
table = ObsData.from_file('photometry.bsv').table
assert(allclose(table['nuFnu'], [1.4e9 * 3e-26, 2e-12, 4e-13]) and table['UL'] == [True, False, False])
assert(allclose(table['err_hi'][2], 4e-14))

//// every example loads, and loads again from a file
for name in ['mrk421', 'mrk501', 'mrk501_absorbed', 'pks1510'] {
    data = ObsData.example(name)
    data.save('points.ecsv')
    again = ObsData.from_file('points.ecsv')
    assert(len(data) > 40 and again.z == data.z and allclose(again.table['nuFnu'], data.table['nuFnu'], rtol=0), name)
}

//// a header with too few columns is refused with the line and the counts
//? file: points.dat
//| # %ECSV 0.9
//| # ---
//| # datatype:
//| # - {name: x, unit: Hz, datatype: float64}
//| # - {name: y, unit: erg/(cm2 s), datatype: float64}
//| # - {name: dy, unit: erg/(cm2 s), datatype: float64}
//| # - {name: data_set, datatype: string}
//| x y dy data_set
//| 14.5 46.0 0 0.01 -1
//| 15.1 45.9 0 0.02 -1
//? fails: line 9 has 5 values, but the header declares 4 columns
ObsData.from_file('points.dat')

//// the distance from the photon fields is listed with its unit and meaning
//? fails: did you mean 'R_H'?
jet = Jet()
jet.add_EC_component('EC_DT')
table = jet.parameters.par_table
row = table[table['name'].index_of('R_H')]
assert(row['units'] == 'cm' and row['par type'] == 'region_position')
jet.set_par('RH', 1e18)

//// an absorbed model is plotted from an empty folder with nothing installed
model = FitModel(jet=Jet())
model.add_component(EBL.from_name('Franceschini_2008'))
model.link_par('z_cosm', 'Franceschini_2008', 'jet_leptonic')
model.plot_model().save('sed.png')
assert(model.eval(nu=1e26, get_model=True)[0] < Jet().eval(nu=1e26, get_model=True)[0])
