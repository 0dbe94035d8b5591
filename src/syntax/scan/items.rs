//! Cuts a file's tokens into top-level items, even when its brackets do not match.
//!
//! An item starts at the margin, outside every matched pair of brackets. A cut that is missed only
//! leaves two items together, so this need not know every kind of item.

use super::token::{Kind, Tokens};

/// Cuts before each token at the margin that `starts_item`.
pub fn cut<'a>(tokens: Tokens<'a>, starts_item: fn(Tokens, usize) -> bool) -> Vec<Tokens<'a>> {
    let partners = partners(tokens);
    let mut items = Vec::new();
    let (mut start, mut index) = (0, 0);
    let mut margin = tokens.indentation(0);
    // An unclosed body that is not indented: its statements cannot be told from top-level ones.
    let mut in_flat_body = false;
    // An attribute belongs to the item below it.
    let mut follows_attribute = false;
    while index < tokens.len() {
        let at_margin = |index| tokens.starts_line(index) && tokens.indentation(index) <= margin;
        if partners[index].is_none() && tokens.text(index) == "{" {
            in_flat_body |= at_margin(index + 1);
        }
        let may_be_statement = tokens.text(index) == "let" || !starts_definition(tokens, index);
        let may_cut = index > start && !follows_attribute && !(in_flat_body && may_be_statement);
        if may_cut && at_margin(index) && starts_item(tokens, index) {
            items.push(tokens.slice(start..index));
            (start, margin, in_flat_body) = (index, tokens.indentation(index), false);
        }
        follows_attribute =
            is_attribute(tokens, index) || follows_attribute && !starts_definition(tokens, index);
        index = partners[index].map_or(index, |close| index.max(close as usize)) + 1;
    }
    if start < tokens.len() {
        items.push(tokens.slice(start..tokens.len()));
    }
    items
}

/// Whether a correct program must start a definition here.
pub fn starts_definition(tokens: Tokens, index: usize) -> bool {
    match tokens.text(index) {
        "let" => true,
        "fn" => tokens.text(index + 1) != "(",
        // These two are also names, as in `match\nenum\n{ … }`.
        "struct" | "enum" => tokens.is_name(index + 1) && matches!(tokens.text(index + 2), "{" | "["),
        _ => is_attribute(tokens, index),
    }
}

fn is_attribute(tokens: Tokens, index: usize) -> bool {
    tokens.text(index) == "#" && tokens.touches_next(index) && tokens.kind(index + 1) == Some(Kind::Word)
}

/// A name that cannot continue the item before it, as in `pub fn` or `print_int(1)`.
pub fn starts_stray_statement(tokens: Tokens, index: usize) -> bool {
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
            _ if tokens.starts_line(index) && starts_definition(tokens, index) => {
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
