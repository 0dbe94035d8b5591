//! Blocks and their statements.

use super::*;

impl<'a> Checker<'a> {
    pub(super) fn block(&mut self, block: &'a ast::Block, expected: Option<Expected>) -> ExprId {
        self.scoped(|checker| {
            let mut statements = Vec::with_capacity(block.statements.len());
            for (position, syntax) in block.statements.iter().enumerate() {
                let value = match syntax {
                    _ if position + 1 < block.statements.len() => None,
                    ast::Statement::Expr { expr, semicolon }
                        if !(*semicolon && checker.wants_unit(expected)) =>
                    {
                        Some(checker.expr(expr, expected))
                    }
                    ast::Statement::Broken(_, span) => Some(checker.conform(Err(Reported), *span, expected)),
                    _ => None,
                };
                if let Some(value) = value {
                    return checker.add(
                        ExprKind::Block(statements, Some(value)),
                        checker.type_of(value),
                        block.span,
                    );
                }
                checker.names.ahead.push(&block.statements[position + 1..]);
                statements.extend(checker.statement(syntax));
                checker.names.ahead.pop();
            }
            let closing_brace = Span { start: block.span.end - 1, ..block.span };
            let block = checker.add(ExprKind::Block(statements, None), Type::UNIT, block.span);
            checker.conform(Ok(block), closing_brace, expected)
        })
    }

    fn wants_unit(&mut self, expected: Option<Expected>) -> bool {
        expected.is_some_and(|expected| self.kind_of(expected.ty) == Some(TypeKind::Unit))
    }

    fn statement(&mut self, syntax: &'a ast::Statement) -> Checked<Statement> {
        match syntax {
            ast::Statement::Expr { expr, .. } => Ok(Statement::Expr(self.infer(expr))),
            ast::Statement::Let(syntax) => Ok(self.let_statement(syntax)),
            ast::Statement::Function(syntax) => self.local_function(syntax),
            ast::Statement::Broken(broken, span) => {
                let unknown: Vec<_> =
                    broken.may_define.iter().filter(|name| self.names.meaning(name).is_none()).collect();
                for name in broken.defines.iter().chain(unknown) {
                    self.hide_as_broken(name);
                }
                Ok(Statement::Expr(self.error_node(*span)))
            }
        }
    }

    fn let_statement(&mut self, syntax: &'a ast::Let) -> Statement {
        let annotation = syntax.annotation.as_ref();
        let declared = annotation.map(|ty| Reason::Annotation(ty.span).wants(self.annotation(ty)));
        let value = match syntax.pattern.kind {
            // In `let f(x) = x + 1`, the value uses what the wrong pattern binds.
            ast::PatternKind::Error(_) => self.error_node(syntax.value.span),
            _ => self.expr(&syntax.value, declared),
        };
        let ty = declared.map_or(self.type_of(value), |declared| declared.ty);
        let source = annotation.map_or(syntax.value.span, |annotation| annotation.span);
        Statement::Let(
            self.let_pattern(&syntax.pattern, Reason::Matched(source).wants(ty), syntax.mutable),
            value,
        )
    }

    fn local_function(&mut self, syntax: &'a ast::Function) -> Checked<Statement> {
        let name = &syntax.name;
        if let Some(param) = syntax.type_parameters.first() {
            self.hide_as_broken(name);
            let error = Diagnostic::error(param.span, "a function inside another cannot be generic");
            return self.fail(error.help(format!("move `{}` to the top level", name.text)));
        }
        let result = self.unifier.unknown();
        let (ty, lambda) = self.signature(syntax, result, |checker, _| checker.unifier.unknown());
        let local = self.new_local(name, ty, false);
        self.bind(name, local);
        let reason = Reason::Result(syntax.result.as_ref().map_or(name.span, |result| result.span));
        let error_nodes = self.error_nodes;
        let lambda = self.function_body(syntax, lambda, reason);
        let is_declared =
            syntax.result.is_some() && syntax.parameters.iter().all(|it| it.annotation.is_some());
        if self.error_nodes > error_nodes && !is_declared {
            // What was inferred from a wrong body would only mislead.
            self.hide_as_broken(name);
        }
        Ok(Statement::Function(local, lambda))
    }

    /// Completes a function whose signature is known.
    pub(super) fn function_body(
        &mut self,
        syntax: &'a ast::Function,
        lambda: Lambda,
        reason: Reason,
    ) -> Lambda {
        let result = Some(reason.wants(lambda.result));
        let outer = std::mem::replace(&mut self.result, result);
        let body = self.scoped(|checker| {
            for (param, &local) in syntax.parameters.iter().zip(&lambda.params) {
                checker.bind(&param.name, local);
            }
            match &syntax.body {
                ast::Body::Block(block) => checker.block(block, result),
                ast::Body::Intrinsic(name) => checker.intrinsic(name, &lambda),
                ast::Body::Error => checker.conform(Err(Reported), syntax.span.at_end(), result),
            }
        });
        self.result = outer;
        Lambda { body, ..lambda }
    }

    /// The library is trusted to declare an intrinsic with its right type.
    fn intrinsic(&mut self, name: &ast::Name, lambda: &Lambda) -> ExprId {
        let Some(intrinsic) = Intrinsic::named(&name.text) else {
            self.report(Diagnostic::error(name.span, format!("unknown intrinsic `%{}`", name.text)));
            return self.error_node(name.span);
        };
        let read =
            |&param: &LocalId| self.add(ExprKind::Local(param), self.program.locals[param].ty, name.span);
        let arguments = lambda.params.iter().map(read).collect();
        self.add(ExprKind::Intrinsic(intrinsic, arguments), lambda.result, name.span)
    }
}
