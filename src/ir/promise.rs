//! What holds of a module in one phase of optimising, beyond its being well formed.
//!
//! A pass makes or withdraws a promise, a later one lists it among its needs, and the verifier checks it
//! after every pass in between.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    /// Only data with one variant has mutable fields.
    ImmutableEnums,
    /// No shape is a closure's, so every call names its function.
    NoClosures,
    /// No exit is a tail call.
    NoTailCalls,
    /// No chain of direct tail calls leads from a function back to it.
    NoTailCycles,
}
