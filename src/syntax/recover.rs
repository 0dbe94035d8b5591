//! Keeps what can be kept of an item that has a syntax error, so that the rest of the program is
//! checked as if the item were right.

use super::ast::{Broken, ExprKind, Item, Name};
use super::build::Builder;
use super::grammar::{self, Rule};
use super::scan::{self, Tokens, items};
use crate::diagnostic::Diagnostics;
use crate::source::Files;

pub fn salvage(tokens: Tokens, files: &Files, items: &mut Vec<Item>) {
    let partners = items::partners(tokens);
    if (0..tokens.len()).any(|index| tokens.text(index) == "}" && partners[index].is_none()) {
        // The `let`s just above may be the body that this closes, and use its function's parameters.
        for item in items.iter_mut().rev() {
            match item {
                Item::Let(binding) if !matches!(binding.value.kind, ExprKind::Error) => {
                    binding.value.kind = ExprKind::Error;
                }
                _ => break,
            }
        }
    }
    let head = head(tokens, files);
    let defines = defined_name(tokens).filter(|_| head.is_none());
    let may_define = doubtful_words(tokens, &partners).map(str::to_owned).collect();
    items.extend(head);
    items.push(Item::Broken(Broken { defines, may_define }));
}

/// A function with its signature, or a `let` with its type, if that much is right.
fn head(tokens: Tokens, files: &Files) -> Option<Item> {
    let end = (0..tokens.len()).find(|&index| matches!(tokens.text(index), "{" | "="))?;
    let head = tokens.slice(0..end + 1);
    scan::check_limits(head).ok()?;
    let parts = grammar::parse(Rule::item_head, head.covered_text()).ok()?;
    let mut errors = Diagnostics::default();
    let item =
        Builder::new(files, tokens.span(0), &mut errors).item_head(parts, tokens.span(tokens.len() - 1));
    errors.is_empty().then_some(item)
}

/// The name after `let`, `fn` or `fn[T]`.
fn defined_name(tokens: Tokens) -> Option<Name> {
    let index = match (tokens.text(0), tokens.text(1)) {
        ("fn", "[") => 1 + (0..tokens.len()).find(|&index| tokens.text(index) == "]")?,
        ("let", "mut") => 2,
        ("fn" | "let", _) => 1,
        _ => return None,
    };
    tokens.is_name(index).then(|| Name { text: tokens.text(index).to_owned(), span: tokens.span(index) })
}

/// The words that the text may define. Those in the body of a function or a `let` are its own, but
/// the text may run on into other items.
fn doubtful_words<'a>(tokens: Tokens<'a>, partners: &[Option<u32>]) -> impl Iterator<Item = &'a str> {
    let (margin, mut depth) = (tokens.indentation(0), 0usize);
    let mut is_own_body = defined_name(tokens).is_some();
    (0..tokens.len()).filter_map(move |index| {
        match tokens.text(index) {
            "{" => depth += 1,
            "}" if partners[index].is_some() => depth -= 1,
            _ => {}
        }
        let is_outside = depth == 0 || tokens.starts_line(index) && tokens.indentation(index) <= margin;
        is_own_body &= !(index > 0 && is_outside && items::starts_definition(tokens, index));
        let is_doubtful = !is_own_body || depth == 0 || tokens.before(index) == "fn";
        (is_doubtful && tokens.is_name(index)).then(|| tokens.text(index))
    })
}
