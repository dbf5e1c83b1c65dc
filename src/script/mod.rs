//! The script language: the dialect pass, thin bindings by topic, diagnostics, and the `Session`.

mod bindings;
mod closures;
pub(crate) mod completion;
pub(crate) mod context;
pub(crate) mod diagnostics;
pub(crate) mod dialect;
mod engine;
pub(crate) mod help;
mod imports;
mod missing;
mod object;
mod operators;
mod registry;
pub(crate) mod session;
mod show;
mod sizes;
mod slices;
mod sources;
mod unused_keywords;
mod values;
