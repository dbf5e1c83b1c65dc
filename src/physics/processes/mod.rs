//! Emission and absorption, one file a process.

pub(crate) mod bethe_heitler;
pub(crate) mod bremsstrahlung;
mod compton;
pub(crate) mod external_compton;
pub(crate) mod pairs;
pub(crate) mod photopion;
pub(crate) mod proton_proton;
pub(crate) mod second_order;
pub(super) mod self_compton;
pub(super) mod synchrotron;
pub(super) mod synchrotron_kernel;
