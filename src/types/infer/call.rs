//! Calls, and what is written like one: `Array::make` and variants with fields.

use super::names::Meaning;
use super::*;

impl<'a> Checker<'a> {
    pub(super) fn call(
        &mut self,
        callee: &'a ast::Expr,
        arguments: &'a [ast::Expr],
        expected: Option<Expected>,
        span: Span,
    ) -> Checked<ExprId> {
        if let ast::ExprKind::Path(path @ ast::Path { owner, name }) = &callee.kind {
            match (owner, self.names.meaning(name)) {
                (Some(owner), _) if owner.text == "Array" && name.text == "make" => {
                    return self.make_array(arguments, expected, span);
                }
                (Some(_), _) | (_, Some(Meaning::Variant)) => {
                    return self.variant(path, arguments, expected, span);
                }
                (None, None) if !self.externs => {
                    self.report_unknown(name, self.unknown_name(name, true));
                    return Err(self.check_anyway(arguments));
                }
                (None, _) => {}
            }
        }
        let callee = self.infer(callee);
        let (params, result) =
            self.callable(callee, arguments.len(), span).map_err(|Reported| self.check_anyway(arguments))?;
        let is_generic =
            matches!(&self.program.exprs[callee].kind, ExprKind::Function(_, types) if !types.is_empty());
        if is_generic {
            self.anticipate(result, expected, span);
        }
        let argument = |(position, (argument, ty))| {
            self.check(argument, Reason::Argument(self.parameter_span(callee, position)).wants(ty))
        };
        let arguments: Vec<_> = arguments.iter().zip(params).enumerate().map(argument).collect();
        if is_generic || matches!(self.program.exprs[callee].kind, ExprKind::Local(_)) {
            self.all_sound(arguments.iter().copied())?;
        }
        Ok(self.add(ExprKind::Call(callee, arguments), result, span))
    }

    /// The types of a callee's parameters and result.
    fn callable(&mut self, callee: ExprId, arity: usize, call: Span) -> Checked<(Vec<Type>, Type)> {
        let Expr { ty, span, .. } = self.program.exprs[callee];
        match self.unifier.head(ty) {
            Head::Known(TypeKind::Function(params, result)) if params.len() == arity => Ok((params, result)),
            Head::Known(TypeKind::Function(params, _)) => {
                let error = self.wrong_argument_count(callee, params.len(), arity, call);
                self.fail(error)
            }
            Head::Broken => Err(Reported),
            Head::Unknown => {
                let (params, result) = (self.unknowns(arity), self.unifier.unknown());
                let function = self.unifier.known(TypeKind::Function(params.clone(), result));
                self.settle(ty, function, span)?;
                Ok((params, result))
            }
            Head::Known(kind) => {
                let mut error = self.wrong_type(ty, span, "only a function can be called".into());
                if let Some(definition) = self.definition(callee) {
                    error = error.secondary(definition, "defined here");
                }
                self.fail(match kind {
                    TypeKind::Array(_) => error.help("index an array with `[…]`"),
                    _ => error,
                })
            }
        }
    }

    fn definition(&self, expr: ExprId) -> Option<Span> {
        match self.program.exprs[expr].kind {
            ExprKind::Local(local) => Some(self.program.locals[local].span),
            ExprKind::Global(global) => Some(self.program.globals[global].span),
            ExprKind::Function(function, _) => Some(self.program.functions[function].span),
            _ => None,
        }
    }

    fn parameter_span(&self, callee: ExprId, position: usize) -> Span {
        match self.program.exprs[callee].kind {
            ExprKind::Function(id, _) => {
                self.program.locals[self.program.functions[id].lambda.params[position]].span
            }
            _ => self.span_of(callee),
        }
    }

    fn wrong_argument_count(
        &mut self,
        callee: ExprId,
        wanted: usize,
        given: usize,
        span: Span,
    ) -> Diagnostic {
        let ty = self.show(self.type_of(callee));
        let error = argument_count("this function", wanted, given, span);
        match self.definition(callee) {
            Some(definition) => error.secondary(definition, format!("this is {ty}")),
            None => error.note(format!("its type is {ty}")),
        }
    }

    fn make_array(
        &mut self,
        arguments: &'a [ast::Expr],
        expected: Option<Expected>,
        span: Span,
    ) -> Checked<ExprId> {
        let [length, element] = arguments else {
            let error = argument_count("`Array::make`", 2, arguments.len(), span);
            self.report(error.help("write `Array::make(length, element)`"));
            return Err(self.check_anyway(arguments));
        };
        let length = self.check(length, Reason::Length.wants(Type::INT));
        let wanted = expected.and_then(|array| self.element_wanted(array));
        let element = self.expr(element, wanted);
        let ty = self.unifier.known(TypeKind::Array(self.type_of(element)));
        Ok(self.add(ExprKind::MakeArray { length, element }, ty, span))
    }
}

fn argument_count(callee: &str, wanted: usize, given: usize, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("{callee} takes {}", show::count(wanted, "argument")))
        .label(format!("this call has {}", show::count(given, "argument")))
}
