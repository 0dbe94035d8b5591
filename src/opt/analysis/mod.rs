//! What passes need to know about a program. Nothing here changes it.

pub mod call_graph;
pub mod chains;
pub mod effects;
pub mod exit_path;
pub mod fingerprint;
pub mod induction;
pub mod scope;
pub mod unset;
