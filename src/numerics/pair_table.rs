//! Two smooth functions on one even lattice, looked up sixteen points at a time.
//!
//! Each cell holds a cubic for either function, side by side in one 32-byte row. A lookup is
//! sixteen row loads and a transposition, several times cheaper than eight gathers. The cubics
//! are drawn from an eight-point stencil, so a coarse lattice is enough.

use super::simd::*;
use fearless_simd::f32x8;
use std::sync::LazyLock;

const STENCIL: usize = 8;
/// Stencil points below a cell's lower end.
const MARGIN: usize = STENCIL / 2 - 1;
/// Cells added above the last given point, by extrapolation.
const EXTRA_CELLS: usize = 2;
/// The logarithm that stands for zero.
pub(crate) const LN_NOTHING: f32 = -1e4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
struct Row([f32; 8]);

/// How a function goes on above its last point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tail {
    /// It is the logarithm of something that is cut off: a + bx - c·e^(kx), and then nothing.
    Falling,
    Level,
}

/// Below the lattice both functions go on as straight lines. The first always has a falling tail.
#[derive(Debug, PartialEq)]
pub(crate) struct PairTable {
    /// The lower end of the first row, which holds the straight lines.
    origin: f32,
    step: f32,
    cells_per_unit: f32,
    rows: Vec<Row>,
}

/// Turns a stencil, less its value at the cell's lower end, into the coefficients of t, t² and t³
/// of the cubic that meets the stencil's polynomial at the Chebyshev-Lobatto points 0, ¼, ¾ and 1.
static CUBIC_FROM_STENCIL: LazyLock<[[f32; 3]; STENCIL]> = LazyLock::new(|| {
    std::array::from_fn(|point| {
        let cardinal = |t: f64| -> f64 {
            let others = (0..STENCIL).filter(|&other| other != point);
            others.map(|other| (t + MARGIN as f64 - other as f64) / (point as f64 - other as f64)).product()
        };
        let (a, b, c) = (cardinal(0.25), cardinal(0.75), cardinal(1.0));
        [8.0 * a - 8.0 / 3.0 * b + c, (40.0 * b - 56.0 * a - 16.0 * c) / 3.0, (32.0 * (a - b) + 16.0 * c) / 3.0]
            .map(|coefficient| coefficient as f32)
    })
});

/// `values` with the margins that the stencil needs, padded to `len`.
fn extended(values: &[f32], step: f32, tail: Tail, len: usize) -> Vec<f32> {
    let mut all = Vec::with_capacity(len);
    all.extend((1..=MARGIN).rev().map(|k| values[0] - k as f32 * (values[1] - values[0])));
    all.extend_from_slice(values);
    let mut value = values[values.len() - 1];
    if let (Tail::Falling, &[.., a, b, c, d]) = (tail, values) {
        let (earlier_bend, mut bend) = ((a - 2.0 * b + c).min(-1e-6), (b - 2.0 * c + d).min(0.0));
        let growth = (bend / earlier_bend).clamp(1.0, step.exp());
        let mut slope = (d - c).min(0.0);
        for _ in 0..EXTRA_CELLS + MARGIN {
            bend *= growth;
            slope += bend;
            value += slope;
            all.push(value);
        }
    }
    all.resize(len, value);
    all
}

/// Turns eight vectors of coefficients into sixteen rows.
#[inline(always)]
fn to_rows<S: Simd>(mut v: [Lanes<S>; 8], rows: &mut [Row]) {
    for _ in 0..3 {
        let (a, b) = (v[0].interleave(v[4]), v[1].interleave(v[5]));
        let (c, d) = (v[2].interleave(v[6]), v[3].interleave(v[7]));
        v = [a.0, a.1, b.0, b.1, c.0, c.1, d.0, d.1];
    }
    for (pair, lanes) in rows[..LANES].chunks_exact_mut(2).zip(v) {
        let (low, high) = lanes.split();
        (pair[0].0, pair[1].0) = (low.to_array(), high.to_array());
    }
}

/// Turns the rows at sixteen positions into eight vectors of coefficients, and gives the positions within those rows.
#[inline(always)]
#[allow(unsafe_code, reason = "sixteen bounds checks would be a tenth of the Compton integral")]
fn from_rows<S: Simd>(simd: S, rows: &[Row], position: Lanes<S>) -> ([Lanes<S>; 8], Lanes<S>) {
    assert!((1..1 << 24).contains(&rows.len()));
    let cell = position.min(1e9).to_int::<IntLanes<S>>().max(0).min(rows.len() as i32 - 1);
    // Offsets are quicker to read back from memory than to pull out of a register one by one.
    let offsets = (cell << size_of::<Row>().ilog2()).to_array();
    let mut v = [splat(simd, 0.0); 8];
    for (lanes, pair) in v.iter_mut().zip(std::hint::black_box(&offsets).as_chunks::<2>().0) {
        // SAFETY: each offset is that of a row, as its index has just been clamped as an integer.
        let [low, high] = pair.map(|offset| unsafe { &*rows.as_ptr().byte_add(offset.cast_unsigned() as usize) });
        *lanes = f32x8::load_array_ref(simd, &low.0).combine(f32x8::load_array_ref(simd, &high.0));
    }
    for _ in 0..3 {
        let (a, b) = (v[0].deinterleave(v[1]), v[2].deinterleave(v[3]));
        let (c, d) = (v[4].deinterleave(v[5]), v[6].deinterleave(v[7]));
        v = [a.0, b.0, c.0, d.0, a.1, b.1, c.1, d.1];
    }
    (v, position - cell.to_float::<Lanes<S>>())
}

#[inline(always)]
fn fill_rows<S: Simd>(simd: S, functions: &[Vec<f32>; 2], rows: &mut [Row]) {
    let matrix = &*CUBIC_FROM_STENCIL;
    for (block, rows) in rows.chunks_exact_mut(LANES).enumerate() {
        let mut coefficients = [splat(simd, 0.0); 8];
        for (values, cubic) in functions.iter().zip(coefficients.chunks_exact_mut(4)) {
            let stencil = &values[block * LANES..][..LANES + STENCIL];
            cubic[0] = load(simd, stencil, MARGIN);
            for point in (0..STENCIL).filter(|&point| point != MARGIN) {
                let rise = load(simd, stencil, point) - cubic[0];
                for power in 0..3 {
                    cubic[power + 1] = rise.mul_add(matrix[point][power], cubic[power + 1]);
                }
            }
        }
        to_rows(coefficients, rows);
    }
}

impl PairTable {
    /// The table of two functions with the same number, at least four, of finite values from `start` on.
    pub fn new(start: f32, step: f32, first: &[f32], second: &[f32], second_tail: Tail) -> Self {
        let cells = first.len() - 1 + EXTRA_CELLS;
        let padded = cells.next_multiple_of(LANES);
        let functions = [(first, Tail::Falling), (second, second_tail)]
            .map(|(values, tail)| extended(values, step, tail, padded + STENCIL));
        let mut rows = vec![Row::default(); padded + 2];
        vectorised!(simd => fill_rows(simd, &functions, &mut rows[1..=padded]));
        rows.truncate(cells + 2);
        let (rise, second_rise) = (first[1] - first[0], second[1] - second[0]);
        rows[0] = Row([first[0] - rise, rise, 0.0, 0.0, second[0] - second_rise, second_rise, 0.0, 0.0]);
        let second_end = if second_tail == Tail::Level { second[second.len() - 1] } else { LN_NOTHING };
        rows[cells + 1] = Row([LN_NOTHING, 0.0, 0.0, 0.0, second_end, 0.0, 0.0, 0.0]);
        Self { origin: start - step, step, cells_per_unit: 1.0 / step, rows }
    }

    /// One function as straight lines between its values, which suits kinks and jumps.
    pub fn broken_line(start: f32, step: f32, values: &[f32]) -> Self {
        let rows = values.windows(2).map(|ends| Row([ends[0], ends[1] - ends[0], 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]));
        Self { origin: start, step, cells_per_unit: 1.0 / step, rows: rows.collect() }
    }

    /// Both functions from their cubics in each cell, lowest power first. The end cells' cubics go on beyond them.
    pub fn from_cubics(start: f32, step: f32, cubics: impl IntoIterator<Item = [f32; 8]>) -> Self {
        Self { origin: start, step, cells_per_unit: 1.0 / step, rows: cubics.into_iter().map(Row).collect() }
    }

    /// The same table, with both functions constant below the lattice.
    pub fn level_below(mut self) -> Self {
        let first = self.rows[1].0;
        self.rows[0] = Row([first[0], 0.0, 0.0, 0.0, first[4], 0.0, 0.0, 0.0]);
        self
    }

    pub fn start(&self) -> f32 {
        self.origin + self.step
    }

    /// Where the first function drops to nothing.
    pub fn end(&self) -> f32 {
        self.origin + (self.rows.len() - 1) as f32 * self.step
    }

    /// Both functions at each lattice point.
    pub fn points(&self) -> impl Iterator<Item = (f32, f32, f32)> {
        let given = self.rows[1..self.rows.len() - EXTRA_CELLS].iter().enumerate();
        given.map(|(i, row)| (self.start() + i as f32 * self.step, row.0[0], row.0[4]))
    }

    #[inline(always)]
    pub fn lookup<S: Simd>(&self, simd: S, x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let (c, t) = from_rows(simd, &self.rows, (x - self.origin) * self.cells_per_unit);
        (
            c[3].mul_add(t, c[2]).mul_add(t, c[1]).mul_add(t, c[0]),
            c[7].mul_add(t, c[6]).mul_add(t, c[5]).mul_add(t, c[4]),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_off_power_law_is_followed_below_inside_and_above_the_lattice() {
        let (falling, level) = (|x: f32| x / 3.0 - x.exp(), |x: f32| 1.0 / (1.0 + (x + 6.0).exp()));
        let lattice = (0..36).map(|i| -14.0 + 0.5 * i as f32);
        let (first, second): (Vec<f32>, Vec<f32>) = lattice.map(|x| (falling(x), level(x))).unzip();
        let table = PairTable::new(-14.0, 0.5, &first, &second, Tail::Level);
        let at = |x: Block| vectorised!(simd => { let (a, b) = table.lookup(simd, x.load(simd)); (Block::of(a), Block::of(b)) });
        let x = Block(Block::RAMP.0.map(|i| -16.0 + 1.33 * i));
        let (a, b) = at(x);
        for lane in 0..LANES {
            assert!((a.0[lane] - falling(x.0[lane])).abs() < 1e-5 + 1e-4 * x.0[lane].exp(), "{lane}");
            assert!((b.0[lane] - level(x.0[lane])).abs() < 1e-3, "{lane}");
        }
        assert_eq!(at(Block([9.0; LANES])).0.0[0], LN_NOTHING);
    }
}
