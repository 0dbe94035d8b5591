//! Source text to a syntax tree.
//!
//! The text is cut into [tokens](token) and then into top-level [items](split), so that an error in one
//! cannot hide or cause an error in the next. For each item, [`layout`] settles what a grammar cannot
//! (line breaks, words that are sometimes keywords, nesting), pest matches grammar.pest against the
//! tokens' [`spelling`], and [`build`] makes the tree. When that fails, [`error`] says why.

pub mod ast;
mod build;
mod error;
mod layout;
mod print;
mod spelling;
mod split;
#[cfg(test)]
mod tests;
mod token;

use pest::Parser;

pub use print::print;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};
use grammar::{Grammar, Rule};
use spelling::Spelling;
use token::Tokens;

/// How deep brackets, operators and types may nest.
pub const MAX_NESTING: usize = 2_500;

/// How many tokens a program may have.
const MAX_TOKENS: usize = 16_000_000;

/// How many tokens one top-level item may have. pest holds all of an item's pairs at once.
const MAX_ITEM_TOKENS: usize = 4_000_000;

/// After this many errors the file is surely not a program, and the rest of it is not read.
const MAX_ERRORS: usize = 1_000;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "grammar.pest"]
    pub struct Grammar;
}

/// Parses a program, or reports the first error of each top-level item.
pub fn parse(source: &Source) -> Result<ast::Program, Diagnostics> {
    let list = token::scan(source.text())?;
    let mut items = Vec::new();
    let mut errors = Diagnostics::default();
    for tokens in split::items(Tokens::new(source.text(), &list))? {
        match parse_items(tokens, source) {
            Ok(parsed) => items.extend(parsed),
            Err(error) => errors.push(error),
        }
        if errors.len() == MAX_ERRORS {
            break;
        }
    }
    if errors.is_empty() { Ok(ast::Program { items }) } else { Err(errors) }
}

/// Parses one item, or several that share a line.
fn parse_items(tokens: Tokens, source: &Source) -> Result<Vec<ast::Item>, Diagnostic> {
    let spelling = Spelling::new(tokens, &layout::roles(tokens)?);
    match Grammar::parse(Rule::program, spelling.text()) {
        Ok(pairs) => build::items(pairs, tokens, &spelling),
        Err(failure) => Err(error::explain(failure, tokens, &spelling, source)),
    }
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this is nested more than {MAX_NESTING} levels deep"))
        .label("the limit is reached here")
        .help("give inner parts names of their own, with `let` or `fn`")
}
