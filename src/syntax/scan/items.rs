//! Cuts a file's tokens into top-level items, even when its brackets do not match.
//!
//! An item starts at the margin, outside every matched pair of brackets. A cut that is missed only
//! leaves two items together, so this need not know every kind of item.

use super::partners;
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
