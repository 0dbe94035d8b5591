//! Passes over calls and the functions that they reach.

pub mod accumulator_introduction;
pub mod dead_arguments;
pub mod inline;
pub mod inline_recursion;
mod last_call;
pub mod mark_tail_calls;
pub mod specialise;
pub mod split_functions;
pub mod stale_locals;
pub mod tail_call_elimination;
pub mod tail_modulo_cons;
pub mod unmark_tail_calls;
