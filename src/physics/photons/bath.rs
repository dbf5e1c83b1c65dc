//! Photons as isotropic electrons meet them: in the frame of the blob, and summed over directions.
//!
//! A beam at angle ϑ to the jet adds D²u at the energy Dε, with D = Γ(1 − β cos ϑ).

use super::fields::{Geometry, Source};
use super::thermal::Spectrum;
use crate::numerics::interpolate::extent;
use crate::numerics::lattice::Stencils;
use crate::numerics::memo::Memo;
use crate::physics::view::Beaming;

/// The step of every lattice of energies, in their logarithm.
pub(crate) const STEP: f64 = 0.25;
/// Gauss nodes on each smooth stretch of angle.
const ANGLE_NODES: usize = 16;

/// Energy densities at even steps of ln ε. Single ones may be negative, as they stand for cubics.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bath {
    /// That of the first point.
    pub ln_energy: f64,
    pub densities: Vec<f64>,
}

impl Bath {
    /// Shares out amounts that lie at any ln ε.
    fn of(points: impl Iterator<Item = (f64, f64)>) -> Self {
        let (places, amounts): (Vec<f64>, Vec<f64>) = points.filter(|point| point.0.is_finite()).unzip();
        if places.is_empty() {
            return Self::default();
        }
        let (lowest, highest) = extent(places.iter().copied());
        let ln_energy = ((lowest / STEP).floor() - 1.0) * STEP;
        let size = ((highest - ln_energy) / STEP) as usize + 3;
        let stencils = Stencils::new(places.iter().map(|place| (place - ln_energy) / STEP), size);
        Self { ln_energy, densities: stencils.spread(amounts) }
    }

    /// The sum of copies of this one, shifted and weighted by the points of `other`.
    fn spread_by(&self, other: &Self) -> Self {
        let mut densities = vec![0.0; self.densities.len() + other.densities.len()];
        for (shift, weight) in other.densities.iter().enumerate() {
            densities[shift..].iter_mut().zip(&self.densities).for_each(|(sum, density)| *sum += weight * density);
        }
        Self { ln_energy: self.ln_energy + other.ln_energy, densities }
    }

    /// A spectrum of unit power, for kT = m_e c².
    fn of_spectrum(spectrum: Spectrum) -> Self {
        let patches = spectrum.patches(1).into_iter().map(|patch| (patch.warmth.ln(), patch.share));
        Self::of(spectrum.line().samples()).spread_by(&Self::of(patches))
    }

    pub fn total(&self) -> f64 {
        self.densities.iter().sum()
    }
}

impl Source {
    /// The source's photons in a blob at `height` that moves with `bulk_factor`.
    pub fn in_blob(&self, height: f64, bulk_factor: f64) -> Bath {
        thread_local! {
            static SPECTRA: Memo<Spectrum, Bath> = const { Memo::new(8) };
            static RECENT: Memo<(Geometry, Spectrum, f64, f64), Bath> = const { Memo::new(24) };
        }
        if self.is_dark() {
            return Bath::default();
        }
        let build = || {
            let rays = self.geometry.rays(self.spectrum, height, ANGLE_NODES, 1).into_iter().map(|ray| {
                let boost = Beaming::from_motion(bulk_factor, ray.angle).doppler.recip();
                ((boost * ray.warmth).ln(), ray.density * boost * boost)
            });
            let spectrum = self.geometry.spectrum_of_ray(self.spectrum);
            SPECTRA.with(|spectra| spectra.get(&spectrum, || Bath::of_spectrum(spectrum))).spread_by(&Bath::of(rays))
        };
        let unit = RECENT.with(|recent| recent.get(&(self.geometry, self.spectrum, height, bulk_factor), build));
        Bath {
            ln_energy: unit.ln_energy + self.ln_energy(),
            densities: unit.densities.iter().map(|density| density * self.luminosity).collect(),
        }
    }
}
