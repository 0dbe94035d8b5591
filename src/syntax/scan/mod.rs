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

/// For each bracket, the index of the one that it pairs with. A closing bracket pairs with the nearest
/// open one of its kind, and leaves those in between unclosed.
pub fn partners(tokens: Tokens) -> Vec<Option<u32>> {
    let mut partners = vec![None; tokens.len()];
    let [mut parentheses, mut squares, mut braces]: [Vec<u32>; 3] = Default::default();
    for index in 0..tokens.len() {
        // Every bracket opened after this one is done with.
        let mut outer = None;
        match tokens.text(index) {
            "(" => parentheses.push(index as u32),
            "[" => squares.push(index as u32),
            "{" => braces.push(index as u32),
            closer @ (")" | "]" | "}") => {
                outer = match closer {
                    ")" => parentheses.pop(),
                    "]" => squares.pop(),
                    _ => braces.pop(),
                };
                partners[index] = outer;
                if let Some(open) = outer {
                    partners[open as usize] = Some(index as u32);
                }
            }
            // Only braces can hold a definition.
            _ if tokens.starts_line(index) && items::starts_definition(tokens, index) => {
                outer = Some(braces.last().copied().unwrap_or(0));
            }
            _ => {}
        }
        if let Some(outer) = outer {
            for open in [&mut parentheses, &mut squares, &mut braces] {
                while open.pop_if(|open| *open > outer).is_some() {}
            }
        }
    }
    partners
}
