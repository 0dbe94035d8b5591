//! Passes over calls and the functions that they reach.

pub mod accumulate;
pub mod fill_holes;
pub mod inline;
mod last_call;
pub mod signatures;
pub mod specialise;
pub mod split;
pub mod stale_locals;
pub mod tail_loops;
pub mod tail_position;
