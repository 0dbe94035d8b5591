//! Builds patterns and number literals.

use super::{Builder, Pair, Result, Rule, each, parts};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::*;

impl Builder<'_> {
    pub(super) fn pattern(&self, pair: Pair) -> Result<Pattern> {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let negative = parts.optional(Rule::minus).is_some();
        let first = parts.required();
        let kind = match first.as_rule() {
            Rule::boolean => PatternKind::Bool(first.as_str() == "true"),
            Rule::number if self.text(&first).contains('.') => {
                Err(Diagnostic::error(span, "a Double cannot be a pattern")
                    .help("compare it with `==` in an `if`"))?
            }
            Rule::number => PatternKind::Int(integer(self.text(&first), negative, span)?),
            Rule::pattern_list => {
                let mut elements = each(first, |element| self.pattern(element))?;
                match elements.len() {
                    0 => PatternKind::Unit,
                    1 => elements.remove(0).kind,
                    _ => PatternKind::Tuple(elements),
                }
            }
            _ => match (self.path(first, parts.optional(Rule::name)), parts.next()) {
                (Path { owner: None, name }, None) if name.text == "_" => PatternKind::Wildcard,
                (Path { owner: None, name }, None) => PatternKind::Name(name),
                (path, None) => PatternKind::Variant { path, fields: Vec::new() },
                (path, Some(list)) => {
                    PatternKind::Variant { path, fields: each(list, |field| self.pattern(field))? }
                }
            },
        };
        Ok(Pattern { kind, span })
    }

    /// The pattern of a `let`, which has to match every value.
    pub(super) fn binding_pattern(&self, pair: Pair) -> Result<Pattern> {
        let pattern = self.pattern(pair)?;
        match refutable_part(&pattern) {
            None => Ok(pattern),
            Some(span) => Err(Diagnostic::error(span, "`let` takes a name, `_`, or a tuple of these")
                .label("this is not a name")
                .help("use `match` to take a value apart, and `fn` to define a function"))?,
        }
    }

    pub(super) fn path(&self, first: Pair, second: Option<Pair>) -> Path {
        match second {
            Some(second) => Path { owner: Some(self.name(first)), name: self.name(second) },
            None => Path { owner: None, name: self.name(first) },
        }
    }
}

fn refutable_part(pattern: &Pattern) -> Option<Span> {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Name(_) => None,
        PatternKind::Tuple(elements) => elements.iter().find_map(refutable_part),
        _ => Some(pattern.span),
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

pub(super) fn double(digits: &str, span: Span) -> Result<f64> {
    let value = digits.parse::<f64>().ok().filter(|value| value.is_finite());
    value.ok_or_else(|| Diagnostic::error(span, "this number does not fit in a Double"))
}
