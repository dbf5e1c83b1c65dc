//! From the blob to the observer: ν' = ν(1 + z)/δ and νFν = δ⁴ ν'L'/(4π d_L²).

use super::constants::ENERGY_PER_HZ;
use std::f64::consts::PI;

/// The motion of a blob, seen from one direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beaming {
    pub doppler: f64,
    pub bulk_factor: f64,
    /// Radians between the jet and the line of sight.
    pub angle: f64,
}

impl Beaming {
    /// δ = 1/(Γ(1 − β cos θ)), in a form that keeps its digits at large Γ and small θ.
    pub fn from_motion(bulk_factor: f64, angle: f64) -> Self {
        let momentum = (bulk_factor * bulk_factor - 1.0).sqrt();
        let doppler = 1.0 / (1.0 / (bulk_factor + momentum) + 2.0 * momentum * (angle / 2.0).sin().powi(2));
        Self { doppler, bulk_factor, angle }
    }

    /// A bare Doppler factor means Γ = δ and sin θ = 1/δ. Below 1 it means Γ = 1/δ, seen from the side.
    pub fn from_doppler(doppler: f64) -> Self {
        Self { doppler, bulk_factor: doppler.max(1.0 / doppler), angle: (1.0 / doppler).min(1.0).asin() }
    }

    pub fn speed(&self) -> f64 {
        (1.0 - self.bulk_factor.powi(-2)).sqrt()
    }
}

/// Where a blob is and how it moves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub beaming: Beaming,
    pub redshift: f64,
    pub ln_doppler: f64,
    /// Added to ln ν, this gives ln ε in the frame of the galaxy.
    pub to_source_energy: f64,
    /// ln of 1/(4π d_L²).
    pub ln_dilution: f64,
}

impl View {
    pub fn new(beaming: Beaming, redshift: f64, distance: f64) -> Self {
        Self {
            beaming,
            redshift,
            ln_doppler: beaming.doppler.ln(),
            to_source_energy: (ENERGY_PER_HZ * (1.0 + redshift)).ln(),
            ln_dilution: -(4.0 * PI).ln() - 2.0 * distance.ln(),
        }
    }

    /// The blob as it sees itself: spectra are asked for at ln ε, and come as ν'L'.
    pub fn comoving() -> Self {
        let beaming = Beaming { doppler: 1.0, bulk_factor: 1.0, angle: 0.0 };
        Self { beaming, redshift: 0.0, ln_doppler: 0.0, to_source_energy: 0.0, ln_dilution: 0.0 }
    }

    /// Added to ln ν, this gives ln ε in the frame of the blob.
    pub fn to_blob_energy(self) -> f64 {
        self.to_source_energy - self.ln_doppler
    }

    /// ln of νFν over ν'L'.
    pub fn ln_flux_per_luminosity(&self) -> f64 {
        4.0 * self.ln_doppler + self.ln_dilution
    }
}
