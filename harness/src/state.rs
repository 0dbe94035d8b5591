//! What the helpers of one run share.

use wasmtime::Memory;

use crate::budget::Budget;
use crate::console::Console;

pub struct State<W: 'static> {
    pub console: Console<W>,
    pub heap: Heap,
    pub budget: Budget,
}

#[derive(Default)]
pub struct Heap {
    /// The memory that the module imported.
    pub memory: Option<Memory>,
    /// The first address that is still free.
    pub top: u64,
}
