//! Holds a module to the memory limit, whichever way it asks: linear memory, the collected heap, or tables.

use wasmtime::{ResourceLimiter, Result};

use crate::Size;

/// What browsers allow.
const MAX_TABLE_ELEMENTS: usize = 10_000_000;

pub struct Budget {
    remaining: usize,
    /// Whether the latest request was turned down, which explains a trap that follows it.
    pub exhausted: bool,
}

impl Budget {
    pub fn new(limit: Option<Size>) -> Self {
        Self { remaining: limit.map_or(usize::MAX, Size::bytes), exhausted: false }
    }

    pub fn remaining(&self) -> usize {
        self.remaining
    }

    fn take(&mut self, bytes: usize) -> bool {
        let rest = self.remaining.checked_sub(bytes);
        self.remaining = rest.unwrap_or(self.remaining);
        self.exhausted = rest.is_none();
        !self.exhausted
    }
}

impl ResourceLimiter for Budget {
    fn memory_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> Result<bool> {
        self.exhausted = maximum.is_some_and(|maximum| desired > maximum);
        Ok(!self.exhausted && self.take(desired - current))
    }

    fn memory_grow_failed(&mut self, _: wasmtime::Error) -> Result<()> {
        self.exhausted = true;
        Ok(())
    }

    fn table_growing(&mut self, current: usize, desired: usize, _: Option<usize>) -> Result<bool> {
        self.exhausted = desired > MAX_TABLE_ELEMENTS;
        Ok(!self.exhausted && self.take((desired - current) * size_of::<usize>()))
    }
}
