//! The lattice e^(hi) that photon energies and Lorentz factors share.
//!
//! Energies are in m_e c². Densities are per cm³ and unit logarithm, and powers in m_e c² per cm³, second and unit
//! logarithm. Particles start at γ = 1, and photons `ONE` points lower. Single values may be negative, as they stand
//! for cubics.

use crate::numerics::elementwise::{exp_of, ln_of};
use crate::numerics::lattice::{Stencils, cubic_weights};
use crate::numerics::quadrature::gauss;
use crate::physics::constants::ELECTRON_ENERGY;
use crate::physics::particles::electrons::Electrons;
use crate::physics::photons::bath::{self, Bath};
use std::sync::LazyLock;

/// The points in a factor of two, so that sharing an energy between two leptons is a shift.
pub(crate) const OCTAVE: usize = 3;
pub(crate) const STEP: f64 = std::f64::consts::LN_2 / OCTAVE as f64;
/// The index of ε = 1 among the photons.
pub(crate) const ONE: usize = 52 * OCTAVE;
/// The most points that particles need, which reach past γ = 1e15.
pub(crate) const MOST: usize = 160;
/// Smaller densities count as zero, which spares slow subnormal numbers.
pub(crate) const NOTHING: f64 = 1e-120;

pub(crate) static ENERGIES: LazyLock<Vec<f64>> = LazyLock::new(|| exp_of((0..ONE + MOST).map(ln_energy)));

/// That of a photon point.
pub(crate) fn ln_energy(point: usize) -> f64 {
    (point as f64 - ONE as f64) * STEP
}

pub(crate) fn lorentz_factors() -> &'static [f64] {
    &ENERGIES[ONE..]
}

/// Gauss nodes and weights from `low` to `high`, on panels that end at the points of the lattice.
pub(crate) fn cells(low: f64, high: f64, order: usize) -> impl Iterator<Item = (f64, f64)> {
    let edge = move |cell: i32| (f64::from(cell) * STEP).clamp(low, high.max(low));
    ((low / STEP).floor() as i32..(high / STEP).ceil() as i32)
        .flat_map(move |cell| gauss(edge(cell), edge(cell + 1), order))
}

/// Shares amounts at any logarithm among `size` points from the point `first` on, as amounts per unit logarithm.
pub(crate) fn share_out(amounts: impl IntoIterator<Item = (f64, f64)>, first: i32, size: usize) -> Vec<f64> {
    let placed = amounts.into_iter().map(|(place, amount)| (place / STEP - f64::from(first), amount / STEP));
    let (positions, amounts): (Vec<f64>, Vec<f64>) =
        placed.filter(|entry| (0.0..=(size - 1) as f64).contains(&entry.0)).unzip();
    Stencils::new(positions, size).spread(amounts)
}

/// Sharing among four points, or reading between them, lowers a smooth curve by 11/720 of its fourth difference. This
/// undoes so many such steps, which matters in steep tails. It keeps the sum.
pub(crate) fn sharpened(mut values: Vec<f64>, steps: u8) -> Vec<f64> {
    let scale = f64::from(steps) * 11.0 / 720.0;
    let bends: Vec<f64> = values.array_windows().map(|[below, at, above]| scale * (below - 2.0 * at + above)).collect();
    for (shift, weight) in [1.0, -2.0, 1.0].into_iter().enumerate() {
        values[shift..].iter_mut().zip(&bends).for_each(|(value, bend)| *value += weight * bend);
    }
    values
}

/// γ times the density of `density` particles per cm³ with this shape.
pub(crate) fn energies_of(shape: &Electrons, density: f64, size: usize) -> Vec<f64> {
    let nodes = shape.pieces.iter().flat_map(|piece| cells(f64::from(piece.low).max(0.0), piece.high.into(), 3));
    let (ln_gamma, widths): (Vec<f64>, Vec<f64>) = nodes.unzip();
    let gamma = exp_of(ln_gamma.iter().copied());
    let shares = shape.share_at(&gamma);
    let energy = |i: usize| (ln_gamma[i], density * shares[i] * gamma[i] * gamma[i] * widths[i]);
    sharpened(share_out((0..gamma.len()).map(energy), 0, size), 1)
}

/// The density of the photons of a bath. Its steps differ from these, so it passes through finer ones.
pub(crate) fn photons_of(bath: &Bath, size: usize) -> Vec<f64> {
    const FINER: usize = 4;
    let padded: Vec<f64> = [0.0; 3].iter().chain(&bath.densities).chain(&[0.0; 3]).copied().collect();
    let positions = || (0..FINER * (padded.len() - 1)).map(|i| i as f64 / FINER as f64);
    let amounts = Stencils::new(positions(), padded.len()).read(&padded);
    let places = positions().map(|position| bath.ln_energy + (position - 3.0) * bath::STEP);
    let energies = sharpened(share_out(places.zip(amounts), -(ONE as i32), ONE + size), 2);
    energies
        .iter()
        .zip(&*ENERGIES)
        .map(|(density, energy)| density / (FINER as f64 * energy * ELECTRON_ENERGY))
        .collect()
}

/// Values on the photon points, read between them as cubics in their logarithm.
#[derive(Clone)]
pub(crate) struct Curve(Vec<f64>);

impl Curve {
    const LN_NOTHING: f64 = -600.0;
    /// The second difference of the logarithm, which an exponential cut-off reaches 40 e-folds down.
    const SHARPEST: f64 = 2.0;

    pub fn new(values: &[f64]) -> Self {
        Self(ln_of(values).into_iter().map(|log| log.max(Self::LN_NOTHING)).collect())
    }

    /// Below the lattice it goes on as a power law that does not rise, and above it stays as it ends.
    pub fn ln_at(&self, ln_energy: f64) -> f64 {
        let position = (ln_energy / STEP + ONE as f64).min((self.0.len() - 2) as f64);
        if position < 1.0 {
            return self.0[1] + (position - 1.0) * (self.0[1] - self.0[0]).max(0.0);
        }
        let cell = (position as usize).min(self.0.len() - 3);
        let along = position - cell as f64;
        let logs = &self.0[cell - 1..cell + 3];
        if logs[1].max(logs[2]) <= Self::LN_NOTHING {
            return f64::NEG_INFINITY;
        }
        let highest = logs[1].max(logs[2]);
        if logs[1].min(logs[2]) <= Self::LN_NOTHING {
            return highest + ((1.0 - along) * (logs[1] - highest).exp() + along * (logs[2] - highest).exp()).ln();
        }
        // Beside the end of a spectrum, and among the ripples past it, a cubic would overshoot.
        if logs.array_windows().any(|[below, at, above]| (below - 2.0 * at + above).abs() > Self::SHARPEST) {
            return logs[1] + along * (logs[2] - logs[1]);
        }
        logs.iter().zip(cubic_weights(along)).map(|(log, weight)| log * weight).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_stays_low_between_two_points_that_stand_alone() {
        let curve = Curve::new(&[0.0, 0.0, 0.0, 1e-30, 1e-30, 0.0, 0.0, 0.0]);
        assert!((curve.ln_at(ln_energy(3) + STEP / 2.0) - 1e-30_f64.ln()).abs() < 1e-9);
    }

    #[test]
    fn sharpening_restores_a_steep_power_law_that_was_shared_out() {
        let amounts = cells(0.0, 30.0 * STEP, 4).map(|(x, width)| (x, width * (-3.0 * x).exp()));
        let density = sharpened(share_out(amounts, 0, 31), 1)[15];
        assert!((density / (-45.0 * STEP).exp() - 1.0).abs() < 5e-4);
    }
}
