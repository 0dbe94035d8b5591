//! Source text to a syntax tree.
//!
//! grammar.pest is the language. A [`scan`] cuts the text into top-level items, so that an error in
//! one cannot hide or cause an error in the next. pest matches each item, and [`build`] makes its
//! tree. When the match fails, [`error`] says why, and [`recover`] keeps what the checker can use.

pub mod ast;
mod build;
mod error;
mod grammar;
mod names;
mod print;
mod recover;
mod scan;
#[cfg(test)]
mod tests;

pub use print::print;
pub use scan::MAX_NESTING;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{FileId, Files};
use build::Builder;
use grammar::Rule;
use scan::{Tokens, items};

/// After this many errors the file is surely not a program, and the rest of it is not read.
const MAX_ERRORS: usize = 1_000;

/// Parses a file, and reports the first error of each top-level item. A file that is too large or
/// too wrong to read has no tree.
pub fn parse(files: &Files, file: FileId, diagnostics: &mut Diagnostics) -> Option<ast::File> {
    let list = scan::tokens(files[file].text(), file).map_err(|error| diagnostics.push(error)).ok()?;
    let mut parser = Parser { files, file, items: Vec::new(), diagnostics };
    for tokens in items::cut(Tokens::new(files[file].text(), &list), items::starts_definition) {
        if let Err(error) = scan::check_limits(tokens) {
            parser.give_up(tokens, error);
        } else if let Err(error) = parser.items(tokens) {
            parser.pieces(tokens, error);
        }
        if parser.diagnostics.len() >= MAX_ERRORS {
            return None;
        }
    }
    Some(ast::File { items: parser.items })
}

struct Parser<'a> {
    files: &'a Files,
    file: FileId,
    items: Vec<ast::Item>,
    diagnostics: &'a mut Diagnostics,
}

impl Parser<'_> {
    /// Parses one item, or several that the scan left together.
    fn items(&mut self, tokens: Tokens) -> Result<(), Diagnostic> {
        let matched = grammar::parse(Rule::program, tokens.covered_text());
        let retry = if matched.is_err() { names::hide_keywords(tokens) } else { None };
        let matched = retry.as_deref().map_or(matched, |text| grammar::parse(Rule::program, text));
        let pairs = matched.map_err(|failure| error::explain(failure, tokens, &self.files[self.file]))?;
        self.items.extend(Builder::new(self.files, tokens.span(0), self.diagnostics).items(pairs));
        Ok(())
    }

    /// The error may be in a stray statement after a correct item, so each such piece is parsed alone.
    fn pieces(&mut self, tokens: Tokens, error: Diagnostic) {
        let pieces = items::cut(tokens, items::starts_stray_statement);
        if pieces.len() == 1 {
            return self.give_up(tokens, error);
        }
        for piece in pieces {
            if self.diagnostics.len() < MAX_ERRORS
                && let Err(error) = self.items(piece)
            {
                self.give_up(piece, error);
            }
        }
    }

    fn give_up(&mut self, tokens: Tokens, error: Diagnostic) {
        self.diagnostics.push(error);
        recover::salvage(tokens, self.files, &mut self.items);
    }
}
