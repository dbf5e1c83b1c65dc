//! Parameters, links, expressions, components, the composite, and the saved format.

pub(crate) mod band_flux;
pub(crate) mod batch;
pub(crate) mod composite;
pub(crate) mod cosmo;
pub(crate) mod ebl;
pub(crate) mod expression;
pub(crate) mod handle;
pub(crate) mod jet;
pub(crate) mod neutrinos;
pub(crate) mod parameter;
pub(crate) mod polynomial;
pub(crate) mod probe;
pub(crate) mod quantity;
pub(crate) mod radio;
mod readings;
pub(crate) mod rules;
pub(crate) mod saved;
pub(crate) mod saved_group;
pub(crate) mod sed;
pub(crate) mod snapshot;
pub(crate) mod template;
pub(crate) mod validity;
mod watch;
