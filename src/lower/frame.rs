//! What belongs to one source function while its code is lowered.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::instance::Instance;
use crate::ir::{self, Label};
use crate::source::Span;
use crate::types::typed::{LocalId, Type};

/// Where the value of an expression goes. A destination that wants none drops it.
#[derive(Clone)]
pub enum Destination {
    Return,
    /// The end of a block or loop, which also receives the variables that were assigned in it.
    Break {
        label: Label,
        wants_value: bool,
        carried: Vec<LocalId>,
    },
}

/// The source function whose code is being lowered, which changes while an inline one is expanded.
pub struct Frame {
    pub instance: Instance,
    /// Where `return` goes.
    pub returns_to: Destination,
    /// How deep in the tree its body starts.
    pub depth: usize,
    /// What a backtrace calls it, and the call that it was expanded for.
    pub name: Rc<str>,
    pub inlined_at: Option<ir::Site>,
    pub sites: FxHashMap<Span, ir::Site>,
    pub substituted: FxHashMap<Type, Type>,
}

impl Frame {
    pub fn new(instance: Instance, name: Rc<str>, returns_to: Destination, depth: usize) -> Self {
        let (sites, substituted) = Default::default();
        Frame { instance, returns_to, depth, name, inlined_at: None, sites, substituted }
    }
}
