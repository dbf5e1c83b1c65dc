//! Tables and figures as values, the views that make them, and renderers to text, HTML, LaTeX, images and terminals.

pub(crate) mod axis_units;
pub(crate) mod colours;
pub(crate) mod explorer;
pub(crate) mod figure;
mod file_table;
pub(crate) mod render;
mod side_by_side;
pub(crate) mod style;
pub(crate) mod symbols;
pub(crate) mod table;
pub(crate) mod tex;
pub(crate) mod views;
mod window;
