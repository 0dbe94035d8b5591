//! What passes need to know about a program. Nothing here changes it.

pub mod call_graph;
pub mod chains;
pub mod counter;
pub mod effects;
pub mod fingerprint;
pub mod scope;
pub mod unset;
pub mod way_out;
