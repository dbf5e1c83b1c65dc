//! Tables and figures as values, the views that make them, and renderers to text, HTML, SVG, PNG and terminals.

pub(crate) mod figure;
mod file_table;
pub(crate) mod render;
pub(crate) mod table;
pub(crate) mod views;
