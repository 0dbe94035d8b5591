//! A run-time error in the language's own terms: what went wrong, where, and through which calls.

use std::fmt;

use crate::limits::{Limits, Size};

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
