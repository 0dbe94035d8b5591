//! Passes that look at one function at a time, and that clean up after all the others.

pub mod branch_folding;
pub mod clean;
pub mod code_sinking;
pub mod dead_code;
pub mod if_conversion;
pub mod jump_threading;
pub mod loop_canonicalisation;
pub mod scalar_replacement;
pub mod simplify;
