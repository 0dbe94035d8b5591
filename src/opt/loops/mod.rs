//! Passes over loops.

pub mod licm;
pub mod loop_deletion;
pub mod loop_nesting;
pub mod loop_outlining;
pub mod loop_peeling;
pub mod loop_rotation;
pub mod loop_unrolling;
pub mod loop_versioning;
pub mod scalar_promotion;
