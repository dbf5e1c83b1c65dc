//! Synchrotron self-Compton emission with the full Klein-Nishina kernel of Jones.
//!
//! `compton` integrates over all seed photons above ε_min, but those above ε = wγ cannot give a
//! photon as soft as ε₁ (q ≥ 1/(4γ²)). This file takes them out again.

use super::compton::Scattering;
use crate::numerics::quadrature::LANE_RULE;
use crate::numerics::simd::*;
use crate::physics::particles::electrons::{Electrons, LN_WEIGHT_SCALE};
use crate::physics::photons::seed_photons::{Photons, SeedTables};
use std::f32::consts::LN_2;

/// Above this share, subtracting the excess would cost a digit, so the allowed seeds are summed directly.
const LARGEST_EXCESS: f32 = 0.85;
/// The error at which the table of the excess, which takes wγ for ε₁, is no longer used.
const EXCESS_TOLERANCE: f32 = 5e-5;
/// E-folds of seed energy, on either side of wγ, that a direct sum covers.
const DIRECT_SPAN: f32 = 10.0;

pub(crate) struct SelfCompton<'a> {
    pub electrons: &'a Electrons,
    pub photons: Photons<'a>,
    pub tables: &'a SeedTables,
    /// ln ε at y = 0.
    pub seed_origin: f64,
}

#[derive(Clone, Copy)]
enum Seeds {
    Allowed,
    TooHard,
}

impl SelfCompton<'_> {
    /// The Compton integral over some of the seeds, by plain double quadrature, over e^`ln_unit`.
    #[inline(always)]
    fn direct<S: Simd>(&self, simd: S, seeds: Seeds, ln_energy: f64, ln_unit: f64) -> f64 {
        let rule = &*LANE_RULE;
        let mut total = splat(simd, 0.0);
        for nodes in &self.electrons.nodes {
            let ln_gamma = nodes.ln_gamma.load(simd);
            let ln_ratio = (ln_gamma - ln_energy as f32).min(80.0);
            let inverse_w = (exp(simd, ln_ratio) - 1.0).max(1e-6);
            let ln_w = -ln(simd, inverse_w) - self.seed_origin as f32;
            let lowest = ln_w - ln_gamma - 2.0 * LN_2;
            let limit = ln_w + ln_gamma;
            let (from, to) = match seeds {
                Seeds::Allowed => (lowest.max(limit - DIRECT_SPAN), limit),
                Seeds::TooHard => (limit, (limit + DIRECT_SPAN).min(self.photons.sums.end())),
            };
            let counts = ln_ratio.simd_gt(0.0) & from.simd_lt(to);
            if counts.to_bitmask() == 0 {
                continue;
            }
            let span = (to - from).max(0.0);
            let share = nodes.weight.load(simd);
            let ln_weight = ln(simd, share.abs()) - ln_ratio * 2.0 - (f64::from(LN_WEIGHT_SCALE) + ln_unit) as f32;
            let capped = inverse_w.min(1e15);
            let level = splat(simd, 0.5) / capped.mul_add(capped, capped) + 1.0;
            let mut sum = splat(simd, 0.0);
            for (place, weight) in rule.nodes.0.into_iter().zip(rule.weights.0) {
                let y = span.mul_add(place, from);
                let ln_q = lowest - y;
                let q = exp(simd, ln_q);
                let jones = q * ln_q * 2.0 + q.mul_add(2.0, level) * (-q + 1.0);
                let (factor, ln_factor) = self.photons.density(simd, y);
                let density = factor * exp(simd, (ln_factor - y + ln_weight).clamp(-50.0, 60.0));
                sum = (density * jones).mul_add(weight, sum);
            }
            total += counts.select(sum * share.simd_lt(0.0).select(-span, span), splat(simd, 0.0));
        }
        f64::from(total.reduce_sum()).max(0.0)
    }

    #[inline(always)]
    fn remove_excess<S: Simd>(
        &self,
        simd: S,
        ln_nu: &[f64],
        to_energy: f64,
        ln_scale: f64,
        floor: &[f64],
        values: &mut [f64],
    ) {
        let softest_electron = self.electrons.range().0;
        for ((ln_nu, floor), values) in ln_nu.chunks(LANES).zip(floor.chunks(LANES)).zip(values.chunks_mut(LANES)) {
            let ln_energy = Block::shifted(ln_nu, to_energy).load(simd);
            if ln_energy.reduce_min() - self.seed_origin as f32 > self.tables.excess.end() {
                // No seed is harder than these photons.
                continue;
            }
            let ln_integral = Block::shifted(values, -ln_scale).load(simd);
            let ln_excess = self.tables.excess.lookup(simd, ln_energy - self.seed_origin as f32).0;
            let share = exp(simd, (ln_energy.mul_add(2.0, ln_excess) - ln_integral).min(0.0));
            let hardness = exp(simd, (ln_energy - softest_electron).clamp(-60.0, 0.0));
            let ln_kept = Block::of(ln(simd, (-share + 1.0).max(1e-6)));
            // Beside a brighter flux, the quick subtraction is always close enough.
            let prominence = exp(simd, (ln_integral - Block::shifted(floor, -ln_scale).load(simd)).clamp(-20.0, 0.0));
            let is_doubtful = (share * hardness * prominence).simd_gt(EXCESS_TOLERANCE).to_bitmask();
            let cancels = (share.simd_gt(LARGEST_EXCESS) & prominence.simd_gt(0.1)).to_bitmask();
            for (lane, value) in values.iter_mut().enumerate() {
                if (is_doubtful | cancels) >> lane & 1 == 0 || !value.is_finite() {
                    *value += f64::from(ln_kept.0[lane]);
                    continue;
                }
                let (ln_energy, ln_unit) = (ln_nu[lane] + to_energy, *value - ln_scale);
                let mut kept = 0.0;
                for seeds in [Seeds::TooHard, Seeds::Allowed] {
                    let known_to_cancel = is_doubtful >> lane & 1 == 0;
                    if kept < f64::from(1.0 - LARGEST_EXCESS) && !(known_to_cancel && matches!(seeds, Seeds::TooHard)) {
                        let part = self.direct(simd, seeds, ln_energy, ln_unit);
                        kept = if matches!(seeds, Seeds::TooHard) { 1.0 - part } else { part };
                    }
                }
                *value += kept.ln();
            }
        }
    }

    /// The logarithm of the spectrum, with arguments as for `Scattering::ln_spectrum`.
    pub fn ln_spectrum(&self, ln_nu: &[f64], to_energy: f64, ln_scale: f64, ln_floor: &[f64]) -> Vec<f64> {
        let (electrons, seeds) = (self.electrons, &self.tables.gain);
        let mut values = ln_floor.to_vec();
        let scattering = Scattering {
            electrons,
            ln_boost: 0.0,
            seeds,
            seed_origin: self.seed_origin as f32,
            seed_sharpness: self.tables.sharpness,
        };
        scattering.ln_spectrum(ln_nu, to_energy, ln_scale, &mut values);
        vectorised!(simd => self.remove_excess(simd, ln_nu, to_energy, ln_scale, ln_floor, &mut values));
        values
    }
}
