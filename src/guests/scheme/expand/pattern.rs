//! The clauses and patterns of `match`.

use super::expr::quoted;
use super::*;
use crate::guests::scheme::reader::DatumKind;
use crate::types::count;

/// Each part of a pattern is reached from the matched value anew, at a cost of its depth.
const MAX_DEPTH: usize = 100;

#[derive(Default)]
struct Bindings<'a> {
    taken: Taken,
    names: Vec<(&'a str, Var)>,
    /// The `not` or the `or` around this place.
    forbidden_by: Option<&'a str>,
    depth: usize,
}

impl<'a> Expander<'a> {
    pub(super) fn clause(&mut self, clause: &'a Datum<'a>) -> Expanded<(Pattern<'a>, Expr<'a>)> {
        let Some([pattern, body @ ..]) = clause.list() else {
            return Err(malformed(clause.span, "clause", "[pattern body]"));
        };
        let mut bindings = Bindings::default();
        let pattern = self.pattern(pattern, &mut bindings)?;
        self.scoped(|this| {
            bindings.names.into_iter().for_each(|(name, var)| this.bind(name, var));
            Ok((pattern, this.body(body, clause.span)?))
        })
    }

    fn patterns(&mut self, data: &'a [Datum<'a>], bindings: &mut Bindings<'a>) -> Expanded<Vec<Pattern<'a>>> {
        bindings.depth += 1;
        let patterns = data.iter().map(|datum| self.pattern(datum, bindings)).collect();
        bindings.depth -= 1;
        patterns
    }

    fn pattern(&mut self, datum: &'a Datum<'a>, bindings: &mut Bindings<'a>) -> Expanded<Pattern<'a>> {
        let span = datum.span;
        if bindings.depth > MAX_DEPTH {
            return Err(Diagnostic::error(
                span,
                format!("this pattern is nested more than {MAX_DEPTH} levels deep"),
            ));
        }
        let kind = match (&datum.kind, datum.form()) {
            (DatumKind::Literal(_), _) => PatternKind::Equal(quoted(datum)),
            (DatumKind::Symbol("_"), _) => PatternKind::And(Vec::new()),
            (DatumKind::Symbol("..."), _) => {
                return Err(Diagnostic::error(span, "a pattern cannot repeat")
                    .help("take the rest of a list with `(cons first rest)`"));
            }
            (&DatumKind::Symbol(name), _) => match self.constructor(name) {
                Some(id) if self.program.primitives[id].arity() == 0 => {
                    PatternKind::Constructor(id, Vec::new())
                }
                _ => self.binding(datum, bindings)?,
            },
            (_, Some(("var", [name]))) => self.binding(name, bindings)?,
            (_, Some(("quote", [datum]))) => PatternKind::Equal(quoted(datum)),
            (_, Some(("list", parts))) => PatternKind::List(self.patterns(parts, bindings)?),
            (_, Some(("tuple", parts))) => PatternKind::Tuple(self.patterns(parts, bindings)?),
            (_, Some(("and", parts))) => PatternKind::And(self.patterns(parts, bindings)?),
            (_, Some((keyword @ ("or" | "not"), parts))) => {
                let outer = bindings.forbidden_by.replace(keyword);
                let any = PatternKind::Or(self.patterns(parts, bindings)?);
                bindings.forbidden_by = outer;
                if keyword == "or" { any } else { PatternKind::Not(Box::new(Pattern { kind: any, span })) }
            }
            (_, Some(("?", [test, parts @ ..]))) => {
                let test = Pattern { kind: PatternKind::Satisfies(self.expr(test)?), span: test.span };
                PatternKind::And([test].into_iter().chain(self.patterns(parts, bindings)?).collect())
            }
            (_, Some((name, fields))) => PatternKind::Constructor(
                self.constructor_with(name, fields.len(), span)?,
                self.patterns(fields, bindings)?,
            ),
            (_, None) => {
                return Err(
                    Diagnostic::error(span, "expected a pattern").help("the empty list is `(Nil)` or `'()`")
                );
            }
        };
        Ok(Pattern { kind, span })
    }

    fn binding(&mut self, datum: &Datum<'a>, bindings: &mut Bindings<'a>) -> Expanded<PatternKind<'a>> {
        let name = name_of(datum)?;
        match bindings.forbidden_by {
            None => take(&mut bindings.taken, name, datum.span)?,
            Some("not") => return Ok(PatternKind::And(Vec::new())),
            Some(_) => {
                return Err(Diagnostic::error(datum.span, "a pattern inside `or` cannot bind a name")
                    .help("write `_`"));
            }
        }
        let var = self.new_variable(name, datum.span);
        bindings.names.push((name, var));
        Ok(PatternKind::Bind(var))
    }

    fn constructor(&self, name: &str) -> Option<PrimitiveId> {
        let Some(&Meaning::Primitive(id)) = self.names.get(name) else { return None };
        let action = self.program.primitives[id].action;
        matches!(action, Action::Cons | Action::Null | Action::Variant | Action::Record).then_some(id)
    }

    fn constructor_with(&self, name: &str, fields: usize, span: Span) -> Expanded<PrimitiveId> {
        let Some(id) = self.constructor(name) else {
            return Err(match self.names.contains_key(name) || super::expr::usage(name).is_some() {
                true => Diagnostic::error(span, format!("`{name}` is not a constructor")),
                false => self.unknown(name, span),
            });
        };
        let arity = self.program.primitives[id].arity();
        if arity != fields {
            let error = Diagnostic::error(span, format!("`{name}` has {}", count(arity, "field")));
            return Err(error.label(format!("this has {}", count(fields, "field"))));
        }
        Ok(id)
    }
}
