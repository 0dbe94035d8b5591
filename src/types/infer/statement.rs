//! Blocks and their statements.

use super::*;

impl<'a> Checker<'a> {
    pub(super) fn block(&mut self, block: &'a ast::Block, expected: Option<Expected>) -> Checked<ExprId> {
        self.scoped(|checker| {
            let mut statements = Vec::with_capacity(block.statements.len());
            for (position, syntax) in block.statements.iter().enumerate() {
                if let ast::Statement::Expr { expr, semicolon } = syntax
                    && position + 1 == block.statements.len()
                    && !(*semicolon && checker.wants_unit(expected))
                {
                    let value = checker.expr(expr, expected)?;
                    let ty = checker.type_of(value);
                    return Ok(checker.add(ExprKind::Block(statements, Some(value)), ty, block.span));
                }
                checker.names.ahead.push(&block.statements[position + 1..]);
                statements.extend(checker.statement(syntax));
                checker.names.ahead.pop();
            }
            let closing_brace = Span { start: block.span.end - 1, ..block.span };
            let block = checker.add(ExprKind::Block(statements, None), Type::UNIT, block.span);
            if let Some(expected) = expected {
                checker.expect(Type::UNIT, closing_brace, expected)?;
            }
            Ok(block)
        })
    }

    fn wants_unit(&mut self, expected: Option<Expected>) -> bool {
        expected.is_some_and(|expected| self.kind_of(expected.ty) == Some(TypeKind::Unit))
    }

    fn statement(&mut self, syntax: &'a ast::Statement) -> Checked<Statement> {
        match syntax {
            ast::Statement::Expr { expr, .. } => Ok(Statement::Expr(self.infer(expr)?)),
            ast::Statement::Let(syntax) => self.let_statement(syntax),
            ast::Statement::Function(syntax) => self.local_function(syntax),
        }
    }

    fn let_statement(&mut self, syntax: &'a ast::Let) -> Checked<Statement> {
        let annotation = syntax.annotation.as_ref();
        let declared = annotation.map(|ty| Reason::Annotation(ty.span).wants(self.annotation(ty)));
        let value = self.expr(&syntax.value, declared);
        let ty = match (declared, &value) {
            (Some(declared), _) => declared.ty,
            (None, Ok(value)) => self.type_of(*value),
            (None, Err(Reported)) => self.unifier.broken(),
        };
        let source = annotation.map_or(syntax.value.span, |annotation| annotation.span);
        let pattern = self.let_pattern(&syntax.pattern, Reason::Matched(source).wants(ty), syntax.mutable);
        Ok(Statement::Let(pattern?, value?))
    }

    fn local_function(&mut self, syntax: &'a ast::Function) -> Checked<Statement> {
        let name = &syntax.name;
        if let Some(param) = syntax.type_parameters.first() {
            self.bind_broken(name);
            let error = Diagnostic::error(param.span, "a function inside another cannot be generic");
            return self.fail(error.help(format!("move `{}` to the top level", name.text)));
        }
        let result = self.unifier.unknown();
        let (ty, lambda) = self.signature(syntax, result, |checker, _| checker.unifier.unknown());
        let local = self.new_local(name, ty, false);
        self.bind(name, local);
        let reason = Reason::Result(syntax.result.as_ref().map_or(name.span, |result| result.span));
        let lambda = self.function_body(syntax, lambda, reason);
        if lambda.is_err() {
            self.bind_broken(name);
        }
        Ok(Statement::Function(local, lambda?))
    }

    /// Completes a function whose signature is known.
    pub(super) fn function_body(
        &mut self,
        syntax: &'a ast::Function,
        lambda: Lambda,
        reason: Reason,
    ) -> Checked<Lambda> {
        let result = Some(reason.wants(lambda.result));
        let outer = std::mem::replace(&mut self.result, result);
        let body = self.scoped(|checker| {
            for (param, &local) in syntax.parameters.iter().zip(&lambda.params) {
                checker.bind(&param.name, local);
            }
            checker.block(&syntax.body, result)
        });
        self.result = outer;
        Ok(Lambda { body: body?, ..lambda })
    }
}
