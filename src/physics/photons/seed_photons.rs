//! The blob's synchrotron photons as targets for Compton scattering.
//!
//! The Jones kernel is a sum of 1, q, q² and q ln q with q = ε_min/ε. Its integral over seed photons
//! is therefore G₀(ε_min) + G₁(ε_min) w²/(2(1 + w)), and both tables come from running sums.
//! Energies are measured by y = ln(ν'/1.5ν_B), as in `synchrotron`.

use super::sphere::mean_path;
use crate::numerics::elementwise::{exp_in_place, ln_in_place};
use crate::numerics::pair_table::{PairTable, Tail};
use crate::numerics::quadrature::gauss;
use crate::numerics::simd::*;
use crate::physics::particles::electrons::{Electrons, LN_WEIGHT_SCALE};
use crate::physics::processes::synchrotron_kernel::STEP;

const CELL_NODES: usize = 4;
/// E-folds of frequency below the self-absorption turn-over, by when the tables are level to 0.3%.
const LOW_MARGIN: f32 = 10.5;
/// A turn-over further than this below the synchrotron table cannot show in any spectrum.
const LOWEST_TURN_OVER: f32 = 30.0;
/// The fall of ln τ with ln ν that the standard lattice and nodes can follow: that of p = 2.6.
const GENTLE_SLOPE: f32 = 3.3;

/// The photons inside a blob.
#[derive(Clone, Copy)]
pub(crate) struct Photons<'a> {
    /// The table of `synchrotron::sums`.
    pub sums: &'a PairTable,
    /// ln τ = this + ln ∫ (n/γ) A dγ − 2y.
    pub ln_opacity: f32,
}

impl Photons<'_> {
    /// ln ∫ n F dγ and ln τ.
    #[inline(always)]
    pub fn emission_and_depth<S: Simd>(&self, simd: S, y: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let (ln_emission, ln_absorption) = self.sums.lookup(simd, y);
        (ln_emission, y.mul_add(-2.0, ln_absorption + self.ln_opacity))
    }

    /// Photons per unit ln ε, as a factor and the logarithm of another.
    #[inline(always)]
    pub fn density<S: Simd>(&self, simd: S, y: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let (ln_emission, ln_depth) = self.emission_and_depth(simd, y);
        let (path, ln_path) = mean_path(simd, ln_depth);
        (path, ln_emission + ln_path)
    }

    /// Where the blob turns thin, and how fast ln τ falls with y there.
    fn turn_over(&self) -> (f32, f32) {
        let mut depths = self.sums.points().map(|(y, _, ln_absorption)| (y, ln_absorption + self.ln_opacity - 2.0 * y));
        let mut last = depths.next().unwrap_or_default();
        if last.1 < 0.0 {
            // Below every critical frequency τ goes as ν^(-5/3).
            return (last.0 + last.1 * 0.6, 5.0 / 3.0);
        }
        for (y, ln_depth) in depths {
            if ln_depth < 0.0 {
                return (y, (last.1 - ln_depth) / (y - last.0));
            }
            last = (y, ln_depth);
        }
        (last.0, f32::MAX)
    }
}

pub(crate) struct SeedTables {
    /// ln G₀ and G₁/G₀ against the y of ε_min.
    pub gain: PairTable,
    /// ln of what the Compton integral counts too much by ignoring q ≥ 1/(4γ²), against the y of
    /// the scattered photon, as long as that is far softer than the electrons.
    pub excess: PairTable,
    /// How many times denser than usual the Compton integral's nodes must be at the turn-over.
    pub sharpness: f32,
}

/// Integrals of the photons per unit ε over each cell, times 1, q, q² and q ln q with q = 1 at its lower end.
struct Cells {
    moments: Vec<[Block; 4]>,
    /// What each cell's moments are to be multiplied by.
    scale: Vec<f64>,
}

#[inline(always)]
fn integrate_cells<S: Simd>(simd: S, photons: Photons, start: f32, step: f32, count: usize) -> Cells {
    let mut rule = [(0.0, [0.0; 4]); CELL_NODES];
    for (entry, (offset, weight)) in rule.iter_mut().zip(gauss(0.0, step.into(), CELL_NODES)) {
        let q = (-offset).exp();
        // The first factor q turns photons per ln ε into photons per ε.
        *entry = (offset as f32, [1.0, q, q * q, -q * offset].map(|kernel| (weight * q * kernel) as f32));
    }
    let blocks = count.div_ceil(LANES);
    let mut cells = Cells { moments: Vec::with_capacity(blocks), scale: Vec::with_capacity(blocks * LANES) };
    for block in 0..blocks {
        let edge = (Block::RAMP.load(simd) + (block * LANES) as f32).mul_add(step, start);
        let mut densities = [(edge, edge); CELL_NODES];
        for (density, (offset, _)) in densities.iter_mut().zip(rule) {
            *density = photons.density(simd, edge + offset);
        }
        let reference = densities[0].1;
        let mut moments = [splat(simd, 0.0); 4];
        for ((factor, ln_factor), (_, weights)) in densities.into_iter().zip(rule) {
            let density = factor * exp(simd, (ln_factor - reference).clamp(-50.0, 50.0));
            for (moment, weight) in moments.iter_mut().zip(weights) {
                *moment = density.mul_add(weight, *moment);
            }
        }
        cells.moments.push([
            Block::of(moments[0]),
            Block::of(moments[1]),
            Block::of(moments[2]),
            Block::of(moments[3]),
        ]);
        cells.scale.extend(Block::of(reference - edge).0.map(f64::from));
    }
    cells
}

/// The factors on the four running sums that give the excess: the Jones kernel at q = 1/(4γ²), over γ².
#[inline(always)]
fn excess_factors<S: Simd>(simd: S, electrons: &Electrons) -> [f64; 4] {
    let mut sums = [splat(simd, 0.0); 4];
    let lowest = electrons.range().0;
    for nodes in &electrons.nodes {
        let rise = nodes.ln_gamma.load(simd) - lowest;
        let ratio = exp(simd, (rise * -2.0).max(-25.0));
        let weight = nodes.weight.load(simd) * ratio;
        sums = [
            sums[0] + weight,
            weight.mul_add(ratio, sums[1]),
            (weight * ratio).mul_add(ratio, sums[2]),
            (weight * ratio).mul_add(rise, sums[3]),
        ];
    }
    let [plain, once, twice, rise] =
        [sums[0].reduce_sum(), sums[1].reduce_sum(), sums[2].reduce_sum(), sums[3].reduce_sum()].map(f64::from);
    let ln_q = -2.0 * f64::from(lowest + std::f32::consts::LN_2);
    let (q, unit) = (ln_q.exp(), f64::from(-2.0 * lowest - LN_WEIGHT_SCALE).exp());
    [plain, q * (once * (1.0 + 2.0 * ln_q) - 4.0 * rise), -2.0 * q * q * twice, 2.0 * q * once]
        .map(|factor| factor * unit)
}

impl SeedTables {
    pub fn new(photons: Photons, electrons: &Electrons) -> Self {
        let (turn_over, depth_slope) = photons.turn_over();
        let for_depth = (depth_slope / GENTLE_SLOPE).powi(2).ceil().min(8.0) as usize * electrons.accuracy.refinement();
        let step = STEP / for_depth.max(electrons.lattice_refinement()) as f32;
        let turns_over = turn_over > photons.sums.start() - LOWEST_TURN_OVER;
        let start = (if turns_over { turn_over - LOW_MARGIN } else { photons.sums.start() } / step).floor() * step;
        let count = ((photons.sums.end() - start) / step).round() as usize;
        let (mut cells, factors) =
            vectorised!(simd => (integrate_cells(simd, photons, start, step, count), excess_factors(simd, electrons)));
        exp_in_place(&mut cells.scale);

        let (width, decay) = (f64::from(step), f64::from(-step).exp());
        let (mut logs, mut ratio) = (vec![0.0; 2 * count], vec![0.0; count]);
        let [mut plain, mut once, mut twice, mut logarithmic] = [0.0; 4];
        for cell in (0..count).rev() {
            let own =
                |moment: usize| f64::from(cells.moments[cell / LANES][moment].0[cell % LANES]) * cells.scale[cell];
            logarithmic = own(3) + decay * (logarithmic - width * once);
            (plain, once, twice) = (own(0) + plain, own(1) + decay * once, own(2) + decay * decay * twice);
            logs[cell] = plain + once - 2.0 * twice + 2.0 * logarithmic;
            logs[count + cell] = factors[0] * plain + factors[1] * once + factors[2] * twice + factors[3] * logarithmic;
            ratio[cell] = ((plain - once) / logs[cell]) as f32;
        }
        ln_in_place(&mut logs);
        let logs: Vec<f32> = logs.iter().map(|&log| (log as f32).max(-700.0)).collect();
        // The last cells rest on extrapolation, and lack what lies beyond them.
        let trusted = photons.sums.points().last().map_or(count, |(y, ..)| ((y - start) / step).round() as usize + 1);
        let kept = logs[..trusted.min(count)].iter().take_while(|&&log| log > -600.0).count().max(4);
        let table = |logs: &[f32]| {
            let table = PairTable::new(start, step, &logs[..kept], &ratio[..kept], Tail::Level);
            if turns_over { table.level_below() } else { table }
        };
        Self {
            gain: table(&logs[..count]),
            excess: table(&logs[count..]),
            sharpness: (depth_slope / GENTLE_SLOPE).powi(3).clamp(1.0, 2.2),
        }
    }
}
