//! The posterior of a fit: the sampler, its diagnostics, and what follows from a chain.

mod chain;
mod chain_file;
pub(crate) mod diagnostics;
pub(crate) mod ensemble;
mod mixture;
pub(crate) mod sampler;
mod scouting;
mod warm_up;
