//! One pass over the text before pest sees it. It bounds size and nesting, and cuts the file into
//! items. Its tokens also let an error describe its surroundings.

pub mod items;
mod token;

pub use token::{Kind, Tokens, tokens};

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// How deep brackets, operators and types may nest.
pub const MAX_NESTING: usize = 2_500;

/// How many tokens one top-level item may have. pest holds all of an item's pairs at once.
const MAX_ITEM_TOKENS: usize = 4_000_000;

pub fn check_limits(item: Tokens) -> Result<(), Diagnostic> {
    if item.len() > MAX_ITEM_TOKENS {
        return Err(Diagnostic::error(item.span(0), format!("this has more than {MAX_ITEM_TOKENS} tokens"))
            .help("split it into smaller functions, each at the start of a line"));
    }
    let mut depth = 0usize;
    for index in 0..item.len() {
        match item.text(index) {
            "(" | "[" | "{" if depth == MAX_NESTING => return Err(too_deep(item.span(index))),
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this is nested more than {MAX_NESTING} levels deep"))
        .label("the limit is reached here")
        .help("give inner parts names of their own, with `let` or `fn`")
}
