//! Bodies, regions and exits.
//!
//! Each body is written knowing where control goes if it falls off the end, after Ramsey's "Beyond
//! Relooper" (2022). A jump to there needs no branch, and a block that no branch names is left out.

use wasm_encoder::{Instruction, ValType};

use super::Selector;
use crate::ir::{self, Body, Exit, Goto, Kind, Site, Stmt};
use crate::wasm::code::*;

/// Longer chains of `else` stay flat, so that the depth of trees follows that of the source.
const MAX_OPEN_FORKS: usize = 64;

/// What falling off the end of a list of statements means.
#[derive(Clone, Copy)]
pub struct Next {
    pub to: Option<Goto>,
    /// The type that the list leaves on the stack.
    pub result: Option<ValType>,
}

impl Next {
    /// The list never falls off its end.
    pub const NOWHERE: Next = Next { to: None, result: None };
}

pub struct Region {
    pub start: Label,
    pub end: Label,
    params: Vec<Local>,
    /// The locals for the results, or none if the result stays on the stack.
    results: Option<Vec<Local>>,
}

/// An `if` whose `else` arm, the rest of the body, is still being written.
struct Fork {
    before: Vec<Node>,
    condition: Node,
    then: Vec<Node>,
    site: Option<Site>,
}

impl<'a> Selector<'_, 'a> {
    pub(super) fn body(&mut self, body: &'a Body, next: Next) {
        let scope = self.b.scope();
        let mut forks = Vec::new();
        for (index, stmt) in body.stmts.iter().enumerate() {
            self.b.site = stmt.site;
            match &stmt.kind {
                Kind::Op(op) => self.operation(*op, &body.stmts[index..]),
                Kind::Block(label, inner) | Kind::Loop(label, _, inner) => {
                    self.region(stmt, *label, inner, next)
                }
                Kind::If(then) => {
                    let condition = self.operand(stmt.args[0]);
                    forks.extend(self.side_exit(condition, then, next));
                }
                Kind::Switch(cases) => {
                    let subject = self.operand(stmt.args[0]);
                    if cases.len() > 2 || cases.iter().any(|(keys, _)| keys.len() > 1) {
                        self.switch(subject, cases);
                        continue;
                    }
                    for (keys, case) in cases {
                        forks.extend(self.side_exit(subject.clone().equals(keys[0]), case, next));
                    }
                }
            }
        }
        if !body.stmts.last().and_then(Stmt::label).is_some_and(|last| self.plan.is_forwarded(last)) {
            self.exit(&body.exit, next);
        }
        self.open_forks -= forks.len();
        for Fork { before, condition, then, site } in forks.into_iter().rev() {
            let otherwise = std::mem::replace(&mut self.b.code, before);
            self.b.site = site;
            self.b.emit(if_else(next.result, condition, then, otherwise));
        }
        self.b.leave_scope(scope);
    }

    /// An exit that joins the rest of the body at its end becomes `if … else`.
    fn side_exit(&mut self, condition: Node, then: &'a Body, next: Next) -> Option<Fork> {
        let to = self.plan.resolve(then.exit.to);
        let joins = next.to == Some(to) && to != Goto::Return && self.open_forks < MAX_OPEN_FORKS;
        let (site, before) = (self.b.site, std::mem::take(&mut self.b.code));
        self.body(then, if joins { next } else { Next::NOWHERE });
        let then = std::mem::take(&mut self.b.code);
        self.b.site = site;
        if joins {
            self.open_forks += 1;
            return Some(Fork { before, condition, then, site });
        }
        self.b.code = before;
        self.b.when(condition, |b| b.code = then);
        None
    }

    fn region(&mut self, stmt: &'a Stmt, label: ir::Label, body: &'a Body, outer: Next) {
        let params = self.define(stmt.params());
        self.assign(&params, &stmt.args);
        let results = self.define(&stmt.results);
        let on_stack = match results[..] {
            [result] if self.plan.prefers_stack(label) => Some(result),
            _ => None,
        };
        let next = match self.plan.is_forwarded(label) {
            true => outer,
            false => {
                Next { to: Some(Goto::Break(label)), result: on_stack.map(|local| self.b.locals[local]) }
            }
        };
        let (start, end) = (self.b.label(), self.b.label());
        self.regions
            .insert(label, Region { start, end, params, results: on_stack.is_none().then_some(results) });

        let opening = self.b.code.len();
        self.b.emit(Instr::Assign(<_>::default()).on([]));
        self.body(body, next);
        self.b.site = None;
        if self.b.is_targeted(start) {
            let body = self.b.code.split_off(opening + 1);
            self.b.emit(Instr::Loop(start, next.result).around(body));
        }
        match (on_stack, self.b.is_targeted(end)) {
            (Some(result), true) => {
                let body = self.b.code.split_off(opening + 1);
                self.b.emit(set(result, Instr::Block(end, next.result).around(body)));
            }
            (Some(result), false) => {
                let value = self.b.code.pop().expect("a body ends in its result or in a jump");
                self.b.emit(set(result, value));
            }
            (None, true) => {
                self.b.code[opening].instr = Instr::Block(end, None);
                self.b.emit(Instr::End.on([]));
            }
            (None, false) => {}
        }
    }

    fn exit(&mut self, exit: &Exit, next: Next) {
        self.b.site = exit.site;
        let to = self.plan.resolve(exit.to);
        let jump = match to {
            Goto::Break(label) => {
                let Region { end, results, .. } = &self.regions[&label];
                let (end, results) = (*end, results.clone());
                let on_stack = match results {
                    Some(results) => {
                        self.assign(&results, &exit.args);
                        Vec::new()
                    }
                    None => self.operands(&exit.args),
                };
                Instr::Br(if next.to == Some(to) { end } else { self.b.target(end) }).on(on_stack)
            }
            Goto::Continue(label) => {
                let Region { start, params, .. } = &self.regions[&label];
                let (start, params) = (*start, params.clone());
                self.assign(&params, &exit.args);
                Instr::Br(self.b.target(start)).on([])
            }
            Goto::Return => {
                let results = self.operands(&exit.args);
                Instr::Leave(Instruction::Return).on(self.b.give(results))
            }
            Goto::TailCall(func) => {
                let call = self.call(func, &exit.args);
                self.b.tail(call)
            }
            Goto::TailCallClosure => {
                let call = self.call_closure(&exit.args);
                self.b.tail(call)
            }
            Goto::Fail(message) => Instr::Fail(Failure::Message(message)).on([]),
            Goto::Unreachable => Instr::Leave(Instruction::Unreachable).on([]),
        };
        if next.to == Some(to) {
            jump.args.into_iter().for_each(|result| self.b.emit(result));
        } else {
            self.b.emit(jump);
        }
    }

    fn assign(&mut self, locals: &[Local], values: &[ir::Operand]) {
        let moves = locals.iter().copied().zip(self.operands(values));
        let (locals, values): (_, Vec<_>) =
            moves.filter(|(local, value)| value.as_local() != Some(*local)).unzip();
        if !values.is_empty() {
            self.b.emit(Instr::Assign(locals).on(values));
        }
    }
}
