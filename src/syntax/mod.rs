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

use crate::diagnostic::Diagnostics;
use crate::source::{FileId, Files};
use build::Builder;
use grammar::{Failure, Rule};
use scan::{Tokens, items};

/// After this many errors the file is surely not a program, and the rest of it is not read.
const MAX_ERRORS: usize = 1_000;

/// Each error in an item costs another parse of it, so no more tokens than this are read again.
const MAX_REREAD_TOKENS: usize = 200_000;

/// Parses a file, and reports its errors. One that is too large or too wrong to read has no tree.
pub fn parse(files: &Files, file: FileId, diagnostics: &mut Diagnostics) -> Option<ast::File> {
    let text = files[file].text();
    let list = scan::tokens(text, file.span(0, text.len())).map_err(|error| diagnostics.push(error)).ok()?;
    let mut parser = Parser { files, file, items: Vec::new(), diagnostics, reread: 0 };
    for tokens in items::cut(Tokens::new(text, &list), items::starts_definition) {
        match scan::check_limits(tokens) {
            Ok(()) => parser.items(tokens),
            Err(error) => {
                parser.diagnostics.push(error);
                recover::item::salvage(tokens, files, &mut parser.items);
            }
        }
        if parser.diagnostics.count_errors() >= MAX_ERRORS {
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
    reread: usize,
}

impl Parser<'_> {
    /// Parses one item, or several that the scan left together.
    fn items(&mut self, tokens: Tokens) {
        let Err(failure) = self.attempt(tokens.covered_text(), tokens) else { return };
        let with_names = names::hide_keywords(tokens);
        let Err(failure) = with_names.as_ref().map_or(Err(failure), |text| self.attempt(text, tokens)) else {
            return;
        };
        // The error may be a stray statement after a correct item.
        let pieces = items::cut(tokens, items::starts_stray_statement);
        if pieces.len() == 1 {
            return self.recover(with_names.unwrap_or_else(|| tokens.covered_text().into()), tokens, failure);
        }
        for piece in pieces {
            if self.diagnostics.count_errors() < MAX_ERRORS {
                self.items(piece);
            }
        }
    }

    /// Adds the items of a text that stands for these tokens, unless it has an error.
    fn attempt(&mut self, text: &str, tokens: Tokens) -> Result<(), Failure> {
        let pairs = grammar::parse(Rule::program, text)?;
        self.items.extend(Builder::new(self.files, tokens.span(0), self.diagnostics).items(pairs));
        Ok(())
    }

    /// Reports the failure, and any in later statements.
    fn recover(&mut self, mut text: String, all: Tokens, mut failure: Failure) {
        let (mut unblanked, mut sound) = (all.to_vec(), 0);
        loop {
            let tokens = Tokens::new(self.files[self.file].text(), &unblanked);
            let at = error::token_at(&failure, tokens);
            // A failure that is no further on only shows that the statement was misjudged.
            if at < sound {
                break;
            }
            self.diagnostics.push(error::explain(&failure, tokens, &self.files[self.file]));
            self.reread += tokens.len();
            if self.reread > MAX_REREAD_TOKENS {
                break;
            }
            let Some(statement) = recover::statement::around(tokens, at) else { break };
            let bytes = tokens.offsets(statement.clone());
            text.replace_range(bytes.clone(), &recover::statement::BLANK.repeat(bytes.len()));
            sound = statement.start + 1;
            unblanked.drain(statement);
            match self.attempt(&text, all) {
                Ok(()) => return,
                Err(next) => failure = next,
            }
        }
        recover::item::salvage(all, self.files, &mut self.items);
    }
}
