// Past each limit comes a quick, short refusal, and users' text stays text.

//// a vector past the limit is refused by every way to make one
makers = [|| zeros(1e12), || ones(10000001), || linspace(0, 1, 1e9), || logspace(0, 1, 1e9), || geomspace(1, 2, 1e9),
          || arange(0, 1, 1e-15), || random_uniform(1e10), || random_normal(1e10)]
for (make, index) in makers {
    message = ''
    try { make.call() } catch (e) { message = e.message }
    assert('the limit is 10000000 elements in a vector' in message, f'maker {index}: {message}')
}

//// joined vectors have the same limit
//? fails: the limit is 10000000 elements in a vector
v = zeros(6000000)
concatenate([v, v])

//// a list cannot be padded past the limit
//? fails: docs/limits.md
items = []
items.pad(100000000000, 0)

//// a text cannot be padded past the limit
//? fails: docs/limits.md
text = ''
text.pad(100000000000, 'x')

//// a format cannot ask for a huge width
//? fails: is not a format
format(1.5, '99999999999.2f')

//// a grid past the limit is refused
//? fails: the limit is 1000000 frequencies in a grid
Jet().set_nu_grid(1e8, 1e28, 1000001)

//// an evaluation past the limit is refused
//? fails: the limit is 1000000 frequencies in a grid
Jet().eval(nu=linspace(1e9, 1e10, 1000001))

//// a data or model file past the limit is refused
text = 'x'
for i in range(25) { text += text }
Table({'a': [text]}).write('big.csv')
for read in [|| Table.read('big.csv'), || ObsData.from_file('big.csv'), || Jet.load_model('big.csv')] {
    message = ''
    try { read.call() } catch (e) { message = e.message }
    assert('the limit is 33554432 bytes' in message, message)
}

//// a table file with too many cells is refused
//? fails: the limit is 5000000 cells in a table file
columns = #{}
for i in range(100) { columns[f'c{i}'] = zeros(50001) }
Table(columns).write('cells.csv')
Table.read('cells.csv')

//// a table file with too many columns is refused
//? fails: the limit is 5000 columns in a table file
columns = #{}
for i in range(5001) { columns[f'c{i}'] = 1 }
Table(columns).write('wide.csv')
Table.read('wide.csv')

//// an expression past the limit is refused without being printed
text = 'R'
for i in range(14) { text += '+' + text }
message = ''
try { Jet().make_dependent_par('B', ['R'], text) } catch (e) { message = e.message }
assert('the limit is 20000 characters in an expression' in message and len(message) < 400, message)

//// a long flat expression within the limit works
text = 'x'
for i in range(13) { text += '+' + text }
jet = Jet()
jet.add_user_par('x', 1)
jet.make_dependent_par('N', ['x'], text)
assert(jet.parameters.N.val == 8192)

//// an expression nested too deeply is refused
for pair in [['(', ')'], ['-', ''], ['sqrt(', ')'], ['1**', '']] {
    text = 'R'
    for i in range(1000) { text = pair[0] + text + pair[1] }
    message = ''
    try { Jet().make_dependent_par('B', ['R'], text) } catch (e) { message = e.message }
    assert('the limit is 64 levels of nesting' in message, message)
}

//// a script nested too deeply is refused
//? fails: the limit is 64 levels of nesting
x = [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[
    ]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]

//// a value nested too deeply is not turned into JSON
//? fails: the limit is 64 levels of nesting
x = []
for i in range(100) { x = [x] }
to_json(x)

//// endless recursion is stopped
//? fails: calls are nested more than 256 deep
fn deeper(n) { deeper(n + 1) }
deeper(0)

//// a chain of links past the limit is refused
//? fails: the limit is 250 links in a chain of parameters
model = FitModel(jet=Jet(name='zone0'))
for i in range(1, 260) {
    model.add_component(Jet(name=f'zone{i}'))
    model.link_par('B', f'zone{i}', f'zone{i - 1}')
}

//// too many components are refused
//? fails: the limit is 1000 components in a model
model = FitModel()
for i in range(1001) { model.add_component(LogLinear(name=f'line{i}')) }

//// too many parameters in a component are refused
//? fails: the limit is 200 parameters
jet = Jet()
for i in range(200) { jet.add_user_par(f'x{i}', 1) }

//// too many free parameters in a fit are refused
//? fails: the limit is 200 parameters
model = FitModel()
for i in range(101) { model.add_component(LogLinear(name=f'line{i}')) }
model.fit(ObsData(nu=logspace(10, 20, 300), nuFnu=1e-11 * ones(300), err=1e-12 * ones(300)))

//// a batch too large for memory is refused, with the way to stream it
//? fails: the limit is 50000000 numbers
//? fails: path
Jet().eval_many({'B': logspace(-2, 0, 100000)}, nu=logspace(9, 27, 1000))

//// a chain too large for memory is refused before it starts
line = LogLinear()
best = line.fit(ObsData(nu=[1e10, 1e11, 1e12], nuFnu=[1e-11, 1e-12, 1e-13], err=[1e-12, 1e-13, 1e-14]), silent=True)
for run in [|s| s.run_sampler(steps=1e9), |s| s.run_sampler(nwalkers=1e9, steps=10)] {
    message = ''
    try { run.call(McmcSampler(best)) } catch (e) { message = e.message }
    assert('too large' in message or 'walkers' in message, message)
}

//// an error never holds a huge name whole
name = 'x'
for i in range(17) { name += name }
uses = [|| Jet().set_par(name, 1), || Jet(electron_distribution=name), || EBL.from_name(name),
        || Jet.load_model(name), || to_hz(1, name), || float(name), || Jet().sed_table()[name]]
for (attempt, index) in uses {
    message = ''
    try { attempt.call() } catch (e) { message = e.message }
    assert(message != '' and len(message) < 600, f'use {index} gives {len(message)} characters')
}

//// a printed vector is abridged
assert(len(str(zeros(1000000))) < 400)

//// control codes in users' text do not reach the terminal
//? says: name: \u{1b}[31mred
//? never: 
//? fails: unknown parameter '\u{1b}[31mred'
text = "\x1b[31mred"
print(text)
print(Table({'name': [text]}))
FitModel(jet=Jet(), name=text).show_model()
ObsData(nu=[1e14], nuFnu=[1e-11], data_set=text).show_data_sets()
Jet().set_par(text, 1)

//// text that a spreadsheet would run comes back whole
texts = ['=1+1', '+A1', '-A1', '@SUM(A1)']
Table({'name': texts, 'x': [-1, 2, 3, 4], 'y': ones(4)}).write('names.csv')
table = Table.read('names.csv')
assert(table['name'] == texts and table['x'][0] == -1)

//// a table of too many cells
//? fails: cells in a table that a script builds
Table({'a': zeros(6000000), 'b': 1})

//// too many pairs
//? fails: items from zip or enumerate
zip(zeros(2000000), zeros(2000000))

//// too many points from vectors
//? fails: points in data
ObsData(nu=logspace(9, 27, 2000000), nuFnu=1e-12)
