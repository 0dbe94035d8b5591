//! Turns one of wasmtime's traps into a [`Failure`].

use std::io;

use mbt2wasm::debug::{DebugInfo, SECTION_NAME};
use wasmtime::{FrameInfo, GcHeapOutOfMemory, Trap, WasmBacktrace};

use crate::error::{Error, cannot};
use crate::failure::{Failure, Fault, Frame, MAX_FRAMES, Place, Shortage};
use crate::heap::ADDRESS_SPACE;
use crate::limits::{Limits, Size};
use crate::module;

/// The state of a module's memory when it stopped.
pub struct Memory {
    /// The size of its latest request, if that was turned down.
    pub refused: Option<Size>,
    /// Whether it has a collected heap.
    pub collected: bool,
}

impl Memory {
    fn shortage(&self, limits: &Limits) -> Shortage {
        let is_limited = limits.memory.is_some_and(|limit| limit.0 < ADDRESS_SPACE);
        if self.collected && self.refused.is_some_and(|request| request.0 >= ADDRESS_SPACE) {
            Shortage::Array("2 GiB")
        } else if !is_limited {
            Shortage::AddressSpace
        } else if self.collected {
            Shortage::HalvedHeap
        } else {
            Shortage::Heap
        }
    }
}

/// Explains the error that stopped `wasm`.
pub fn explain(error: wasmtime::Error, wasm: &[u8], limits: &Limits, memory: &Memory) -> Error {
    let error = match error.downcast::<io::Error>() {
        Ok(error) => return Error::Io(error),
        Err(error) => error,
    };
    let stack = error.downcast_ref::<WasmBacktrace>().map_or(&[][..], WasmBacktrace::frames);
    let debug = module::custom_section(wasm, SECTION_NAME).and_then(DebugInfo::parse);
    let failed_check = stack.first().and_then(|frame| debug.as_ref()?.message(offset(frame)?));
    let out_of = |shortage| Failure::out_of_memory(shortage, limits);
    let failure = match (error.downcast_ref::<Fault>(), error.downcast_ref::<Trap>()) {
        (Some(Fault::Unfit(reason)), _) => return Error::Module(reason.clone()),
        (Some(Fault::OutOfMemory), _) => out_of(memory.shortage(limits)),
        (_, Some(Trap::AllocationTooLarge)) => out_of(Shortage::Array("2 GiB")),
        (Some(fault), _) => Failure::new(fault),
        (_, Some(Trap::StackOverflow)) => Failure::stack_overflow(limits),
        (_, Some(Trap::Interrupt)) => Failure::timed_out(limits),
        (_, Some(Trap::UnreachableCodeReached)) => match failed_check {
            Some(message) if message == Fault::OutOfMemory.to_string() => out_of(Shortage::Array("4 GiB")),
            Some(message) => Failure::new(message),
            // An allocator in the module gives up like this. The engine's collects instead, and carries on.
            None if memory.refused.is_some() && !memory.collected => out_of(memory.shortage(limits)),
            None => Failure::new("a run-time check failed"),
        },
        (_, Some(trap)) => Failure::new(describe(*trap)),
        _ if error.is::<GcHeapOutOfMemory<()>>() => out_of(memory.shortage(limits)),
        _ if let Some(needs) = memory.refused => match limits.memory {
            Some(limit) if limit < needs => out_of(Shortage::Start { needs }),
            _ => out_of(memory.shortage(limits)),
        },
        _ => return cannot("start the program", io::Error::other(error.root_cause().to_string())).into(),
    };
    let frames: Vec<_> = match &debug {
        Some(debug) => stack
            .iter()
            .filter_map(offset)
            .flat_map(|offset| placed_frames(debug, offset))
            .take(MAX_FRAMES)
            .collect(),
        None => stack.iter().filter_map(named_frame).collect(),
    };
    let truncated = stack.len().max(frames.len()) == MAX_FRAMES;
    Error::Failed(Failure { frames, truncated, ..failure })
}

/// The language's words for a check that the engine makes by itself.
fn describe(trap: Trap) -> String {
    match trap {
        Trap::ArrayOutOfBounds | Trap::MemoryOutOfBounds => "index out of bounds".into(),
        Trap::IntegerDivisionByZero => "division by zero".into(),
        Trap::IntegerOverflow => "integer overflow".into(),
        other => other.to_string(),
    }
}

fn offset(frame: &FrameInfo) -> Option<u32> {
    frame.module_offset()?.try_into().ok()
}

/// The calls that were inlined into one of the engine's frames. Code that has no source gives none.
fn placed_frames(debug: &DebugInfo, offset: u32) -> impl Iterator<Item = Frame> {
    debug.frames(offset).map(|frame| Frame {
        function: clipped(frame.function),
        place: Some(Place { file: clipped(debug.file()), line: frame.line, column: frame.column }),
    })
}

fn named_frame(frame: &FrameInfo) -> Option<Frame> {
    Some(Frame { function: clipped(frame.func_name()?), place: None })
}

/// Every frame has a copy of its names, so a module must not get to choose their length.
fn clipped(name: &str) -> String {
    name[..name.floor_char_boundary(1024)].into()
}
