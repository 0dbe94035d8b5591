//! Turns a trap into the language's own terms: what went wrong, where, and through which calls.

use std::{fmt, io};

use mbt2wasm::debug::{DebugInfo, SECTION_NAME};
use wasmtime::{FrameInfo, GcHeapOutOfMemory, Trap, WasmBacktrace};

use crate::error::cannot;
use crate::heap::ADDRESS_SPACE;
use crate::{Error, Limits, Size, module};

/// Looking up a frame takes time, and a stack that overflowed has millions.
pub const MAX_FRAMES: usize = 100_000;

/// A run-time error.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Failure {
    /// What went wrong, such as `index out of bounds`.
    pub message: String,
    /// What the user can do about a limit that was reached.
    pub help: Option<String>,
    /// The calls in progress, innermost first and inlined ones included.
    pub frames: Vec<Frame>,
    /// Whether the stack was so deep that its outermost calls are missing from `frames`.
    pub truncated: bool,
}

/// A call in progress.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The function's name.
    pub function: String,
    /// How far it had come, if the module says.
    pub place: Option<Place>,
}

/// A position in a source file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The file's name, as the compiler was given it.
    pub file: String,
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// Why the host stopped a program.
#[derive(Debug)]
pub(crate) enum Fault {
    OutOfMemory,
    NegativeLength,
    /// The module expects something of its host that this one does not do.
    Unfit(String),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfMemory => "out of memory",
            Self::NegativeLength => "negative array length",
            Self::Unfit(reason) => reason,
        })
    }
}

impl std::error::Error for Fault {}

/// Which bound a program met when it ran out of memory.
#[derive(Clone, Copy)]
pub(crate) enum Shortage {
    /// The heap's limit.
    Heap,
    /// The limit of a heap that a copying collector uses by halves.
    HalvedHeap,
    /// The heap's limit, before the module has started.
    Start { needs: Size },
    /// What WebAssembly's addresses reach.
    AddressSpace,
    /// The size that one array stays under.
    Array(&'static str),
    /// What the operating system grants.
    System,
}

impl Failure {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { message: message.to_string(), ..Self::default() }
    }

    pub(crate) fn with_help(self, help: String) -> Self {
        Self { help: Some(help), ..self }
    }

    /// The failure of a program that outlasted `limits.timeout`.
    pub fn timed_out(limits: &Limits) -> Self {
        let seconds = limits.timeout.unwrap_or_default().as_secs_f64();
        Self::new("time limit exceeded").with_help(format!("`--timeout` allows {seconds} s"))
    }

    pub(crate) fn stack_overflow(limits: &Limits) -> Self {
        let help = format!("look for endless recursion, or raise `--max-stack` above {}", limits.stack);
        Self::new("stack overflow").with_help(help)
    }

    pub(crate) fn out_of_memory(shortage: Shortage, limits: &Limits) -> Self {
        let allowance = match limits.memory {
            Some(limit) => format!("`--max-memory` allows {limit}"),
            None => "the heap has 4 GiB unless `--max-memory` gives more".into(),
        };
        Self::new(Fault::OutOfMemory).with_help(match shortage {
            Shortage::Heap => allowance,
            Shortage::HalvedHeap => format!("{allowance}, and live data can fill half of that"),
            Shortage::Start { needs } => format!("{allowance}, and the module needs {needs} to start"),
            Shortage::AddressSpace => "WebAssembly has 4 GiB, and a collected heap holds half as much".into(),
            Shortage::Array(size) => format!("on this target, one array holds less than {size}"),
            Shortage::System => "the system has no more to give".into(),
        })
    }
}

/// The state of a module's memory when it stopped.
pub(crate) struct Memory {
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
pub(crate) fn explain(error: wasmtime::Error, wasm: &[u8], limits: &Limits, memory: &Memory) -> Error {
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
