//! Turns pest's pairs into the syntax tree, with the checks that the grammar leaves out.

mod expression;
mod item;
mod pattern;

use std::cell::Cell;

use pest::iterators::Pairs;

use super::ast::{Item, Name};
use super::error::Failure;
use super::grammar::Rule;
use crate::source::Span;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Result<T> = std::result::Result<T, Failure>;

/// Builds the items that were parsed from offset `start` of `source`.
pub fn items(pairs: Pairs<Rule>, source: &str, start: u32) -> Result<Vec<Item>> {
    let builder = Builder { source, start, depth: Cell::new(0) };
    pairs.filter(|pair| pair.as_rule() == Rule::item).map(|pair| builder.item(pair)).collect()
}

struct Builder<'a> {
    source: &'a str,
    start: u32,
    /// How deep in the tree the expression being built is.
    depth: Cell<usize>,
}

impl Builder<'_> {
    /// pest counts the spaces before an absent optional part as part of a pair. This does not.
    fn span(&self, pair: &Pair) -> Span {
        let span = pair.as_span();
        let start = self.start as usize + span.start();
        Span::new(start, start + span.as_str().trim_ascii_end().len())
    }

    fn name(&self, pair: Pair) -> Name {
        let span = self.span(&pair);
        Name { text: self.source[span.range()].to_owned(), span }
    }

    /// Builds the statements or arms between a pair's braces, and tells each whether a `;` follows it.
    fn sequence<T>(&self, braces: Pair, build: impl Fn(Pair, bool) -> Result<T>) -> Result<Vec<T>> {
        let text = braces.get_input();
        let build_one = |pair: Pair| {
            let end = self.span(&pair).end;
            let (before, after) = text.split_at((end - self.start) as usize);
            let next = after.trim_start_matches(' ').as_bytes()[0];
            let built = build(pair, next == b';')?;
            if before.ends_with('}') || b";\n,}".contains(&next) {
                Ok(built)
            } else {
                Err(Failure::MissingSeparator { offset: end })
            }
        };
        parts(braces).map(build_one).collect()
    }
}

/// A pair's children, without the keywords and punctuation that say nothing more.
fn parts(pair: Pair<'_>) -> Parts<'_> {
    let mut parts = Parts { next: None, rest: pair.into_inner() };
    parts.next();
    parts
}

struct Parts<'a> {
    next: Option<Pair<'a>>,
    rest: Pairs<'a, Rule>,
}

impl<'a> Parts<'a> {
    fn required(&mut self) -> Pair<'a> {
        self.next().expect("the grammar requires this part")
    }

    fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        if self.next.as_ref()?.as_rule() == rule { self.next() } else { None }
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        use Rule::*;
        let following = self.rest.find(|pair| {
            let rule = pair.as_rule();
            !matches!(rule, close_brace | close_bracket | close_paren | colon | equals | fat_arrow)
                && !matches!(rule, kw_else | kw_enum | kw_fn | kw_if | kw_let)
                && !matches!(rule, kw_match | kw_not | kw_return | kw_struct | kw_while)
        });
        std::mem::replace(&mut self.next, following)
    }
}

/// Builds each child of a pair.
fn each<'a, T>(pair: Pair<'a>, build: impl FnMut(Pair<'a>) -> Result<T>) -> Result<Vec<T>> {
    parts(pair).map(build).collect()
}
