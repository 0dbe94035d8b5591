//! Flattens structured control into basic blocks, in the order of the source.

use super::branch::Test;
use super::selector::Selector;
use crate::ir::{self, Body, Exit, Goto, Label, Operand, Stmt};
use crate::riscv::machine::{Callee, Kind, Trap};
use crate::riscv::registers::Reg;

/// An exit with more arguments than this is not worth copying.
const COPIED_ARGUMENTS: usize = 8;

impl<'a> Selector<'a, '_> {
    pub(super) fn body(&mut self, body: &'a Body) {
        for (index, stmt) in body.stmts.iter().enumerate() {
            match &stmt.kind {
                ir::Kind::Op(op) => self.operation(*op, stmt),
                ir::Kind::If(inner) => self.side_exit(stmt.args[0], inner),
                ir::Kind::Switch(cases) => self.switch(stmt.args[0], cases),
                ir::Kind::Block(label, inner) | ir::Kind::Loop(label, _, inner) => {
                    if index + 1 == body.stmts.len() && body.exit.args.len() <= COPIED_ARGUMENTS {
                        self.targets[*label].shortcut = Some((&stmt.results, &body.exit));
                    }
                    self.region(stmt, *label, inner);
                    let Some(join) = self.targets[*label].join else { return };
                    let results = self.builder.start(join, self.classes(&stmt.results));
                    self.bind(&stmt.results, &results);
                }
            }
        }
        self.exit(&body.exit);
    }

    pub(super) fn scoped(&mut self, build: impl FnOnce(&mut Self)) {
        let outer = self.builder.open_scope();
        build(self);
        self.builder.close(outer);
    }

    fn region(&mut self, stmt: &'a Stmt, label: Label, body: &'a Body) {
        if matches!(stmt.kind, ir::Kind::Block(..)) {
            return self.scoped(|this| this.body(body));
        }
        let (header, args) = (self.builder.block(), self.arguments(&stmt.args));
        self.builder.jump(header, &args);
        let outer = self.builder.open_loop(self.program.for_speed());
        let params = self.builder.start(header, self.classes(stmt.params()));
        self.bind(stmt.params(), &params);
        self.targets[label].header = Some(header);
        self.body(body);
        self.builder.close(outer);
    }

    fn side_exit(&mut self, condition: Operand, body: &'a Body) {
        let test = self.test_of(condition);
        match body.exit.to {
            Goto::Fail(message) if body.stmts.is_empty() => {
                self.trap_if(test, &self.program.module.messages[message], body.exit.site);
            }
            _ => self.leave_if(test, |this| this.body(body)),
        }
    }

    /// Builds code that runs if the test holds and does not come back.
    pub(super) fn leave_if(&mut self, test: Test, build: impl FnOnce(&mut Self)) {
        let (condition, operands) = self.branch_operands(test);
        let otherwise = self.builder.branch(condition, operands);
        self.scoped(build);
        self.builder.start(otherwise, []);
    }

    /// Builds one of two alternatives, and gives the results of the one that ran.
    pub(super) fn either(
        &mut self,
        test: Test,
        then: impl FnOnce(&mut Self) -> Vec<Reg>,
        otherwise: impl FnOnce(&mut Self) -> Vec<Reg>,
    ) -> Vec<Reg> {
        let (join, mut classes) = (self.builder.block(), Vec::new());
        self.leave_if(test, |this| {
            let results = then(this);
            this.builder.jump(join, &results);
        });
        self.scoped(|this| {
            let results = otherwise(this);
            this.builder.jump(join, &results);
            classes.extend(results.iter().map(|reg| reg.class()));
        });
        self.builder.start(join, classes)
    }

    fn exit(&mut self, exit: &'a Exit) {
        let args = self.arguments(&exit.args);
        match exit.to {
            Goto::Break(label) => match self.targets[label].shortcut {
                Some((results, next)) => {
                    self.bind(results, &args);
                    self.exit(next);
                }
                None => {
                    let join = *self.targets[label].join.get_or_insert_with(|| self.builder.block());
                    self.builder.jump(join, &args);
                }
            },
            Goto::Continue(label) => {
                self.builder.jump(self.targets[label].header.expect("only a loop is continued"), &args);
            }
            Goto::Return => self.leave(Kind::Return, args),
            Goto::TailCall(func) => self.leave(Kind::TailCall(self.callee(func)), args),
            Goto::TailCallClosure => self.leave(Kind::TailCall(Callee::Closure), args),
            Goto::Fail(message) => {
                let trap = Trap { message: &self.program.module.messages[message], site: exit.site };
                self.builder.end(Kind::Trap(trap), &[], &[]);
            }
            Goto::Unreachable => self.builder.end(Kind::Unreachable, &[], &[]),
        }
    }
}
