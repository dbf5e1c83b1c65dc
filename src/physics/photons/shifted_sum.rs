//! Sums of shifted copies of one table: how a spectrum and a spread of angles combine.
//!
//! A seed photon enters scattering and pair production only through ε(1 − cos ψ). A change of
//! temperature or of angle therefore only shifts the table of a black body along ln ε.

use super::fields::Source;
use super::thermal::Spectrum;
use crate::numerics::elementwise::ln_in_place;
use crate::numerics::interpolate::extent;
use crate::numerics::pair_table::{PairTable, Tail};
use crate::numerics::simd::*;
use crate::physics::constants::ENERGY_PER_KELVIN;

/// E-folds kept below the lowest copy's turn-over.
const LOW_MARGIN: f64 = 10.0;
/// Copies shifted further than this below the highest one are moved up to there.
const WIDEST_SPREAD: f64 = 22.0;
/// Sums are kept times e^this, so that the exponential tail stays within single precision.
const LN_HEADROOM: f32 = 40.0;

/// Copies of a table, each stretched by a factor in energy and given a weight.
#[derive(Default)]
pub(crate) struct Copies {
    stretches: Vec<f64>,
    weights: Vec<f64>,
}

/// A table, to be multiplied by e^`ln_scale`.
pub(crate) struct Scaled {
    pub table: PairTable,
    pub ln_scale: f64,
}

impl Copies {
    pub fn push(&mut self, stretch: f64, weight: f64) {
        if stretch.is_normal() && weight.is_normal() && weight > 0.0 {
            self.stretches.push(stretch);
            self.weights.push(weight);
        }
    }

    /// The temperatures of a spectrum. An integrand with ε^-`power` weighs them by warmth^-`power`.
    pub fn of_spectrum(spectrum: Spectrum, power: i32, refinement: usize) -> Self {
        let mut copies = Self::default();
        spectrum
            .patches(refinement)
            .iter()
            .for_each(|patch| copies.push(patch.warmth, patch.share / patch.warmth.powi(power)));
        copies
    }

    /// Shifts and weights, with the copies in each narrow bin replaced by the two that have the same four moments.
    fn merged(mut self, bin_width: f64) -> Vec<(f64, f64)> {
        ln_in_place(&mut self.stretches);
        let highest = extent(self.stretches.iter().copied()).1;
        let mut bins = vec![[0.0; 4]; (WIDEST_SPREAD / bin_width) as usize + 1];
        for (shift, weight) in self.stretches.iter().zip(&self.weights) {
            let depth = (highest - shift).min(WIDEST_SPREAD) / bin_width;
            let (bin, x) = (&mut bins[depth as usize], depth - f64::from(depth as u32));
            *bin = [bin[0] + weight, bin[1] + weight * x, bin[2] + weight * x * x, bin[3] + weight * x * x * x];
        }
        let mut merged = Vec::new();
        for (bin, &[weight, first, second, third]) in bins.iter().enumerate().filter(|(_, moments)| moments[0] > 0.0) {
            let mut keep = |x: f64, share: f64| merged.push((highest - (bin as f64 + x) * bin_width, weight * share));
            let mean = first / weight;
            let variance = second / weight - mean * mean;
            if variance < 1e-4 {
                keep(mean, 1.0);
                continue;
            }
            let lean = (third / weight - mean * (3.0 * variance + mean * mean)) / (2.0 * variance);
            let reach = (variance + lean * lean).sqrt();
            keep(mean + lean + reach, (1.0 - lean / reach) / 2.0);
            keep(mean + lean - reach, (1.0 + lean / reach) / 2.0);
        }
        merged
    }

    /// The sum of the copies of `base`, on a lattice of this `step`; nothing if there are no copies.
    /// The second function of a table is a ratio to the first, and is averaged.
    pub fn sum(self, base: &PairTable, step: f32) -> Option<Scaled> {
        let copies = self.merged(0.25 * f64::from(step));
        let (lowest, highest) = extent(copies.iter().map(|copy| copy.0));
        let total = copies.iter().map(|copy| copy.1).reduce(|a, b| a + b)?;
        let start = ((lowest - LOW_MARGIN) as f32 / step).floor() * step;
        let reach = base.points().last()?.0 - step / 2.0;
        let count = ((highest as f32 + reach - start) / step) as usize + 1;
        let padded = count.next_multiple_of(LANES);
        let (mut logs, mut ratios) = (vec![0.0; padded], vec![0.0; padded]);
        let copies: Vec<(f32, f32)> = copies.iter().map(|copy| (copy.0 as f32, (copy.1 / total) as f32)).collect();
        vectorised!(simd => for first in (0..padded).step_by(LANES) {
            let x = (Block::RAMP.load(simd) + first as f32).mul_add(step, start);
            let (mut sum, mut second) = (splat(simd, 0.0), splat(simd, 0.0));
            for &(shift, weight) in &copies {
                let (log, ratio) = base.lookup(simd, x - shift);
                let term = exp(simd, (log + LN_HEADROOM).max(-60.0)) * weight;
                (sum, second) = (sum + term, term.mul_add(ratio, second));
            }
            store(ln(simd, sum) - LN_HEADROOM, &mut logs, first);
            store(second / sum, &mut ratios, first);
        });
        let count = logs[..count].iter().rposition(|&log| log > -45.0 - LN_HEADROOM).map_or(4, |last| last + 1).max(4);
        let table = PairTable::new(start, step, &logs[..count], &ratios[..count], Tail::Level);
        Some(Scaled { table, ln_scale: total.ln() })
    }

    /// The same for the whole of a `spectrum`, given the table `line` of one temperature.
    pub fn sum_over(self, spectrum: Spectrum, line: &PairTable, power: i32, refinement: usize) -> Option<Scaled> {
        let step = spectrum.line().resolution() / refinement as f32;
        if let Spectrum::Single(_) = spectrum {
            return self.sum(line, step);
        }
        let whole = Self::of_spectrum(spectrum, power, refinement).sum(line, step / 2.0)?;
        self.sum(&whole.table, step).map(|sum| Scaled { ln_scale: sum.ln_scale + whole.ln_scale, ..sum })
    }
}

impl Source {
    /// ln of kT/m_e c², by which the source's tables are shifted.
    pub(crate) fn ln_energy(&self) -> f64 {
        (ENERGY_PER_KELVIN * self.temperature).ln()
    }
}
