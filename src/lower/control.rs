//! Blocks, branches and loops. Each branch is told where its value goes, so nested branches share
//! one join, a call whose value is returned is a tail call, and a condition is only jumps.
//!
//! This follows Dybvig, Hieb and Butler, "Destination-Driven Code Generation" (1990).

use super::builder::{Builder, Flow, Outcome};
use super::frame::Destination;
use crate::ir::{self, Exit, Goto, Kind, Label, Operand, Operands, Values};
use crate::types::typed::{ExprId, ExprKind, LocalId, Statement};

impl Builder<'_, '_> {
    /// Evaluates an expression and leaves for the destination.
    pub fn deliver(&mut self, id: ExprId, to: &Destination) -> Flow<Exit> {
        let expr = &self.program.exprs[id];
        self.inside(id, |this| match &expr.kind {
            ExprKind::Block(statements, last) => this.deliver_block(statements, *last, to),
            ExprKind::If { branches, otherwise } => {
                for &(condition, body) in branches {
                    this.branch(condition, |this| this.deliver(body, to))?;
                }
                this.deliver_or_unit(*otherwise, to)
            }
            ExprKind::Match(subject, arms) => this.deliver_match(*subject, arms, to),
            ExprKind::And(operands) => this.short_circuit(operands, false, to),
            ExprKind::Or(operands) => this.short_circuit(operands, true, to),
            ExprKind::Call(callee, arguments) if let Some(function) = this.inline_function(*callee) => {
                this.expand(function, *callee, arguments, to)
            }
            ExprKind::Call(callee, arguments)
                if matches!(to, Destination::Return)
                    && !this.needs_callers_frame(*callee)
                    && this.failure(*callee, arguments).is_none()
                    && this.represent(expr.ty).as_slice() == this.function.results =>
            {
                this.tail_call(*callee, arguments)
            }
            _ => {
                let value = this.value(id)?;
                Ok(this.jump(to, value))
            }
        })
    }

    fn deliver_or_unit(&mut self, expr: Option<ExprId>, to: &Destination) -> Flow<Exit> {
        match expr {
            Some(expr) => self.deliver(expr, to),
            None => Ok(self.jump(to, None)),
        }
    }

    pub fn leave_function(&mut self, value: Option<ExprId>) -> Flow<Exit> {
        self.deliver_or_unit(value, &self.frame.returns_to.clone())
    }

    fn jump(&mut self, to: &Destination, value: Outcome) -> Exit {
        match to {
            Destination::Return => {
                self.exit(Goto::Return, value.filter(|_| !self.function.results.is_empty()))
            }
            Destination::Break { label, wants_value, carried } => {
                self.broken.insert(*label);
                let args = value.filter(|_| *wants_value).into_iter().chain(self.current(carried));
                self.exit(Goto::Break(*label), args)
            }
        }
    }

    pub fn block(&mut self, statements: &[Statement], last: Option<ExprId>) -> Flow<Outcome> {
        if self.ends_in_bare_return(statements, last).is_some() {
            return Err(self.deliver_block(statements, last, &self.frame.returns_to.clone())?);
        }
        self.statements(statements)?;
        last.map_or(Ok(None), |last| self.value(last))
    }

    /// In `f(); ()` and `f(); return`, as in `f();`, nothing is left to do after the call.
    fn deliver_block(
        &mut self,
        statements: &[Statement],
        last: Option<ExprId>,
        to: &Destination,
    ) -> Flow<Exit> {
        if let Some(before) = self.ends_in_bare_return(statements, last) {
            return self.deliver_block(before, None, &self.frame.returns_to.clone());
        }
        match statements {
            [before @ .., Statement::Expr(expr)] if self.is_plain_unit(last) => {
                self.statements(before)?;
                self.deliver(*expr, to)
            }
            _ => {
                self.statements(statements)?;
                self.deliver_or_unit(last, to)
            }
        }
    }

    /// The statements before the `return` that ends a block, if one does and it gives nothing.
    fn ends_in_bare_return<'s>(
        &self,
        statements: &'s [Statement],
        last: Option<ExprId>,
    ) -> Option<&'s [Statement]> {
        let (before, end) = match (statements, last) {
            (_, Some(end)) => (statements, end),
            ([before @ .., Statement::Expr(end)], None) => (before, *end),
            _ => return None,
        };
        matches!(self.program.exprs[end].kind, ExprKind::Return(value) if self.is_plain_unit(value))
            .then_some(before)
    }

    fn is_plain_unit(&self, expr: Option<ExprId>) -> bool {
        expr.is_none_or(|expr| matches!(self.program.exprs[expr].kind, ExprKind::Unit))
    }

    fn statements(&mut self, statements: &[Statement]) -> Flow {
        for statement in statements {
            match *statement {
                Statement::Let(pattern, value) => {
                    let value = self.value(value)?;
                    self.bind(pattern, value);
                }
                Statement::Function(name, _) => self.define_function(name),
                Statement::Functions(ref group) => self.define_function(group[0].0),
                Statement::Expr(expr) => _ = self.value(expr)?,
            }
        }
        Ok(())
    }

    /// The first operand that equals `decisive` settles the answer.
    fn short_circuit(&mut self, operands: &[ExprId], decisive: bool, to: &Destination) -> Flow<Exit> {
        let (&last, before) = operands.split_last().expect("an operator has operands");
        for &operand in before {
            self.jump_if(operand, decisive, to, Some(Operand::Int(decisive.into())))?;
        }
        self.deliver(last, to)
    }

    /// Leaves through `taken` if the condition holds, and otherwise goes on.
    fn branch(&mut self, condition: ExprId, taken: impl FnOnce(&mut Self) -> Flow<Exit>) -> Flow {
        let (core, _) = self.without_negations(condition, true);
        if let ExprKind::And(_) | ExprKind::Or(_) = self.program.exprs[core].kind {
            self.join(core, None, |this, untaken| {
                this.jump_if(condition, false, untaken, None)?;
                taken(this)
            })?;
        } else {
            let condition = self.operand(condition)?;
            self.leave_if(condition, taken);
        }
        Ok(())
    }

    /// Takes `value` to the destination if the condition equals `sense`, and otherwise goes on.
    fn jump_if(&mut self, condition: ExprId, sense: bool, to: &Destination, value: Outcome) -> Flow {
        let (condition, sense) = self.without_negations(condition, sense);
        match (&self.program.exprs[condition].kind, sense) {
            (ExprKind::And(operands), false) | (ExprKind::Or(operands), true) => {
                operands.iter().try_for_each(|&operand| self.jump_if(operand, sense, to, value))?;
            }
            (ExprKind::And(_) | ExprKind::Or(_), _) => {
                self.join(condition, None, |this, stay| {
                    this.jump_if(condition, !sense, stay, None)?;
                    Ok(this.jump(to, value))
                })?;
            }
            _ => {
                let truth = self.operand(condition)?;
                let test = if sense { truth } else { self.not(truth) };
                self.leave_if(test, |this| Ok(this.jump(to, value)));
            }
        }
        Ok(())
    }

    fn without_negations(&self, mut condition: ExprId, mut sense: bool) -> (ExprId, bool) {
        while let ExprKind::Not(operand) = self.program.exprs[condition].kind {
            (condition, sense) = (operand, !sense);
        }
        (condition, sense)
    }

    /// A block in which the paths through a branching expression meet again.
    pub fn join(
        &mut self,
        expr: ExprId,
        ty: Option<ir::Type>,
        build: impl FnOnce(&mut Self, &Destination) -> Flow<Exit>,
    ) -> Flow<Outcome> {
        let (label, carried) = (self.function.new_label(), self.carried(expr));
        let end = Destination::Break { label, wants_value: ty.is_some(), carried: carried.clone() };
        let body = self.body(|this| build(this, &end));
        let value = ty.map(|ty| self.function.new_value(ty));
        let results = value.into_iter().chain(self.renew(&carried)).collect();
        self.push(results, Kind::Block(label, Box::new(body)), []);
        self.go_on_after(label).map(|()| value.map(Operand::from))
    }

    pub fn repeat(&mut self, expr: ExprId, condition: ExprId, body: ExprId) -> Flow {
        let (label, carried) = (self.function.new_label(), self.carried(expr));
        let end = Destination::Break { label, wants_value: false, carried: carried.clone() };
        let (first, params) = (self.current(&carried), self.renew(&carried));
        let body = self.body(|this| {
            this.jump_if(condition, false, &end, None)?;
            this.value(body)?;
            Ok(this.exit(Goto::Continue(label), this.current(&carried)))
        });
        let results = self.renew(&carried);
        self.push(results, Kind::Loop(label, params, Box::new(body)), first);
        self.go_on_after(label)
    }

    fn go_on_after(&mut self, label: Label) -> Flow {
        if self.broken.contains(label) { Ok(()) } else { Err(self.exit(Goto::Unreachable, [])) }
    }

    /// Variables of type Unit have no value, and are left out.
    fn carried(&self, expr: ExprId) -> Vec<LocalId> {
        self.shared.usage.carried(expr).filter(|&local| self.variables.get(local).is_some()).collect()
    }

    fn current(&self, variables: &[LocalId]) -> Operands {
        variables.iter().filter_map(|&local| self.variables.get(local)).collect()
    }

    /// Gives each variable a new value, for a block or loop to define.
    fn renew(&mut self, variables: &[LocalId]) -> Values {
        let mut renewed = Values::new();
        for (&local, old) in variables.iter().zip(self.current(variables)) {
            let new = self.function.new_value(self.function.type_of(old));
            self.variables.set(local, new.into());
            renewed.push(new);
        }
        renewed
    }
}
