//! Renderers. Users' text reaches each of them as text, never as markup or control codes.

pub(crate) mod braille;
pub(crate) mod delimited;
mod font;
pub(crate) mod html;
pub(crate) mod image;
mod latex;
mod marks;
mod painter;
mod raster;
pub(crate) mod text;
pub(super) mod ticks;
