//! Reads what the C runtime writes to standard error when a program fails:
//!
//! ```text
//! error: index out of bounds
//!   at get (sort.mbt:3:5)
//!   at main (sort.mbt:9:13)
//! ```

use std::io;
use std::process::ExitStatus;

use crate::error::Error;
use crate::failure::{Failure, Frame, Place, Shortage};
use crate::limits::Limits;

const PROGRAM_FAILED: i32 = 3;

pub fn interpret(status: ExitStatus, complaint: &str, limits: &Limits) -> Result<(), Error> {
    let text = complaint.strip_prefix("error: ").unwrap_or(complaint).trim_end();
    match status.code() {
        Some(0) => Ok(()),
        Some(PROGRAM_FAILED) => Err(Error::Failed(failure(text, limits))),
        _ if text.is_empty() => Err(io::Error::other(format!("the emulator ended with {status}")).into()),
        _ => Err(io::Error::other(text).into()),
    }
}

fn failure(text: &str, limits: &Limits) -> Failure {
    let complete = text.strip_suffix("\n  ...");
    let mut parts = complete.unwrap_or(text).split("\n  at ");
    let failure = match parts.next().unwrap_or_default() {
        "time limit exceeded" => Failure::timed_out(limits),
        "stack overflow" => Failure::stack_overflow(limits),
        "out of memory\n  the heap is at its limit" => Failure::out_of_memory(Shortage::Heap, limits),
        "out of memory\n  the system has no more to give" => Failure::out_of_memory(Shortage::System, limits),
        // The program's own check, since the runtime never answers it with a null pointer.
        "out of memory" => Failure::out_of_memory(Shortage::Array("2 GiB"), limits),
        message => Failure::new(message),
    };
    Failure { frames: parts.filter_map(frame).collect(), truncated: complete.is_some(), ..failure }
}

fn frame(text: &str) -> Option<Frame> {
    let (function, place) = text.strip_suffix(')')?.split_once(" (")?;
    let (rest, column) = place.rsplit_once(':')?;
    let (file, line) = rest.rsplit_once(':')?;
    let place = Place { file: file.into(), line: line.parse().ok()?, column: column.parse().ok()? };
    Some(Frame { function: function.into(), place: Some(place) })
}
