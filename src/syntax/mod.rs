//! Source text to a syntax tree.

pub mod ast;

/// How deep brackets, operators and types may nest.
pub const MAX_NESTING: usize = 2_500;
