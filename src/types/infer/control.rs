//! `if`, `match`, `while` and `return`.

use super::*;

impl<'a> Checker<'a> {
    pub(super) fn if_chain(
        &mut self,
        syntax: &'a [ast::Branch],
        otherwise: Option<&'a ast::Block>,
        outer: Option<Expected>,
        span: Span,
    ) -> ExprId {
        let mut expected = if otherwise.is_some() { outer } else { Some(Reason::NoElse.wants(Type::UNIT)) };
        let mut branches = Vec::with_capacity(syntax.len());
        for ast::Branch { condition, body } in syntax {
            let condition = self.check(condition, Reason::Condition.wants(Type::BOOL));
            let body = self.block(body, expected);
            self.agree_with(body, &mut expected, Reason::EarlierBranch);
            branches.push((condition, body));
        }
        let otherwise = otherwise.map(|block| self.block(block, expected));
        if let Some(last) = otherwise {
            self.agree_with(last, &mut expected, Reason::EarlierBranch);
        }
        let ty = expected.map_or(Type::UNIT, |expected| expected.ty);
        self.add(ExprKind::If { branches, otherwise }, ty, span)
    }

    pub(super) fn match_arms(
        &mut self,
        scrutinee: &'a ast::Expr,
        syntax: &'a [ast::Arm],
        mut expected: Option<Expected>,
        span: Span,
    ) -> ExprId {
        let scrutinee = self.infer(scrutinee);
        let mut matched = Reason::Matched(self.span_of(scrutinee)).wants(self.type_of(scrutinee));
        let mut arms = Vec::with_capacity(syntax.len());
        for ast::Arm { pattern, body } in syntax {
            let arm = self.scoped(|checker| {
                let pattern = checker.arm_pattern(pattern, &mut matched);
                Arm { pattern, body: checker.expr(body, expected) }
            });
            self.agree_with(arm.body, &mut expected, Reason::EarlierArm);
            arms.push(arm);
        }
        let ty = expected.map_or_else(|| self.unifier.unknown(), |expected| expected.ty);
        self.add(ExprKind::Match(scrutinee, arms), ty, span)
    }

    /// Where nothing else is expected of them, later branches must agree with this one.
    fn agree_with(
        &mut self,
        mut branch: ExprId,
        expected: &mut Option<Expected>,
        reason: fn(Span) -> Reason,
    ) {
        if let Some(expected) = expected {
            self.doubt_if_broken(branch, expected);
        } else {
            while let ExprKind::Block(_, Some(last)) = self.program.exprs[branch].kind {
                branch = last;
            }
            *expected = Some(reason(self.span_of(branch)).wants(self.type_of(branch)));
        }
    }

    pub(super) fn while_loop(
        &mut self,
        condition: &'a ast::Expr,
        body: &'a ast::Block,
        span: Span,
    ) -> ExprId {
        let condition = self.check(condition, Reason::Condition.wants(Type::BOOL));
        let body = self.block(body, Some(Reason::LoopBody.wants(Type::UNIT)));
        self.add(ExprKind::While { condition, body }, Type::UNIT, span)
    }

    pub(super) fn return_value(&mut self, value: Option<&'a ast::Expr>, span: Span) -> Checked<ExprId> {
        let Some(result) = self.result else {
            self.report(
                Diagnostic::error(span, "`return` outside a function").label("there is nothing to leave"),
            );
            return Err(self.check_anyway(value));
        };
        let value = value.map(|value| self.check(value, result));
        match value {
            None => self.expect(Type::UNIT, span, result)?,
            // The `->` is missing, which one error says.
            Some(value) if matches!(result.reason, Reason::NoResult(_)) && self.is_broken(value) => {
                self.result = Some(result.reason.wants(self.type_of(value)));
            }
            Some(_) => {}
        }
        let ty = self.unifier.unknown();
        Ok(self.add(ExprKind::Return(value), ty, span))
    }
}
