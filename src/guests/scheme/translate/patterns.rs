//! `match`, as a chain of tests. Each test and each name reads its part from the matched value
//! anew, and the optimiser shares those reads.

use super::values::int;
use super::*;
use crate::guests::scheme::tree::{Action, Pattern, PatternKind};

/// A way to a part of the matched value.
#[derive(Clone, Copy)]
enum Path<'p> {
    Whole(Var),
    /// The runtime's function that reads a part, and the part's position if it takes one.
    Part(&'p Path<'p>, &'static str, Option<usize>),
}

impl Path<'_> {
    fn read(self, span: Span) -> Expr {
        match self {
            Self::Whole(var) => Kind::Variable(var).at(span),
            Self::Part(whole, reader, None) => runtime(reader, [whole.read(span)], span),
            Self::Part(whole, reader, Some(position)) => {
                runtime(reader, [whole.read(span), int(position, span)], span)
            }
        }
    }
}

/// What a pattern tests, and the names that it binds.
#[derive(Default)]
struct Steps {
    tests: Vec<Expr>,
    vars: Vec<Var>,
    definitions: Vec<Expr>,
}

fn all_of(tests: Vec<Expr>, span: Span) -> Expr {
    if tests.is_empty() { Kind::Bool(true) } else { Kind::And(tests) }.at(span)
}

impl<'a> Translator<'a> {
    pub(super) fn match_clauses(
        &mut self,
        value: &'a tree::Expr<'a>,
        clauses: &'a [(Pattern<'a>, tree::Expr<'a>)],
        span: Span,
    ) -> Kind {
        let matched = self.variables.add("matched", value.span);
        let definition = assign(matched, self.expr(value));
        let branches = clauses.iter().map(|(pattern, body)| {
            let mut steps = Steps::default();
            self.pattern(pattern, Path::Whole(matched), &mut steps);
            steps.definitions.push(self.expr(body));
            (all_of(steps.tests, pattern.span), Kind::Scope(steps.vars, steps.definitions).at(body.span))
        });
        let failure = Kind::Fail("no arm matches".into()).at(span);
        let choice = if clauses.is_empty() {
            failure
        } else {
            Kind::If(branches.collect(), Box::new(failure)).at(span)
        };
        Kind::Scope(vec![matched], vec![definition, choice])
    }

    fn pattern(&mut self, pattern: &'a Pattern<'a>, path: Path, steps: &mut Steps) {
        let span = pattern.span;
        let value = || path.read(span);
        match &pattern.kind {
            PatternKind::Bind(var) => {
                steps.vars.push(*var);
                steps.definitions.push(assign(*var, value()));
            }
            PatternKind::Equal(expected) => {
                let test =
                    if let Form::Quoted(_) = expected.form { "is_equal_list" } else { "is_equal_atom" };
                steps.tests.push(runtime(test, [value(), self.expr(expected)], span));
            }
            PatternKind::And(parts) => parts.iter().for_each(|part| self.pattern(part, path, steps)),
            PatternKind::Or(parts) => {
                let choices = parts.iter().map(|part| self.test(part, path));
                steps.tests.push(Kind::Or(choices.chain([Kind::Bool(false).at(span)]).collect()).at(span));
            }
            PatternKind::Not(inner) => steps.tests.push(Kind::Not(Box::new(self.test(inner, path))).at(span)),
            PatternKind::Satisfies(test) => steps.tests.push(self.call(test, vec![value()], span)),
            PatternKind::List(parts) => {
                steps.tests.push(runtime("has_length", [value(), int(parts.len(), span)], span));
                self.parts(parts, path, "element", steps);
            }
            PatternKind::Tuple(parts) => self.parts(parts, path, "part", steps),
            PatternKind::Constructor(id, parts) => match self.program.primitives[*id].action {
                Action::Null => steps.tests.push(runtime("is_null", [value()], span)),
                Action::Cons => {
                    steps.tests.push(runtime("is_pair", [value()], span));
                    self.pattern(&parts[0], Path::Part(&path, "car", None), steps);
                    self.pattern(&parts[1], Path::Part(&path, "cdr", None), steps);
                }
                Action::Variant => {
                    steps.tests.push(runtime("has_tag", [value(), int(id.as_u32() as usize, span)], span));
                    self.parts(parts, path, "field", steps);
                }
                _ => self.parts(parts, path, "part", steps),
            },
        }
    }

    fn parts(&mut self, parts: &'a [Pattern<'a>], whole: Path, reader: &'static str, steps: &mut Steps) {
        for (position, part) in parts.iter().enumerate() {
            self.pattern(part, Path::Part(&whole, reader, Some(position)), steps);
        }
    }

    /// Whether a pattern that binds nothing matches.
    fn test(&mut self, pattern: &'a Pattern<'a>, path: Path) -> Expr {
        let mut steps = Steps::default();
        self.pattern(pattern, path, &mut steps);
        all_of(steps.tests, pattern.span)
    }
}
