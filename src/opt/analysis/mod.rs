//! What passes need to know about a program. Nothing here changes it.

pub mod call_graph;
pub mod counter;
pub mod effects;
pub mod fingerprint;
pub mod scope;
