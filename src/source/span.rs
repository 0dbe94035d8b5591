//! Places in a source.

use std::ops::Range;

use cranelift_entity::entity_impl;

/// One of the [`Files`](super::Files) of a compilation.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

impl FileId {
    /// The file that the compiler was asked to compile.
    pub const MAIN: FileId = FileId(0);

    /// Offsets fit, because a source longer than [`Source::MAX_BYTES`](super::Source::MAX_BYTES) is refused.
    pub fn span(self, start: usize, end: usize) -> Span {
        Span { file: self, start: start as u32, end: end as u32 }
    }
}

/// A range of bytes in the text of a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The smallest span that covers both, which are in one file.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end), ..self }
    }

    /// The empty span where this one starts.
    pub fn at_start(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span where this one ends.
    pub fn at_end(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.file == other.file && self.start < other.end && other.start < self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both from 1. Columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}
