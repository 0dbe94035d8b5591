//! Expressions: the walk itself, and the forms that need little.

use super::names::Meaning;
use super::*;

impl<'a> Checker<'a> {
    pub(super) fn infer(&mut self, syntax: &'a ast::Expr) -> Checked<ExprId> {
        self.expr(syntax, None)
    }

    pub(super) fn check(&mut self, syntax: &'a ast::Expr, expected: Expected) -> Checked<ExprId> {
        self.expr(syntax, Some(expected))
    }

    pub(super) fn infer_all(&mut self, list: &'a [ast::Expr]) -> Checked<Vec<ExprId>> {
        list.iter().map(|syntax| self.infer(syntax)).collect()
    }

    pub(super) fn expr(&mut self, syntax: &'a ast::Expr, expected: Option<Expected>) -> Checked<ExprId> {
        use ast::ExprKind as Syntax;
        let span = syntax.span;
        self.keep_going(span)?;
        let expr = match &syntax.kind {
            Syntax::Unit => self.add(ExprKind::Unit, Type::UNIT, span),
            Syntax::Bool(value) => self.add(ExprKind::Bool(*value), Type::BOOL, span),
            Syntax::Int(value) => self.add(ExprKind::Int(*value), Type::INT, span),
            Syntax::Double(value) => self.add(ExprKind::Double(*value), Type::DOUBLE, span),
            Syntax::Path(path) if path.owner.is_some() => self.variant(path, None, span)?,
            Syntax::Path(path) => self.name(path, span)?,
            Syntax::Tuple(parts) => self.tuple(parts, span)?,
            Syntax::Array(elements) => self.array(elements, expected, span)?,
            Syntax::Struct { name, fields } => self.struct_literal(name, fields, span)?,
            Syntax::Unary { operator, operand } => self.unary(*operator, operand, span)?,
            Syntax::Binary { first, rest } => self.binary(first, rest, span)?,
            Syntax::Call { callee, arguments } => self.call(callee, arguments, span)?,
            Syntax::Index { array, index } => {
                let (array, index, element) = self.element(array, index)?;
                self.add(ExprKind::Index { array, index }, element, span)
            }
            Syntax::Field { record, field } => self.field(record, field, span)?,
            Syntax::Assign { target, value } => self.assign(target, value, span)?,
            Syntax::Block(block) => return self.block(block, expected),
            Syntax::If { branches, otherwise } => {
                self.if_chain(branches, otherwise.as_ref(), expected, span)?
            }
            Syntax::While { condition, body } => self.while_loop(condition, body, span)?,
            Syntax::Match { scrutinee, arms } => self.match_arms(scrutinee, arms, expected, span)?,
            Syntax::Return(value) => self.return_value(value.as_deref(), span)?,
        };
        if let Some(expected) = expected {
            self.expect(self.type_of(expr), span, expected)?;
        }
        Ok(expr)
    }

    fn tuple(&mut self, parts: &'a [ast::Expr], span: Span) -> Checked<ExprId> {
        let parts = self.infer_all(parts)?;
        let ty = self.unifier.known(TypeKind::Tuple(parts.iter().map(|&part| self.type_of(part)).collect()));
        Ok(self.add(ExprKind::Tuple(parts), ty, span))
    }

    fn array(&mut self, syntax: &'a [ast::Expr], expected: Option<Expected>, span: Span) -> Checked<ExprId> {
        let mut element = expected.and_then(|expected| match self.kind_of(expected.ty)? {
            TypeKind::Array(ty) if !self.unifier.is_unknown(ty) => Some(expected.reason.wants(ty)),
            _ => None,
        });
        let mut elements = Vec::with_capacity(syntax.len());
        for syntax in syntax {
            let expr = self.expr(syntax, element)?;
            element.get_or_insert(Reason::FirstElement(syntax.span).wants(self.type_of(expr)));
            elements.push(expr);
        }
        let element = element.map_or_else(|| self.unifier.unknown(), |element| element.ty);
        let ty = self.unifier.known(TypeKind::Array(element));
        Ok(self.add(ExprKind::Array(elements), ty, span))
    }

    /// The two parts of `array[index]`, and the element's type.
    fn element(&mut self, array: &'a ast::Expr, index: &'a ast::Expr) -> Checked<(ExprId, ExprId, Type)> {
        let (span, array) = (array.span, self.infer(array)?);
        let ty = self.type_of(array);
        let element = match self.unifier.shape(ty) {
            Shape::Known(TypeKind::Array(element)) => element,
            Shape::Broken => ty,
            Shape::Unknown => {
                let element = self.unifier.unknown();
                let shape = self.unifier.known(TypeKind::Array(element));
                self.settle(ty, shape, span)?;
                element
            }
            Shape::Known(kind) => {
                let error = self.wrong_type(ty, span, "only an array can be indexed".into());
                return self.fail(match kind {
                    TypeKind::Tuple(_) => error.help("take a tuple apart with `let (a, b) = …;`"),
                    TypeKind::Function(..) => error.help("call a function with `(…)`"),
                    _ => error,
                });
            }
        };
        Ok((array, self.check(index, Reason::Index.wants(Type::INT))?, element))
    }

    fn assign(&mut self, target: &'a ast::Expr, value: &'a ast::Expr, span: Span) -> Checked<ExprId> {
        let place = Reason::Assigned(target.span);
        let kind = match &target.kind {
            ast::ExprKind::Index { array, index } => {
                let (array, index, element) = self.element(array, index)?;
                ExprKind::SetIndex { array, index, value: self.check(value, place.wants(element))? }
            }
            ast::ExprKind::Field { record, field } => return self.set_field(record, field, value, span),
            ast::ExprKind::Path(path) => {
                let local = self.variable(&path.name)?;
                let Local { ty, span, .. } = self.program.locals[local];
                ExprKind::SetLocal(local, self.check(value, Reason::Assigned(span).wants(ty))?)
            }
            _ => unreachable!("the parser allows no other target"),
        };
        Ok(self.add(kind, Type::UNIT, span))
    }

    /// The `let mut` that an assignment names.
    fn variable(&mut self, name: &ast::Name) -> Checked<LocalId> {
        let text = &name.text;
        let error = Diagnostic::error(name.span, format!("cannot assign to `{text}`"));
        let error = match self.names.meaning(name) {
            Some(Meaning::Local(local)) if self.program.locals[local].mutable => return Ok(local),
            Some(Meaning::Local(local)) => {
                let span = self.program.locals[local].span;
                let declared_by_let = self.program.patterns.values().any(|pattern| pattern.span == span);
                error.label("it is not mutable").secondary(span, "defined here").help(if declared_by_let {
                    format!("declare it with `let mut {text}`")
                } else {
                    format!("make a mutable copy with `let mut {text} = {text};`")
                })
            }
            Some(Meaning::Item(Item::Global(global))) => error
                .label("a top-level `let` never changes")
                .secondary(self.program.globals[global].span, "defined here")
                .help(format!("keep the value in an array of one element, and assign to `{text}[0]`")),
            Some(Meaning::Item(_) | Meaning::Builtin(_)) => error.label("this is a function"),
            Some(Meaning::Variant) => error.label("this is a variant"),
            None => {
                self.unknown_name(name, false).help(format!("declare a variable with `let mut {text} = …;`"))
            }
        };
        self.fail(error)
    }
}
