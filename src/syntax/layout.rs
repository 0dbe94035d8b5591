//! Settles, in one pass over an item's tokens, what a context-free grammar cannot: which line breaks
//! end a statement, which of the 2025 edition's words are keywords, and that nesting is bounded.

use super::split::starts_item;
use super::token::Tokens;
use super::{MAX_NESTING, too_deep};
use crate::diagnostic::Diagnostic;

/// What a token's surroundings say about it.
#[derive(Clone, Copy, Default)]
pub struct Role {
    /// A statement, arm, field or variant ends before it, with no `;` to say so.
    pub starts_statement: bool,
    /// It could be a name elsewhere, but is a keyword here.
    pub is_keyword: bool,
}

pub fn roles(tokens: Tokens) -> Result<Vec<Role>, Diagnostic> {
    let mut layout = Layout {
        tokens,
        roles: vec![Role::default(); tokens.len()],
        current: Bracket::default(),
        outer: Vec::new(),
        just_closed: None,
    };
    for index in 0..tokens.len() {
        layout.token(index);
        if layout.current.depth() > MAX_NESTING {
            return Err(too_deep(tokens.span(index)));
        }
    }
    Ok(layout.roles)
}

struct Layout<'a> {
    tokens: Tokens<'a>,
    roles: Vec<Role>,
    current: Bracket<'a>,
    outer: Vec<Bracket<'a>>,
    /// The owner of the body that the previous token closed.
    just_closed: Option<&'a str>,
}

/// What is known inside an open bracket, or at the top level.
#[derive(Default)]
struct Bracket<'a> {
    is_brace: bool,
    /// The token whose body this is: `if`, `else`, `=>` and so on.
    owner: Option<&'a str>,
    outer_depth: usize,
    /// The current statement's keywords that still wait for their `{`.
    headers: Vec<Header>,
    /// Between `let` and its `=`.
    in_let: bool,
    /// The current statement's `return`s and `->`s, which nest without brackets.
    unbracketed: usize,
}

#[derive(Clone, Copy)]
struct Header {
    index: usize,
    /// `match (x)` may yet turn out to be a call, and `while -x` a subtraction.
    certain: bool,
}

impl Bracket<'_> {
    fn depth(&self) -> usize {
        self.outer_depth + self.headers.len() + self.unbracketed
    }

    fn awaits_brace(&self) -> bool {
        self.headers.iter().any(|header| header.certain)
    }

    fn end_statement(&mut self) {
        self.headers.clear();
        self.in_let = false;
        self.unbracketed = 0;
    }
}

impl<'a> Layout<'a> {
    fn token(&mut self, index: usize) {
        if self.starts_statement(index) {
            self.roles[index].starts_statement = true;
            // In `match ⏎ x {`, the brace will take this line break back.
            if !self.follows_header(index) {
                self.current.end_statement();
            }
        }
        self.just_closed = None;
        let tokens = self.tokens;
        match tokens.text(index) {
            "(" | "[" => self.open(false, None),
            "{" => {
                let owner = self.claim_brace(index);
                self.open(true, owner);
            }
            ")" | "]" | "}" => {
                self.just_closed = self.current.owner;
                self.current = self.outer.pop().unwrap_or_default();
            }
            ";" | "," => self.current.end_statement(),
            "let" => {
                self.current.end_statement();
                self.current.in_let = true;
            }
            "=" => self.current.in_let = false,
            "fn" => {
                self.current.end_statement();
                self.current.headers.push(Header { index, certain: true });
            }
            "if" => self.current.headers.push(Header { index, certain: true }),
            "match" | "while" => self.keyword_or_name(index),
            "struct" | "enum" => {
                self.roles[index].is_keyword =
                    index == 0 || self.outer.is_empty() && starts_item(tokens, index);
            }
            "mut" => self.roles[index].is_keyword = is_modifier(tokens, index),
            "return" | "->" => self.current.unbracketed += 1,
            _ => {}
        }
    }

    /// Whether the space before a token separates two statements, arms, fields or variants.
    fn starts_statement(&self, index: usize) -> bool {
        let (tokens, bracket) = (self.tokens, &self.current);
        let may_end = tokens.starts_line(index) || tokens.before(index) == "}";
        if !may_end || !bracket.is_brace || bracket.in_let || bracket.awaits_brace() {
            return false;
        }
        let begins = match tokens.text(index) {
            "let" | "fn" => true,
            "{" => bracket.headers.is_empty() || self.follows_header(index),
            "(" | "[" | "-" if matches!(self.just_closed, Some("while" | "fn")) => true,
            "-" if tokens.starts_line(index) => tokens.touches_next(index),
            // On one line, `} -1` subtracts unless that cannot be meant.
            "-" => {
                self.just_closed == Some("if") || self.just_closed.is_some() && tokens.text(index + 2) == "=>"
            }
            // And `}(x)` calls, as does `} (x)` after a plain block.
            "(" | "[" if !tokens.starts_line(index) => {
                self.just_closed.is_some() && !tokens.touches_next(index - 1)
            }
            _ => tokens.starts_operand(index),
        };
        begins && tokens.ends_operand(index - 1)
    }

    fn follows_header(&self, index: usize) -> bool {
        self.current.headers.last().is_some_and(|header| header.index + 1 == index)
    }

    /// Takes `match` or `while` as a name for now, unless only a keyword could stand here.
    fn keyword_or_name(&mut self, index: usize) {
        let tokens = self.tokens;
        let is_declared = self.current.in_let || matches!(tokens.before(index), "." | "::" | "fn");
        let may_be_keyword = !is_declared && tokens.starts_operand(index + 1);
        let may_be_name =
            tokens.starts_line(index + 1) || matches!(tokens.text(index + 1), "(" | "[" | "{" | "-");
        if may_be_keyword {
            self.current.headers.push(Header { index, certain: !may_be_name });
        }
        self.roles[index].is_keyword = may_be_keyword && !may_be_name;
    }

    /// Finds the token whose body a `{` opens. If that is `match` or `while`, it is a keyword.
    fn claim_brace(&mut self, brace: usize) -> Option<&'a str> {
        let tokens = self.tokens;
        if let owner @ ("else" | "=>") = tokens.before(brace) {
            return Some(owner);
        }
        if !tokens.ends_operand(brace.wrapping_sub(1)) {
            return None;
        }
        let is_wanted = self.current.awaits_brace();
        let holds_arms = is_wanted && holds_arms(tokens, brace);
        while let Some(header) = self.current.headers.pop() {
            let word = tokens.text(header.index);
            let has_operand = header.index + 1 < brace;
            // In `if match(x) { … }`, the `if` needs this brace, so `match` is a name.
            if !header.certain && is_wanted && !(word == "match" && has_operand && holds_arms) {
                continue;
            }
            if !has_operand {
                self.current.headers.push(header);
                return None;
            }
            self.roles[header.index].is_keyword = true;
            self.roles[header.index + 1].starts_statement = false;
            return Some(word);
        }
        None
    }

    fn open(&mut self, is_brace: bool, owner: Option<&'a str>) {
        let inner = Bracket { is_brace, owner, outer_depth: self.current.depth() + 1, ..Bracket::default() };
        self.outer.push(std::mem::replace(&mut self.current, inner));
    }
}

/// Whether a `mut` is that of `let mut x` or of a field `mut x: T`.
fn is_modifier(tokens: Tokens, index: usize) -> bool {
    if tokens.before(index) == "let" {
        return tokens.is_name(index + 1) || tokens.text(index + 1) == "(";
    }
    tokens.is_name(index + 1) && !tokens.starts_line(index + 1) && tokens.text(index + 2) == ":"
}

/// Whether a `{` is followed by a pattern and `=>`.
fn holds_arms(tokens: Tokens, brace: usize) -> bool {
    let mut inside = (brace + 1..tokens.len()).map(|index| tokens.text(index));
    inside.find(|text| matches!(*text, "=>" | "{" | "}" | ";" | "=")) == Some("=>")
}
