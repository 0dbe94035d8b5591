//! The ways in which a run can go wrong.

use std::{fmt, io};

use crate::failure::Failure;

/// Why a program did not run to its end.
#[derive(Debug)]
pub enum Error {
    /// The module cannot be run, for the reason given.
    Module(String),
    /// The system refused something: input, output, or the resources to start.
    Io(io::Error),
    /// The program failed at run time.
    Failed(Failure),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Module(reason) => f.write_str(reason),
            Self::Io(error) => error.fmt(f),
            Self::Failed(failure) => f.write_str(&failure.message),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Says what was being attempted, and keeps the kind, by which callers recognise a closed pipe.
pub(crate) fn cannot(attempt: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {attempt}: {error}"))
}
