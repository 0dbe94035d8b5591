//! Writes tokens out as the text that grammar.pest reads, and maps places in it back to tokens.
//!
//! pest has no separate lexer, and would skip each space and spell out each name once for every rule
//! that it tries. Here a name or a number is one character, and there are no spaces.

use super::layout::Role;
use super::token::{Kind, Tokens};

pub struct Spelling {
    text: String,
    /// For each byte of the text, and for its end, the index of the token.
    tokens: Vec<u32>,
}

impl Spelling {
    pub fn new(tokens: Tokens, roles: &[Role]) -> Self {
        let mut spelling = Self { text: String::new(), tokens: Vec::new() };
        for (index, role) in roles.iter().enumerate() {
            let text = match tokens.kind(index) {
                Some(Kind::Word) if role.is_keyword || !tokens.is_name(index) => tokens.text(index),
                Some(Kind::Word) => "$",
                Some(Kind::Number) => "#",
                Some(Kind::Symbol) if is_in_grammar(tokens.text(index)) => tokens.text(index),
                _ => "?",
            };
            if role.starts_statement {
                spelling.push("\n", index);
            } else if would_join(tokens.before(index), text) {
                spelling.push("?", index);
            }
            spelling.push(text, index);
        }
        spelling.tokens.push(roles.len() as u32);
        spelling
    }

    fn push(&mut self, text: &str, token: usize) {
        self.text.push_str(text);
        self.tokens.resize(self.text.len(), token as u32);
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The index of the token at an offset in the text.
    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens[offset] as usize
    }
}

fn is_in_grammar(symbol: &str) -> bool {
    match symbol.as_bytes() {
        [single] => b"()[]{},;:.=+-*/%<>!".contains(single),
        _ => matches!(symbol, "==" | "!=" | "<=" | ">=" | "&&" | "||" | "->" | "=>" | "::"),
    }
}

/// Whether two symbols would read as one, as `< =` would. No such pair is ever correct.
pub fn would_join(left: &str, right: &str) -> bool {
    matches!(
        (left.as_bytes(), right.as_bytes()),
        ([b'=' | b'!' | b'<' | b'>'], [b'=', ..]) | ([b'-' | b'='], [b'>', ..]) | ([b':'], [b':', ..])
    )
}
