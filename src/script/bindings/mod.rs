//! The script's functions and properties, by topic. Each is declared once, and only converts and forwards.

#![allow(clippy::unit_arg, reason = "a binding passes on what it calls, also when that returns nothing")]

mod auto_fit;
mod bands;
mod comparison;
mod components;
mod composites;
mod cooling;
pub(super) mod data;
mod derived;
mod emitters;
mod evolution;
mod evolution_results;
mod exploring;
mod fit_options;
pub(super) mod fitting;
mod general;
mod hadrons;
mod jet_physics;
mod jets;
pub(super) mod jetset_names;
pub(super) mod members;
mod models;
mod neutrinos;
pub(super) mod numerics;
pub(super) mod order;
mod parameters;
mod plot_styles;
mod plots;
mod preparing;
mod sampling;
pub(super) mod shape;
pub(super) mod spectra;
mod tables;

pub(super) use numerics::numpy_constants;

/// What every topic needs.
mod prelude {
    pub(super) use crate::base::error::{Error, Result};
    pub(super) use crate::base::observer::note;
    pub(super) use crate::base::shared::Shared;
    pub(super) use crate::display::table::Table;
    pub(super) use crate::model::handle::Model;
    pub(super) use crate::model::jet::Jet;
    pub(super) use crate::model::parameter::{Parameter, Range};
    pub(super) use crate::script::context::{new_plot, show_as, show_table};
    pub(super) use crate::script::object::{Object, Vector};
    pub(super) use crate::script::registry::{Access, Call, Topic, function, property};
    pub(super) use crate::script::values::{FromScript, IntoScript, convert, give, vector};
    pub(super) use rhai::{Dynamic, Map};
    pub(super) use std::path::PathBuf;
    pub(super) use std::sync::Arc;
}

pub(super) static TOPICS: &[&super::registry::Topic] = &[
    &models::TOPIC,
    &parameters::TOPIC,
    &spectra::TOPIC,
    &jets::TOPIC,
    &jet_physics::TOPIC,
    &emitters::TOPIC,
    &cooling::TOPIC,
    &evolution::TOPIC,
    &evolution_results::TOPIC,
    &hadrons::TOPIC,
    &neutrinos::TOPIC,
    &composites::TOPIC,
    &components::TOPIC,
    &plots::TOPIC,
    &plot_styles::TOPIC,
    &exploring::TOPIC,
    &data::TOPIC,
    &preparing::TOPIC,
    &auto_fit::TOPIC,
    &fitting::TOPIC,
    &fit_options::TOPIC,
    &sampling::TOPIC,
    &derived::TOPIC,
    &comparison::TOPIC,
    &shape::TOPIC,
    &jetset_names::TOPIC,
    &tables::TOPIC,
    &numerics::TOPIC,
    &general::TOPIC,
];
