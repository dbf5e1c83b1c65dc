# Fits one source. Change the model and the table's columns here.
#   jetscript run fit_source.rhai --arg data=a.ecsv --arg fit=a.json --arg row=a.csv [--arg z=0.3] [--arg layout=JSON]

layout = parse_json(args.layout ?? '{}')
redshift = if args.z == None { None } else { float(args.z) }
data = ObsData.from_file(args.data, columns=layout.columns, units=layout.units, z=redshift)
best = auto_fit(data, seed=1)
best.save(args.fit)

jet = best.model.jet
peak = jet.get_component_peak('Sync')
nu = logspace(20, 28, 401)
sed = jet.sed_table(nu=nu)
high_hump = sed['Sum'] - sed['Sync']
# The usual classes, by the synchrotron peak in the source's frame.
rest_peak = peak[0] * (1 + data.z)
cells = [
    ('status', best.status),
    ('z', data.z),
    ('class', if rest_peak > 1e15 { 'HSP' } else if rest_peak > 1e14 { 'ISP' } else { 'LSP' }),
    ('external_compton', 'EC_BLR' in jet.sed_table(nu=[1e23]).colnames),
    ('nu_peak_sync', peak[0]),
    ('nuFnu_peak_sync', peak[1]),
    ('nu_peak_gamma', nu[argmax(high_hump)]),
    ('nuFnu_peak_gamma', max(high_hump)),
]
for name in ['jet_L_e', 'jet_L_B', 'jet_L_rad', 'jet_L_tot'] { cells.push((name, jet.energetic_dict[name])) }
warnings = ''
for warning in best.warnings { warnings += f'[{warning}]' }
cells += [('chisq', best.chisq), ('dof', best.dof), ('warnings', warnings)]
for name in best.values.keys() { cells += [(name, best.values[name]), (name + '_err', best.errors[name])] }

row = {}
for name, value in cells { row[name] = [value] }
Table(row, names=cells.map(|cell| cell[0])).write(args.row)
