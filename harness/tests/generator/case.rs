//! A program with its input and the outcome that it must have.

use std::path::Path;
use std::{fs, io};

use mbt2wasm::Source;

use crate::reference;
use crate::tree::{Node, Punctuation};

/// The most that the reference interpreter spends on a program, in nodes evaluated.
const STEPS: usize = 1_000_000;

#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    pub output: Vec<u8>,
    /// The run-time error, if there was one.
    pub failure: Option<String>,
}

#[derive(Clone)]
pub struct Case {
    pub tree: Node,
    pub input: String,
    pub punctuation: Punctuation,
    pub expected: Outcome,
    steps: usize,
}

impl Case {
    /// The case, if the reference interpreter can tell its outcome.
    pub fn new(tree: Node, input: String, punctuation: Punctuation) -> Option<Self> {
        Self::within(STEPS, tree, input, punctuation)
    }

    /// An edit of this case. Many edits loop forever, so it may not take much longer than the original.
    pub fn edited(&self, tree: Node, input: String) -> Option<Self> {
        Self::within(self.steps + self.steps / 4 + 1000, tree, input, self.punctuation)
    }

    fn within(limit: usize, tree: Node, input: String, punctuation: Punctuation) -> Option<Self> {
        let (expected, steps) = reference::run(&tree, input.as_bytes(), limit)?;
        Some(Self { tree, input, punctuation, expected, steps })
    }

    pub fn succeeds(&self) -> bool {
        self.expected.failure.is_none()
    }

    pub fn text(&self) -> String {
        self.tree.source(self.punctuation)
    }

    pub fn source(&self) -> Source {
        Source::new("generated.mbt", self.text())
    }

    /// Writes the case in the format of tests/programs.
    pub fn save(&self, stem: &Path) -> io::Result<()> {
        let trap = self.expected.failure.as_ref().map(|failure| format!("{failure}\n").into_bytes());
        let input = (!self.input.is_empty()).then(|| format!("{}\n", self.input).into_bytes());
        let answer = Some(self.expected.output.clone());
        let files = [("mbt", Some(self.text().into_bytes())), ("in", input), ("ans", answer), ("trap", trap)];
        for (extension, contents) in files {
            let path = stem.with_extension(extension);
            match contents {
                Some(contents) => fs::write(path, contents)?,
                None if path.exists() => fs::remove_file(path)?,
                None => {}
            }
        }
        Ok(())
    }
}
