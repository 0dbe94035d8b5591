//! Cuts a program's tokens into top-level items, even when its brackets do not match.
//!
//! An item starts at the margin, outside every matched pair of brackets. A cut is made only where a
//! correct program must start an item, so cutting never changes what one means.

use super::MAX_ITEM_TOKENS;
use super::token::{Kind, Tokens};
use crate::diagnostic::Diagnostic;

pub fn items(tokens: Tokens<'_>) -> Result<Vec<Tokens<'_>>, Diagnostic> {
    let partners = partners(tokens);
    let mut items = Vec::new();
    let (mut start, mut index) = (0, 0);
    let mut margin = tokens.indentation(0);
    // An unclosed body that is not indented: its `let`s cannot be told from top-level ones.
    let mut in_flat_body = false;
    while index < tokens.len() {
        let at_margin = |index| tokens.starts_line(index) && tokens.indentation(index) <= margin;
        if partners[index].is_none() && tokens.text(index) == "{" {
            in_flat_body |= at_margin(index + 1);
        }
        let is_boundary = match tokens.text(index) {
            "let" => !in_flat_body,
            _ => starts_item(tokens, index) || !in_flat_body && starts_stray_statement(tokens, index),
        };
        if index > start && is_boundary && at_margin(index) {
            items.push(tokens.slice(start..index));
            (start, margin, in_flat_body) = (index, tokens.indentation(index), false);
        }
        index = partners[index].map_or(index, |close| index.max(close as usize)) + 1;
    }
    if start < tokens.len() {
        items.push(tokens.slice(start..tokens.len()));
    }
    match items.iter().find(|item| item.len() > MAX_ITEM_TOKENS) {
        None => Ok(items),
        Some(item) => {
            Err(Diagnostic::error(item.span(0), format!("this has more than {MAX_ITEM_TOKENS} tokens"))
                .help("split it into smaller functions, each at the start of a line"))
        }
    }
}

pub fn starts_item(tokens: Tokens, index: usize) -> bool {
    match tokens.text(index) {
        "let" => true,
        "fn" => tokens.text(index + 1) != "(",
        // These two are also names, as in `match\nenum\n{ … }`.
        "struct" | "enum" => tokens.is_name(index + 1) && matches!(tokens.text(index + 2), "{" | "["),
        _ => false,
    }
}

/// A name that cannot continue the item before it, as in `pub fn` or `print_int(1)`.
fn starts_stray_statement(tokens: Tokens, index: usize) -> bool {
    let is_after_end = matches!(tokens.before(index), ";" | "}" | ")" | "]");
    tokens.is_name(index) && (is_after_end || tokens.kind(index.wrapping_sub(1)) == Some(Kind::Number))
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
            _ if tokens.starts_line(index) && starts_item(tokens, index) => {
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
