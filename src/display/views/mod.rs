//! The tables and figures of models, data, fits and chains.

pub(crate) mod chain_plots;
pub(crate) mod chain_tables;
pub(crate) mod comparison;
mod contours;
pub(crate) mod data_tables;
pub(crate) mod evolution;
pub(crate) mod fit_plots;
pub(crate) mod fit_tables;
pub(crate) mod flare_plots;
mod journal_rows;
pub(crate) mod journal_tables;
pub(crate) mod kinetics;
pub(crate) mod model_tables;
pub(crate) mod other_plots;
pub(crate) mod sed_plot;
mod set_labels;
