//! Finds the statement or arm that holds a syntax error. The parser blanks it out and tries again:
//!
//! ```text
//! let a = (1 + 2   =>   ▒▒▒▒▒▒▒▒▒▒▒▒▒▒
//! println(a)            println(a)
//! ```
//!
//! It goes by lines and indentation, since the statement's own punctuation cannot be trusted.

use std::ops::Range;

use crate::syntax::scan::Tokens;
use crate::syntax::scan::items::partners;

/// Stands for each byte of the statement, and is `broken` to the grammar. No source text has one.
pub const BLANK: &str = "\r";

/// The tokens of the statement around this one. There is none if the braces do not pair up, since
/// nothing then says where a statement ends.
pub fn around(tokens: Tokens, at: usize) -> Option<Range<usize>> {
    let partners = partners(tokens);
    let partner = |index: usize| partners[index].map(|partner| partner as usize);
    if (0..tokens.len()).any(|index| matches!(tokens.text(index), "{" | "}") && partner(index).is_none()) {
        return None;
    }
    // A block on one line is taken as part of the statement on that line.
    let body = (0..at).find(|&index| tokens.text(index) == "{")?;
    let holds_statements = |&open: &usize| {
        let is_around = tokens.text(open) == "{" && partner(open).is_some_and(|close| close >= at);
        is_around && tokens.before(open) != "::" && (tokens.starts_line(open + 1) || open == body)
    };
    let open = (0..at).rfind(holds_statements)?;
    let close = partner(open)?;

    let (mut start, mut index, mut is_unclosed) = (open + 1, open + 1, false);
    let mut margin = margin_at(tokens, start);
    while index < close {
        let is_new_line = tokens.starts_line(index) && tokens.indentation(index) <= margin;
        let starts_word = tokens.starts_operand(index) || matches!(tokens.text(index), "let" | "fn");
        let follows_end = tokens.before(index) == ";" || tokens.ends_operand(index - 1);
        if index > start && is_new_line && starts_word && tokens.text(index) != "{" {
            if index > at || index == at && (is_unclosed || !follows_end) {
                break;
            } else if follows_end && !is_unclosed {
                (start, margin) = (index, tokens.indentation(index));
            }
        }
        is_unclosed |= matches!(tokens.text(index), "(" | "[") && partner(index).is_none();
        index = partner(index).map_or(index, |close| index.max(close)) + 1;
    }
    (start < index).then_some(start..index)
}

/// A statement that shares the line of its `{` has no indentation to go by.
fn margin_at(tokens: Tokens, start: usize) -> usize {
    if tokens.starts_line(start) { tokens.indentation(start) } else { usize::MAX }
}
