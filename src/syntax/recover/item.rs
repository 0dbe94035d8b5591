//! Keeps the head of an item whose body cannot be read, or else the names that it may define.

use crate::diagnostic::Diagnostics;
use crate::source::Files;
use crate::syntax::ast::{Broken, ExprKind, Item, Name};
use crate::syntax::build::Builder;
use crate::syntax::grammar::{self, Rule};
use crate::syntax::scan::{self, Tokens, items};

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
    let end_of_head = (0..tokens.len()).find(|&index| matches!(tokens.text(index), "{" | "="));
    let head = end_of_head.and_then(|end| head(tokens, end, files));
    let known = end_of_head.filter(|_| head.is_some()).unwrap_or(0);
    let defines = defined_name(tokens).filter(|_| head.is_none()).into_iter().collect();
    let may_define = doubtful_words(tokens, &partners).filter(|&index| index >= known);
    let may_define = may_define.map(|index| tokens.name(index)).collect();
    items.extend(head);
    items.push(Item::Broken(Broken { defines, may_define }));
}

/// A function with its signature, or a `let` with its type, if that much is right.
fn head(tokens: Tokens, end: usize, files: &Files) -> Option<Item> {
    // In `fn f() { -> Int {`, the signature goes on.
    if tokens.text(end + 1) == "->" {
        return None;
    }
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
    tokens.is_name(index).then(|| tokens.name(index))
}

/// The words that the text may define. Those in the body of a function or a `let` are its own, but
/// the text may run on into other items.
fn doubtful_words(tokens: Tokens, partners: &[Option<u32>]) -> impl Iterator<Item = usize> {
    let (margin, mut depth) = (tokens.indentation(0), 0usize);
    let mut is_own_body = defined_name(tokens).is_some();
    (0..tokens.len()).filter(move |&index| {
        match tokens.text(index) {
            "{" => depth += 1,
            "}" if partners[index].is_some() => depth -= 1,
            _ => {}
        }
        let is_outside = depth == 0 || tokens.starts_line(index) && tokens.indentation(index) <= margin;
        is_own_body &= !(index > 0 && is_outside && items::starts_definition(tokens, index));
        let is_doubtful = !is_own_body || depth == 0 || tokens.before(index) == "fn";
        is_doubtful && tokens.is_name(index)
    })
}
