//! What a piece of code defines, and what it takes from around it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::*;

/// The values and labels defined inside a piece of code.
#[derive(Default)]
pub struct Scope<'a> {
    /// A loop's parameters map to the loop.
    values: FxHashMap<Value, &'a Stmt>,
    labels: FxHashSet<Label>,
}

impl<'a> Scope<'a> {
    pub fn of_body(body: &'a Body) -> Scope<'a> {
        Scope::of_stmts(&body.stmts)
    }

    pub fn of_stmts(stmts: &'a [Stmt]) -> Scope<'a> {
        let mut scope = Scope::default();
        let mut add = |stmt: &'a Stmt| {
            scope.values.extend(stmt.results.iter().chain(stmt.params()).map(|&value| (value, stmt)));
            scope.labels.extend(stmt.label());
        };
        for stmt in stmts {
            add(stmt);
            for body in stmt.bodies() {
                body.each_stmt(&mut add);
            }
        }
        scope
    }

    pub fn of_loop(stmt: &'a Stmt) -> Scope<'a> {
        let mut scope = stmt.bodies().next().map(Scope::of_body).unwrap_or_default();
        scope.values.extend(stmt.params().iter().map(|&value| (value, stmt)));
        scope.labels.extend(stmt.label());
        scope
    }

    pub fn defines(&self, operand: Operand) -> bool {
        operand.value().is_some_and(|value| self.values.contains_key(&value))
    }

    /// The operation inside that gives this operand, with its arguments.
    pub fn op(&self, operand: Operand) -> Option<(Op, &'a [Operand])> {
        let stmt = self.values.get(&operand.value()?)?;
        Some((stmt.op()?, &stmt.args))
    }

    /// Whether this exit goes on with code outside.
    pub fn is_left_by(&self, to: Goto) -> bool {
        match to {
            Goto::Break(label) | Goto::Continue(label) => !self.labels.contains(&label),
            Goto::Return | Goto::TailCall(_) | Goto::TailCallClosure => true,
            Goto::Fail(_) | Goto::Unreachable => false,
        }
    }

    /// The values that `body` takes from outside this scope, each once.
    pub fn inputs(&self, body: &Body) -> Vec<Value> {
        let (mut inputs, mut seen) = (Vec::new(), FxHashSet::default());
        body.each_operand(&mut |operand| {
            inputs.extend(operand.value().filter(|&value| !self.defines(operand) && seen.insert(value)));
        });
        inputs
    }
}

/// The arguments of every `continue` of a loop.
pub fn back_edges(label: Label, body: &Body) -> Vec<&[Operand]> {
    let mut edges = Vec::new();
    body.each_exit(&mut |exit| edges.extend((exit.to == Goto::Continue(label)).then_some(&exit.args[..])));
    edges
}
