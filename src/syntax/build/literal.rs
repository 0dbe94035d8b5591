//! Builds literals.

use super::{Builder, Result};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::ExprKind;
use crate::syntax::error::foreign;
use crate::syntax::grammar::{Pair, Rule};

impl Builder<'_> {
    pub(super) fn literal(&self, pair: &Pair) -> Result<ExprKind> {
        let (text, span) = (pair.as_str(), self.span(pair));
        match pair.as_rule() {
            Rule::boolean => Ok(ExprKind::Bool(text == "true")),
            Rule::number if text.contains('.') => double(text, span).map(ExprKind::Double),
            Rule::number => integer(text, false, span).map(ExprKind::Int),
            _ if !self.is_library() => Err(foreign::error(text, span)),
            Rule::string => unquote(text, span).map(ExprKind::String),
            _ => Ok(ExprKind::Int(unquote(text, span)?.chars().next().map_or(0, |code| code as i32))),
        }
    }
}

pub(super) fn integer(digits: &str, negative: bool, span: Span) -> Result<i32> {
    let value = digits.parse::<i64>().ok().map(|value| if negative { -value } else { value });
    value.and_then(|value| value.try_into().ok()).ok_or_else(|| {
        Diagnostic::error(span, "this number does not fit in an Int")
            .note(format!("an Int is between {} and {}", i32::MIN, i32::MAX))
            .help("for a Double, end it with `.0`")
    })
}

fn double(digits: &str, span: Span) -> Result<f64> {
    let value = digits.parse::<f64>().ok().filter(|value| value.is_finite());
    value.ok_or_else(|| Diagnostic::error(span, "this number does not fit in a Double"))
}

/// The characters that a string or a character literal stands for.
fn unquote(literal: &str, span: Span) -> Result<String> {
    let (mut text, mut characters) = (String::new(), literal[1..literal.len() - 1].chars());
    while let Some(character) = characters.next() {
        text.push(match (character, character == '\\') {
            (plain, false) => plain,
            _ => match characters.next() {
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some(itself @ ('\\' | '\'' | '"')) => itself,
                _ => return Err(Diagnostic::error(span, "unknown escape")),
            },
        });
    }
    Ok(text)
}
