//! Expressions: the walk itself, and the forms that need little.

use super::names::Meaning;
use super::*;

impl<'a> Checker<'a> {
    pub(super) fn infer(&mut self, syntax: &'a ast::Expr) -> ExprId {
        self.expr(syntax, None)
    }

    pub(super) fn check(&mut self, syntax: &'a ast::Expr, expected: Expected) -> ExprId {
        self.expr(syntax, Some(expected))
    }

    /// Checks one of several expressions that must agree. Where the type comes from another of
    /// them, that one may be the wrong one, so only the first disagreement is reported.
    pub(super) fn check_alike(&mut self, syntax: &'a ast::Expr, expected: &mut Expected) -> ExprId {
        let expr = self.check(syntax, *expected);
        self.doubt_if_broken(expr, expected);
        expr
    }

    pub(super) fn doubt_if_broken(&mut self, expr: ExprId, expected: &mut Expected) {
        if expected.reason.is_inferred() && self.is_broken(expr) {
            expected.ty = self.type_of(expr);
        }
    }

    /// Looks for errors of their own in the parts of an expression that is wrong.
    pub(super) fn check_anyway(&mut self, parts: impl IntoIterator<Item = &'a ast::Expr>) -> Reported {
        let anything = Reason::Condition.wants(self.unifier.broken());
        for part in parts {
            self.check(part, anything);
        }
        Reported
    }

    pub(super) fn expr(&mut self, syntax: &'a ast::Expr, expected: Option<Expected>) -> ExprId {
        if let ast::ExprKind::Block(block) = &syntax.kind {
            return self.block(block, expected);
        }
        let expr = self.form(syntax, expected);
        self.conform(expr, syntax.span, expected)
    }

    /// The expression if it is right and has the expected type, and otherwise an error node.
    pub(super) fn conform(
        &mut self,
        expr: Checked<ExprId>,
        span: Span,
        expected: Option<Expected>,
    ) -> ExprId {
        let fits = |this: &mut Self, expr| {
            expected.map_or(Ok(()), |expected| this.expect(this.type_of(expr), span, expected)).map(|()| expr)
        };
        expr.and_then(|expr| fits(self, expr)).unwrap_or_else(|Reported| {
            let error = self.error_node(span);
            fits(self, error).unwrap_or(error)
        })
    }

    fn form(&mut self, syntax: &'a ast::Expr, expected: Option<Expected>) -> Checked<ExprId> {
        use ast::ExprKind as Syntax;
        let span = syntax.span;
        self.keep_going(span)?;
        Ok(match &syntax.kind {
            Syntax::Unit => self.add(ExprKind::Unit, Type::UNIT, span),
            Syntax::Bool(value) => self.add(ExprKind::Bool(*value), Type::BOOL, span),
            Syntax::Int(value) => self.add(ExprKind::Int(*value), Type::INT, span),
            Syntax::Double(value) => self.add(ExprKind::Double(*value), Type::DOUBLE, span),
            Syntax::String(text) => {
                let ty = self.unifier.known(TypeKind::Array(Type::INT));
                self.add(ExprKind::Text(text.clone()), ty, span)
            }
            Syntax::Path(path) if path.owner.is_some() => self.variant(path, &[], expected, span)?,
            Syntax::Path(path) => self.name(path, expected, span)?,
            Syntax::Tuple(parts) => self.tuple(parts, expected, span),
            Syntax::Array(elements) => self.array(elements, expected, span),
            Syntax::Struct { name, fields } => self.struct_literal(name, fields, expected, span)?,
            Syntax::Unary { operator, operand } => self.unary(*operator, operand, span),
            Syntax::Binary { first, rest } => self.binary(first, rest, span),
            Syntax::Call { callee, arguments } => self.call(callee, arguments, expected, span)?,
            Syntax::Index { array, index } => {
                let (array, index, element) = self.element(array, index);
                self.add(ExprKind::Index { array, index }, element, span)
            }
            Syntax::Field { record, field } => self.field(record, field, span)?,
            Syntax::Assign { target, value } => self.assign(target, value, span)?,
            Syntax::Block(block) => self.block(block, expected),
            Syntax::If { branches, otherwise } => self.if_chain(branches, otherwise.as_ref(), expected, span),
            Syntax::While { condition, body } => self.while_loop(condition, body, span),
            Syntax::Match { scrutinee, arms } => self.match_arms(scrutinee, arms, expected, span),
            Syntax::Return(value) => self.return_value(value.as_deref(), span)?,
            Syntax::Error => return Err(Reported),
        })
    }

    fn tuple(&mut self, syntax: &'a [ast::Expr], expected: Option<Expected>, span: Span) -> ExprId {
        let wanted = match expected.map(|expected| self.unifier.head(expected.ty)) {
            Some(Head::Known(TypeKind::Tuple(types))) if types.len() == syntax.len() => types,
            Some(Head::Broken) => vec![self.unifier.broken(); syntax.len()],
            _ => Vec::new(),
        };
        let part = |(position, part)| {
            let wanted = expected.zip(wanted.get(position)).map(|(whole, &ty)| whole.part(ty));
            self.expr(part, wanted)
        };
        let parts: Vec<_> = syntax.iter().enumerate().map(part).collect();
        let ty = self.unifier.known(TypeKind::Tuple(parts.iter().map(|&part| self.type_of(part)).collect()));
        self.add(ExprKind::Tuple(parts), ty, span)
    }

    fn array(&mut self, syntax: &'a [ast::Expr], expected: Option<Expected>, span: Span) -> ExprId {
        let mut element = expected.and_then(|expected| self.element_wanted(expected));
        let mut elements = Vec::with_capacity(syntax.len());
        for syntax in syntax {
            elements.push(match &mut element {
                Some(element) => self.check_alike(syntax, element),
                None => {
                    let first = self.infer(syntax);
                    element = Some(Reason::FirstElement(syntax.span).wants(self.type_of(first)));
                    first
                }
            });
        }
        let element = element.map_or_else(|| self.unifier.unknown(), |element| element.ty);
        let ty = self.unifier.known(TypeKind::Array(element));
        self.add(ExprKind::Array(elements), ty, span)
    }

    /// What is expected of the elements of an array, if that is known.
    pub(super) fn element_wanted(&mut self, array: Expected) -> Option<Expected> {
        match self.unifier.head(array.ty) {
            Head::Known(TypeKind::Array(ty)) if !self.unifier.is_unknown(ty) => Some(array.part(ty)),
            Head::Broken => Some(array),
            _ => None,
        }
    }

    /// The two parts of `array[index]`, and the element's type.
    fn element(&mut self, array: &'a ast::Expr, index: &'a ast::Expr) -> (ExprId, ExprId, Type) {
        let array = self.infer(array);
        match self.element_type(array) {
            Ok(element) => (array, self.check(index, Reason::Index.wants(Type::INT)), element),
            Err(Reported) => {
                self.check_anyway([index]);
                let error = self.error_node(index.span);
                (array, error, self.type_of(error))
            }
        }
    }

    fn element_type(&mut self, array: ExprId) -> Checked<Type> {
        let Expr { ty, span, .. } = self.program.exprs[array];
        match self.unifier.head(ty) {
            Head::Known(TypeKind::Array(element)) => Ok(element),
            Head::Broken => Err(Reported),
            Head::Unknown => {
                let element = self.unifier.unknown();
                let array = self.unifier.known(TypeKind::Array(element));
                self.settle(ty, array, span).map(|()| element)
            }
            Head::Known(kind) => {
                let error = self.wrong_type(ty, span, "only an array can be indexed".into());
                self.fail(match kind {
                    TypeKind::Tuple(_) => error.help("take a tuple apart with `let (a, b) = …;`"),
                    TypeKind::Function(..) => error.help("call a function with `(…)`"),
                    _ => error,
                })
            }
        }
    }

    fn assign(&mut self, target: &'a ast::Expr, value: &'a ast::Expr, span: Span) -> Checked<ExprId> {
        let kind = match &target.kind {
            ast::ExprKind::Index { array, index } => {
                let (array, index, element) = self.element(array, index);
                let value = self.check(value, Reason::Assigned(target.span).wants(element));
                ExprKind::SetIndex { array, index, value }
            }
            ast::ExprKind::Field { record, field } => return self.set_field(record, field, value, span),
            ast::ExprKind::Path(path) => {
                let local = self.variable(&path.name).map_err(|Reported| self.check_anyway([value]))?;
                let Local { ty, span, .. } = self.program.locals[local];
                ExprKind::SetLocal(local, self.check(value, Reason::Assigned(span).wants(ty)))
            }
            _ => unreachable!("the parser allows no other target"),
        };
        Ok(self.add(kind, Type::UNIT, span))
    }

    /// The `let mut` that an assignment names.
    fn variable(&mut self, name: &'a ast::Name) -> Checked<LocalId> {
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
            Some(Meaning::Broken) => return Err(Reported),
            None => {
                let help = format!("declare a variable with `let mut {text} = …;`");
                return Err(self.report_unknown(name, self.unknown_name(name, false).help(help)));
            }
        };
        self.fail(error)
    }
}
