//! Turns pest's pairs into the syntax tree, with the checks that the grammar leaves out.

mod expression;
mod item;
mod pattern;

use std::cell::Cell;
use std::iter::Peekable;

use pest::iterators::Pairs;

use super::ast::{Item, Name};
use super::grammar::Rule;
use super::spelling::Spelling;
use super::token::Tokens;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Result<T> = std::result::Result<T, Diagnostic>;

pub fn items(pairs: Pairs<Rule>, tokens: Tokens, spelling: &Spelling) -> Result<Vec<Item>> {
    let builder = Builder { tokens, spelling, depth: Cell::new(0) };
    pairs.filter(|pair| pair.as_rule() == Rule::item).map(|pair| builder.item(pair)).collect()
}

struct Builder<'a> {
    tokens: Tokens<'a>,
    spelling: &'a Spelling,
    /// How deep in the tree the expression being built is.
    depth: Cell<usize>,
}

impl Builder<'_> {
    /// The indices of a pair's first and last tokens.
    fn ends(&self, pair: &Pair) -> (usize, usize) {
        let span = pair.as_span();
        (self.spelling.token_at(span.start()), self.spelling.token_at(span.end() - 1))
    }

    fn span(&self, pair: &Pair) -> Span {
        let (first, last) = self.ends(pair);
        self.tokens.span(first).to(self.tokens.span(last))
    }

    /// The source text of a pair that is one token.
    fn text(&self, pair: &Pair) -> &str {
        self.tokens.text(self.ends(pair).0)
    }

    fn name(&self, pair: Pair) -> Name {
        let (token, _) = self.ends(&pair);
        Name { text: self.tokens.text(token).to_owned(), span: self.tokens.span(token) }
    }
}

/// A pair's children, to be taken in the order in which its rule lists them.
fn parts(pair: Pair<'_>) -> Parts<'_> {
    Parts(pair.into_inner().peekable())
}

struct Parts<'a>(Peekable<Pairs<'a, Rule>>);

impl<'a> Parts<'a> {
    fn required(&mut self) -> Pair<'a> {
        self.next().expect("the grammar requires this part")
    }

    fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    fn remaining(&self) -> usize {
        self.0.len()
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        self.0.next()
    }
}

/// Builds each child of a pair. Most lists are short, so none is given room to spare.
fn each<'a, T>(pair: Pair<'a>, mut build: impl FnMut(Pair<'a>) -> Result<T>) -> Result<Vec<T>> {
    let children = pair.into_inner();
    let mut built = Vec::with_capacity(children.len());
    for child in children {
        built.push(build(child)?);
    }
    Ok(built)
}
