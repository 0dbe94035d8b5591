//! Cuts text into tokens. This never rejects a character: what MiniMoonBit lacks becomes a
//! [`Kind::Foreign`] token, so that the error can say what it is.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::source::{Span, is_space};
use crate::syntax::ast::Name;

/// How many tokens a file may have.
const MAX_TOKENS: usize = 16_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Symbol,
    /// A string, a block comment, a malformed number, or a character outside ASCII.
    Foreign,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    span: Span,
    kind: Kind,
    starts_line: bool,
}

/// Words that are never names.
const KEYWORDS: [&str; 8] = ["let", "if", "else", "fn", "true", "false", "not", "return"];

/// The tokens in a part of a file's text.
pub fn tokens(text: &str, part: Span) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut starts_line = true;
    let mut rest = &text[part.range()];
    while let Some(first) = rest.chars().next() {
        let length = if is_space(first) {
            starts_line |= first == '\n';
            first.len_utf8()
        } else if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else {
            let (kind, length) = measure(rest, first);
            let start = part.end as usize - rest.len();
            let span = part.file.span(start, start + length);
            if tokens.len() == MAX_TOKENS {
                let message = format!("the program has more than {MAX_TOKENS} tokens");
                return Err(Diagnostic::error(span, message).label("the limit is reached here"));
            }
            tokens.push(Token { span, kind, starts_line: std::mem::take(&mut starts_line) });
            length
        };
        rest = &rest[length..];
    }
    Ok(tokens)
}

/// The kind and length of the token that `text` starts with.
fn measure(text: &str, first: char) -> (Kind, usize) {
    match text.as_bytes() {
        [b'0'..=b'9', ..] => measure_number(text),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Kind::Word, word_length(text)),
        [b'/', b'*', ..] => (Kind::Foreign, text[2..].find("*/").map_or(2, |end| end + 4)),
        [b'"' | b'\'', ..] => (Kind::Foreign, quoted_length(text, first)),
        [b'=' | b'!', b'=', b'=', ..] => (Kind::Symbol, 3),
        [b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'%' | b':', b'=', ..]
        | [b'-' | b'=' | b'|', b'>', ..] => (Kind::Symbol, 2),
        [a @ (b'&' | b'|' | b':' | b'+' | b'*' | b'.' | b'<' | b'>'), b, ..] if a == b => (Kind::Symbol, 2),
        _ if first.is_ascii_punctuation() => (Kind::Symbol, 1),
        _ if first.is_alphabetic() => {
            (Kind::Foreign, text.find(|next: char| !next.is_alphanumeric()).unwrap_or(text.len()))
        }
        _ => (Kind::Foreign, first.len_utf8()),
    }
}

fn word_length(text: &str) -> usize {
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()
}

fn measure_number(text: &str) -> (Kind, usize) {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut length = digits(0);
    if text[length..].starts_with('.') && !text[length..].starts_with("..") {
        length = digits(length + 1);
    }
    let end = length + word_length(&text[length..]);
    match &text.as_bytes()[length..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => (Kind::Foreign, digits(length + 2)),
        _ if end > length => (Kind::Foreign, end),
        _ => (Kind::Number, length),
    }
}

/// Up to the closing quote, or else to the end of the line.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut escaped = false;
    for (offset, character) in text.char_indices().skip(1) {
        match character {
            '\n' => return offset,
            _ if character == quote && !escaped => return offset + 1,
            _ => escaped = character == '\\' && !escaped,
        }
    }
    text.len()
}

/// A run of tokens, addressed by index. An index outside the run is an empty token at its end,
/// so that looking ahead or behind needs no checks.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    text: &'a str,
    list: &'a [Token],
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, list: &'a [Token]) -> Self {
        Self { text, list }
    }

    pub fn to_vec(self) -> Vec<Token> {
        self.list.to_vec()
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        Self { text: self.text, list: &self.list[range] }
    }

    /// The whole source's text, which spans index.
    pub fn source_text(self) -> &'a str {
        self.text
    }

    pub fn len(self) -> usize {
        self.list.len()
    }

    /// The text from the first token to the last.
    pub fn covered_text(self) -> &'a str {
        &self.text[self.span(0).to(self.span(self.len())).range()]
    }

    pub fn span(self, index: usize) -> Span {
        let end = || self.list.last().map_or(Span::default(), |last| last.span.at_end());
        self.list.get(index).map_or_else(end, |token| token.span)
    }

    /// Where some tokens are in [`Self::covered_text`].
    pub fn offsets(self, tokens: Range<usize>) -> Range<usize> {
        let offset = |offset: u32| (offset - self.span(0).start) as usize;
        offset(self.span(tokens.start).start)..offset(self.span(tokens.end - 1).end)
    }

    /// The index of the token that holds this offset in [`Self::covered_text`], or else of the next.
    pub fn index_at(self, offset: usize) -> usize {
        self.list.partition_point(|token| (token.span.end - self.span(0).start) as usize <= offset)
    }

    pub fn text(self, index: usize) -> &'a str {
        self.list.get(index).map_or("", |token| &self.text[token.span.range()])
    }

    pub fn name(self, index: usize) -> Name {
        Name { text: self.text(index).to_owned(), span: self.span(index) }
    }

    /// The text of the token before this one.
    pub fn before(self, index: usize) -> &'a str {
        self.text(index.wrapping_sub(1))
    }

    pub fn kind(self, index: usize) -> Option<Kind> {
        self.list.get(index).map(|token| token.kind)
    }

    pub fn starts_line(self, index: usize) -> bool {
        self.list.get(index).is_some_and(|token| token.starts_line)
    }

    /// Whether the next token follows with no space between.
    pub fn touches_next(self, index: usize) -> bool {
        index + 1 < self.len() && self.span(index).end == self.span(index + 1).start
    }

    /// How many characters precede a token that starts its line.
    pub fn indentation(self, index: usize) -> usize {
        self.text[..self.span(index).start as usize]
            .chars()
            .rev()
            .take_while(|&before| before != '\n')
            .count()
    }

    pub fn is_name(self, index: usize) -> bool {
        self.kind(index) == Some(Kind::Word) && !KEYWORDS.contains(&self.text(index))
    }

    /// Whether an expression can end with this token.
    pub fn ends_operand(self, index: usize) -> bool {
        match self.kind(index) {
            Some(Kind::Word) => !matches!(self.text(index), "let" | "if" | "else" | "fn" | "not"),
            Some(Kind::Symbol) => matches!(self.text(index), ")" | "]" | "}"),
            kind => kind.is_some(),
        }
    }

    /// Whether an expression can start with this token.
    pub fn starts_operand(self, index: usize) -> bool {
        match self.kind(index) {
            Some(Kind::Word) => !matches!(self.text(index), "let" | "else" | "fn"),
            Some(Kind::Symbol) => matches!(self.text(index), "(" | "[" | "{" | "-" | "!"),
            kind => kind.is_some(),
        }
    }
}
