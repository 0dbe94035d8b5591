//! Memories and collected heaps that Linux backs with huge pages.
//!
//! A program that allocates quickly otherwise spends much of its time in page faults, one for each 4 KiB.

use std::ptr;

use rustix::io;
use rustix::mm::{self, Advice, MapFlags, MprotectFlags, ProtFlags};
use wasmtime::{LinearMemory, MemoryCreator, MemoryType, Result};

const HUGE_PAGE: usize = 2 << 20;

pub struct HugePages;

// SAFETY: each memory is a fresh, zeroed mapping of the reserved size, with an inaccessible guard on both sides.
unsafe impl MemoryCreator for HugePages {
    fn new_memory(
        &self,
        _: MemoryType,
        minimum: usize,
        _: Option<usize>,
        reserved: Option<usize>,
        guard: usize,
    ) -> Result<Box<dyn LinearMemory>, String> {
        let capacity = reserved.unwrap_or(0).max(minimum);
        let mut mapping = Mapping::reserve(capacity, guard).map_err(|error| {
            format!("a heap needs 4 GiB of address space: {error}; use `--max-memory` instead of `ulimit -v`")
        })?;
        mapping.grow_to(minimum).map_err(|error| error.to_string())?;
        Ok(Box::new(mapping))
    }
}

/// `length` bytes of address space at `start`, of which the `size` bytes from `start + offset` are accessible.
struct Mapping {
    start: *mut u8,
    length: usize,
    offset: usize,
    size: usize,
    capacity: usize,
}

impl Mapping {
    fn reserve(capacity: usize, guard: usize) -> io::Result<Self> {
        let length = guard + HUGE_PAGE + capacity + guard;
        let flags = MapFlags::PRIVATE | MapFlags::NORESERVE;
        // SAFETY: the kernel chooses the address, so the mapping replaces nothing.
        let start = unsafe { mm::mmap_anonymous(ptr::null_mut(), length, ProtFlags::empty(), flags)? };
        // SAFETY: the range was just mapped, and the advice changes no contents. A kernel may decline it.
        let _ = unsafe { mm::madvise(start, length, Advice::LinuxHugepage) };
        let offset = (start.addr() + guard).next_multiple_of(HUGE_PAGE) - start.addr();
        Ok(Self { start: start.cast(), length, offset, size: 0, capacity })
    }
}

// SAFETY: a mapping owns its pages, which belong to no thread.
unsafe impl Send for Mapping {}
// SAFETY: no method that takes `&self` touches the pages.
unsafe impl Sync for Mapping {}

// SAFETY: the base never moves, exactly `size` bytes are accessible, and any access beyond them faults.
unsafe impl LinearMemory for Mapping {
    fn byte_size(&self) -> usize {
        self.size
    }

    fn byte_capacity(&self) -> usize {
        self.capacity
    }

    fn grow_to(&mut self, size: usize) -> Result<()> {
        wasmtime::ensure!(size <= self.capacity, "the reserved address space is used up");
        // SAFETY: the range lies inside this mapping, and gains access only.
        unsafe { mm::mprotect(self.as_ptr().cast(), size, MprotectFlags::READ | MprotectFlags::WRITE)? };
        self.size = size;
        Ok(())
    }

    fn as_ptr(&self) -> *mut u8 {
        self.start.wrapping_add(self.offset)
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: wasmtime drops a memory only when no code can reach it.
        let _ = unsafe { mm::munmap(self.start.cast(), self.length) };
    }
}
