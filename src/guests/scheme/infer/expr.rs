//! The types of expressions and patterns.

use super::*;
use crate::types::count;

impl<'a> Checker<'a> {
    pub(super) fn infer(&mut self, expr: &'a Expr<'a>) -> Checked<Type> {
        let ty = self.unifier.unknown();
        self.check(expr, ty.into()).map(|()| ty)
    }

    pub(super) fn check(&mut self, expr: &'a Expr<'a>, expected: Expected) -> Checked<()> {
        let span = expr.span;
        if self.unifier.is_exhausted() {
            return Err(too_large(span));
        }
        let found = match &expr.form {
            Form::Unit => self.basic(Basic::Unit),
            Form::Literal(literal) => self.basic(match literal {
                Literal::Bool(_) => Basic::Bool,
                Literal::Integer(_) | Literal::Fraction(..) | Literal::Float(_) => Basic::Number,
                Literal::Char(_) => Basic::Char,
                Literal::String(_) => Basic::String,
            }),
            Form::Symbol(_) => self.basic(Basic::Symbol),
            Form::Quoted(data) => return self.check(data, expected),
            Form::Variable(var) => self.variable(*var),
            Form::Primitive(id) => self.primitive(*id),
            Form::List(elements) => {
                let element = self.unifier.unknown();
                elements.iter().try_for_each(|each| self.check(each, element.into()))?;
                self.list_of(element)
            }
            Form::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.infer(part)).collect::<Checked<_>>()?;
                self.unifier.known(TypeKind::Tuple(parts))
            }
            Form::Lambda(params, body) => return self.lambda(params, body, span, expected),
            Form::Annotated(annotation, inner) => {
                let ty = self.written(&annotation.ty, &mut TypeVariables::default());
                self.check(inner, because(annotation.span, "this asks for", ty)).map(|()| ty)?
            }
            Form::Call(callee, arguments) => self.call(callee, arguments, span)?,
            Form::If(branches, otherwise) => {
                for (test, body) in branches {
                    self.test(test)?;
                    self.check(body, expected)?;
                }
                return otherwise.iter().try_for_each(|body| self.check(body, expected));
            }
            Form::And(tests) | Form::Or(tests) => {
                tests.iter().try_for_each(|test| self.test(test))?;
                self.basic(Basic::Bool)
            }
            Form::Set(var, value) => {
                let ty = self.variable(*var);
                self.check(value, ty.into())?;
                self.basic(Basic::Unit)
            }
            Form::Begin(steps) => {
                let (last, earlier) = steps.split_last().expect("an empty `begin` is Unit");
                earlier.iter().try_for_each(|step| self.infer(step).map(drop))?;
                return self.check(last, expected);
            }
            Form::Body(items) => return self.body(items, expected),
            Form::Match(value, clauses) => {
                self.matches.push((Span { end: value.span.end, ..span }, clauses));
                let matched = because(value.span, "this is", self.infer(value)?);
                for (pattern, body) in clauses {
                    self.pattern(pattern, matched)?;
                    self.check(body, expected)?;
                }
                return Ok(());
            }
        };
        self.expect(found, span, expected)
    }

    fn test(&mut self, test: &'a Expr<'a>) -> Checked<()> {
        let bool = self.basic(Basic::Bool);
        self.check(test, bool.into())
    }

    fn variable(&mut self, var: Var) -> Type {
        let scheme = self.variables[var].as_ref().expect("a definition is checked before what needs it");
        self.unifier.refresh(scheme.ty, &scheme.generalised)
    }

    /// The types of this many parameters, where none is one of type Unit.
    fn parameters(&mut self, count: usize) -> Vec<Type> {
        if count == 0 { vec![self.basic(Basic::Unit)] } else { self.unknowns(count) }
    }

    fn lambda(&mut self, params: &[Var], body: &'a Expr<'a>, span: Span, expected: Expected) -> Checked<()> {
        let (types, result) = match self.unifier.head(expected.ty) {
            Head::Known(TypeKind::Function(types, result)) if types.len() == params.len() => (types, result),
            _ => {
                let (types, result) = (self.parameters(params.len()), self.unifier.unknown());
                let ty = self.unifier.known(TypeKind::Function(types.clone(), result));
                self.expect(ty, span, expected).map(|()| (types, result))?
            }
        };
        for (&param, ty) in params.iter().zip(types) {
            self.variables[param] = Some(ty.into());
        }
        let because = expected.because.map(|(place, _)| (place, "by this, the function gives"));
        self.check(body, Expected { ty: result, because })
    }

    fn call(&mut self, callee: &'a Expr<'a>, arguments: &'a [Expr<'a>], span: Span) -> Checked<Type> {
        let ty = self.infer(callee)?;
        let (params, result) = match self.unifier.head(ty) {
            Head::Known(TypeKind::Function(params, result)) => (params, result),
            Head::Known(_) => {
                let shown = Printer::for_error(self.program, &mut self.unifier).ty(ty);
                return Err(Diagnostic::error(callee.span, "only a function can be called")
                    .label(format!("this is {shown}")));
            }
            Head::Unknown | Head::Broken => {
                let (params, result) = (self.parameters(arguments.len()), self.unifier.unknown());
                let shape = self.unifier.known(TypeKind::Function(params.clone(), result));
                self.expect(shape, callee.span, ty.into()).map(|()| (params, result))?
            }
        };
        let unit = TypeKind::Enum(Basic::Unit.name(), Vec::new());
        let takes_none = params.len() == 1 && self.unifier.head(params[0]).known() == Some(unit);
        if params.len() != arguments.len() && !(takes_none && arguments.is_empty()) {
            let wanted = count(if takes_none { 0 } else { params.len() }, "argument");
            let shown = Printer::for_error(self.program, &mut self.unifier).ty(ty);
            return Err(Diagnostic::error(span, format!("this function takes {wanted}"))
                .label(format!("this call has {}", count(arguments.len(), "argument")))
                .note(format!("its type is {shown}")));
        }
        for (argument, param) in arguments.iter().zip(params) {
            self.check(argument, because(callee.span, "this takes", param))?;
        }
        Ok(result)
    }

    fn pattern(&mut self, pattern: &'a Pattern<'a>, matched: Expected) -> Checked<()> {
        let (whole, parts, types) = match &pattern.kind {
            PatternKind::Bind(var) => {
                self.variables[*var] = Some(matched.ty.into());
                return Ok(());
            }
            PatternKind::Equal(value) => return self.check(value, matched),
            PatternKind::And(parts) | PatternKind::Or(parts) => {
                return parts.iter().try_for_each(|part| self.pattern(part, matched));
            }
            PatternKind::Not(inner) => return self.pattern(inner, matched),
            PatternKind::Satisfies(test) => {
                let predicate = TypeKind::Function(vec![matched.ty], self.basic(Basic::Bool));
                let predicate = self.unifier.known(predicate);
                return self.check(test, predicate.into());
            }
            PatternKind::List(parts) => {
                let element = self.unifier.unknown();
                (self.list_of(element), parts, vec![element; parts.len()])
            }
            PatternKind::Tuple(parts) => {
                let types = self.unknowns(parts.len());
                (self.unifier.known(TypeKind::Tuple(types.clone())), parts, types)
            }
            PatternKind::Constructor(id, parts) => {
                let ty = self.primitive(*id);
                match self.unifier.head(ty) {
                    Head::Known(TypeKind::Function(fields, whole)) => (whole, parts, fields),
                    _ => (ty, parts, Vec::new()),
                }
            }
        };
        self.expect(whole, pattern.span, matched)?;
        parts.iter().zip(types).try_for_each(|(part, ty)| self.pattern(part, ty.into()))
    }
}
