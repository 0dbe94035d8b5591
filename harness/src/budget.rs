//! Holds a module to the memory limit, whichever way it asks: linear memory, the collected heap, or tables.

use wasmtime::{ResourceLimiter, Result};

use crate::limits::Size;

/// What browsers allow.
const MAX_TABLE_ELEMENTS: usize = 10_000_000;

pub struct Budget {
    remaining: usize,
    /// The size of the latest request if it was turned down, which may explain a failure that follows.
    pub refused: Option<Size>,
}

impl Budget {
    pub fn new(limit: Option<Size>) -> Self {
        Self { remaining: limit.map_or(usize::MAX, Size::bytes), refused: None }
    }

    pub fn remaining(&self) -> usize {
        self.remaining
    }

    fn take(&mut self, bytes: usize, possible: bool) -> bool {
        let granted = possible && bytes <= self.remaining;
        if granted {
            self.remaining -= bytes;
        }
        self.refused = (!granted).then_some(Size(bytes as u64));
        granted
    }
}

impl ResourceLimiter for Budget {
    fn memory_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> Result<bool> {
        Ok(self.take(desired - current, maximum.is_none_or(|maximum| desired <= maximum)))
    }

    fn memory_grow_failed(&mut self, _: wasmtime::Error) -> Result<()> {
        self.refused.get_or_insert(Size(0));
        Ok(())
    }

    fn table_growing(&mut self, current: usize, desired: usize, _: Option<usize>) -> Result<bool> {
        Ok(self.take((desired - current).saturating_mul(size_of::<usize>()), desired <= MAX_TABLE_ELEMENTS))
    }
}
