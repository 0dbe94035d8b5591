//! Names and type inference: from the syntax tree to the typed tree.

mod builtin;
mod table;
pub mod typed;
