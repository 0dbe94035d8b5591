//! The host's heap in a module's linear memory: a bump allocator that starts at address 0 and never frees.

use wasm_encoder::{ExportKind, ExportSection, MemorySection};
use wasmtime::{AsContextMut, Caller, Instance, Memory, MemoryType, Module, Result, Store};

use crate::failure::Fault;
use crate::state::State;

pub const PAGE: u64 = 1 << 16;

/// What 32-bit addresses reach.
pub const ADDRESS_SPACE: u64 = 1 << 32;

/// The memory for a module to import. A tiny module defines it, because `Memory::new` would bypass the
/// engine's allocator, and with it huge pages.
pub fn create_memory<W>(store: &mut Store<State<W>>, ty: &MemoryType) -> Result<Memory> {
    let (minimum, maximum) = (ty.minimum(), ty.maximum());
    let ty =
        wasm_encoder::MemoryType { minimum, maximum, memory64: false, shared: false, page_size_log2: None };
    let mut owner = wasm_encoder::Module::new();
    owner.section(MemorySection::new().memory(ty));
    owner.section(ExportSection::new().export("memory", ExportKind::Memory, 0));
    let owner = Module::from_binary(store.engine(), owner.as_slice())?;
    let memory = Instance::new(&mut *store, &owner, &[])?.get_memory(&mut *store, "memory");
    store.data_mut().heap.memory = memory;
    Ok(memory.expect("it was just exported"))
}

pub fn malloc<W>(caller: &mut Caller<'_, State<W>>, size: u32) -> Result<u32> {
    Ok(allocate(caller, u64::from(size))?.1)
}

/// An array of `length` copies of `element`, aligned to the element's size.
pub fn create_array<W, const WIDTH: usize>(
    caller: &mut Caller<'_, State<W>>,
    length: i32,
    element: [u8; WIDTH],
) -> Result<u32> {
    let length = u64::try_from(length).map_err(|_| Fault::NegativeLength)?;
    let heap = &mut caller.data_mut().heap;
    heap.top = heap.top.next_multiple_of(WIDTH as u64);
    let (memory, start) = allocate(caller, length * WIDTH as u64)?;
    // Fresh memory is zero already, and costs nothing until it is touched.
    if element != [0; WIDTH] {
        let (elements, _) = memory.data_mut(caller)[start as usize..].as_chunks_mut();
        elements[..length as usize].fill(element);
    }
    Ok(start)
}

fn allocate<W>(caller: &mut Caller<'_, State<W>>, size: u64) -> Result<(Memory, u32)> {
    let no_memory = || Fault::Unfit("it allocates without importing `moonbit.memory`".into());
    let heap = &caller.data().heap;
    let (memory, start) = (heap.memory.ok_or_else(no_memory)?, heap.top);
    let end = start + size;
    if end >= ADDRESS_SPACE {
        return Err(Fault::OutOfMemory.into());
    }
    let pages = memory.size(&caller);
    if end > pages * PAGE {
        // Doubling keeps system calls few, and lets the kernel use huge pages.
        let ceiling = memory.ty(&caller).maximum().unwrap_or(ADDRESS_SPACE / PAGE);
        let ample = pages.min(ceiling - pages).min(caller.data().budget.remaining() as u64 / PAGE);
        let needed = end.div_ceil(PAGE) - pages;
        memory.grow(caller.as_context_mut(), ample.max(needed)).map_err(|_| Fault::OutOfMemory)?;
    }
    caller.data_mut().heap.top = end;
    Ok((memory, start as u32))
}
