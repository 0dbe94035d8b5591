//! Builds patterns.

use super::{Builder, Result, literal};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::grammar::{Pair, Rule, parts};

impl Builder<'_> {
    pub(super) fn pattern(&mut self, pair: Pair) -> Pattern {
        let span = self.span(&pair);
        let mut parts = parts(pair);
        let negative = parts.optional(Rule::minus).is_some();
        let first = parts.required();
        let kind = match first.as_rule() {
            Rule::pattern_list => {
                let mut elements = self.patterns(first);
                match elements.len() {
                    0 => PatternKind::Unit,
                    1 => elements.remove(0).kind,
                    _ => PatternKind::Tuple(elements),
                }
            }
            Rule::name => match (self.path(first, &mut parts), parts.next()) {
                (Path { owner: None, name }, None) if name.text == "_" => PatternKind::Wildcard,
                (Path { owner: None, name }, None) => PatternKind::Name(name),
                (path, list) => PatternKind::Variant {
                    path,
                    fields: list.map_or_else(Vec::new, |list| self.patterns(list)),
                },
            },
            _ => self.literal_pattern(&first, negative, span).unwrap_or_else(|error| {
                self.report(error);
                PatternKind::Error(Vec::new())
            }),
        };
        Pattern { kind, span }
    }

    fn patterns(&mut self, list: Pair) -> Vec<Pattern> {
        parts(list).each(|element| self.pattern(element))
    }

    fn literal_pattern(&self, literal: &Pair, negative: bool, span: Span) -> Result<PatternKind> {
        if literal.as_rule() == Rule::number && !literal.as_str().contains('.') {
            return literal::integer(literal.as_str(), negative, span).map(PatternKind::Int);
        }
        match self.literal(literal)? {
            ExprKind::Bool(truth) => Ok(PatternKind::Bool(truth)),
            ExprKind::Int(code) => Ok(PatternKind::Int(code)),
            _ => Err(Diagnostic::error(span, "a Double cannot be a pattern")
                .help("compare it with `==` in an `if`")),
        }
    }

    /// The pattern of a `let`, which has to match every value.
    pub(super) fn binding_pattern(&mut self, pair: Pair) -> Pattern {
        let pattern = self.pattern(pair);
        let Some(span) = refutable_part(&pattern) else { return pattern };
        self.report(
            Diagnostic::error(span, "`let` takes a name, `_`, or a tuple of these")
                .label("this is not a name")
                .help("use `match` to take a value apart, and `fn` to define a function"),
        );
        let mut names: Vec<_> = pattern.names().into_iter().cloned().collect();
        if let PatternKind::Variant { path, .. } = pattern.kind {
            // It may be meant as a function, as in `let f(x) = …`.
            names.push(path.name);
        }
        Pattern { kind: PatternKind::Error(names), span: pattern.span }
    }
}

fn refutable_part(pattern: &Pattern) -> Option<Span> {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Name(_) | PatternKind::Error(_) => None,
        PatternKind::Tuple(elements) => elements.iter().find_map(refutable_part),
        _ => Some(pattern.span),
    }
}
