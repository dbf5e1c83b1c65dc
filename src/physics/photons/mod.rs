//! The photons that particles and gamma rays meet: the blob's own, and those of the sources around it.

pub(crate) mod bath;
pub(crate) mod fields;
pub(super) mod seed_photons;
pub(super) mod shifted_sum;
pub(super) mod sphere;
pub(crate) mod thermal;
