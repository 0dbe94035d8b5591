//! Keywords used as names. A program of the 2024 edition may call something `match` or `while`.
//!
//! The grammar takes those words for keywords, which keeps it from reading an operand twice. If an
//! item then fails, each of them that no body follows is put in capitals, and pest tries again:
//!
//! ```text
//! if match(x) { match y { … } }   =>   if MATCH(x) { match y { … } }
//! ```
//!
//! Names are read from the source, so the capitals are never seen.

use super::scan::{MAX_NESTING, Tokens};

/// A word that waits for its body.
struct Header {
    index: usize,
    /// `match (x)` may be a call and `while -x` a subtraction, but `match x` and `if` are certain.
    is_certain: bool,
}

/// The item's text with its names told from its keywords, if it has any such name.
pub fn hide_keywords(tokens: Tokens) -> Option<String> {
    let mut is_name = vec![false; tokens.len()];
    let (mut waiting, mut outer) = (Vec::new(), Vec::new());
    for index in 0..tokens.len() {
        if ends_header(tokens, index) {
            waiting.clear();
        } else if waiting.len() > MAX_NESTING {
            return None;
        }
        match tokens.text(index) {
            "if" | "fn" => waiting.push(Header { index, is_certain: true }),
            "match" | "while" => {
                let may_be_keyword = !matches!(tokens.before(index), "." | "::" | "fn" | "let")
                    && tokens.starts_operand(index + 1);
                let may_be_name =
                    tokens.starts_line(index + 1) || matches!(tokens.text(index + 1), "(" | "[" | "{" | "-");
                is_name[index] = may_be_name || !may_be_keyword;
                waiting.extend(may_be_keyword.then_some(Header { index, is_certain: !may_be_name }));
            }
            opener @ ("(" | "[" | "{") => {
                if opener == "{"
                    && let Some(header) = take_header(tokens, index, &mut waiting)
                {
                    is_name[header.index] = false;
                }
                outer.push(std::mem::take(&mut waiting));
            }
            ")" | "]" | "}" => waiting = outer.pop().unwrap_or_default(),
            _ => {}
        }
    }
    let mut text = tokens.covered_text().to_owned();
    for index in (0..tokens.len()).filter(|&index| is_name[index]) {
        text[tokens.offsets(index..index + 1)].make_ascii_uppercase();
    }
    is_name.contains(&true).then_some(text)
}

/// Whether no operand can run on into this token.
fn ends_header(tokens: Tokens, index: usize) -> bool {
    let follows_operand = tokens.ends_operand(index.wrapping_sub(1))
        && !matches!(tokens.before(index), "match" | "while" | "return");
    matches!(tokens.text(index), ";" | "," | "=" | "=>" | "let") || follows_operand && tokens.is_name(index)
}

/// Arms belong to the nearest `match`. A block belongs to the nearest word that is certain, if any is.
fn take_header(tokens: Tokens, brace: usize, waiting: &mut Vec<Header>) -> Option<Header> {
    if !tokens.ends_operand(brace.wrapping_sub(1)) {
        return None;
    }
    let mut inside = (brace + 1..tokens.len()).map(|index| tokens.text(index));
    let holds_arms = inside.find(|text| matches!(*text, "=>" | "{" | "}" | ";" | "=")) == Some("=>");
    let has_operand = |header: &Header| header.index + 1 < brace;
    let position = match holds_arms {
        true => {
            waiting.iter().rposition(|header| tokens.text(header.index) == "match" && has_operand(header))
        }
        false => waiting.iter().rposition(|header| header.is_certain),
    };
    let position =
        position.or_else(|| waiting.len().checked_sub(1).filter(|&last| has_operand(&waiting[last])))?;
    waiting.drain(position..).next()
}
