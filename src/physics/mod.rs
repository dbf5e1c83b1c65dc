//! Pure functions of plain numbers, in cgs units, one file a process. `docs/physics.md` has the equations.
//!
//! Photon energies ε are in units of m_e c². Spectra are asked for at ln ν, observed, in Hz.

pub(crate) mod blob;
pub(crate) mod constants;
pub(crate) mod cosmology;
pub(crate) mod dust;
pub(crate) mod ebl;
pub(crate) mod kinetics;
pub(crate) mod particles;
pub(crate) mod photons;
pub(crate) mod plasma;
pub(crate) mod processes;
pub(crate) mod view;

crate::base::error::named_enum! {
    /// How finely the integrals are resolved.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Accuracy as "accuracy" {
        /// Within 0.1% of converged results.
        #[default]
        Standard = "standard",
        /// Every grid twice as fine, as a convergence check.
        Fine = "fine",
    }
}

impl Accuracy {
    /// The factor on every count of nodes.
    pub(crate) fn refinement(self) -> usize {
        match self {
            Self::Standard => 1,
            Self::Fine => 2,
        }
    }
}
