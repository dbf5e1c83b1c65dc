//! Electrons that follow from their injection and their losses. `docs/cooling.md` has the equations.

pub(crate) mod losses;
mod own_photons;
pub(crate) mod steady;
mod sweep;
