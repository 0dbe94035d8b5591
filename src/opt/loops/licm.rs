//! Loop-invariant code motion: computes once, before a loop, what every round would compute alike.
//!
//! ```text
//! loop { n = length a; use(n) }   =>   n = length a; loop { use(n) }
//! ```
//!
//! A statement moves only if it cannot fail, since the loop may run no round at all. A test at the loop's
//! top that never changes moves too.

use rustc_hash::FxHashSet;

use crate::ir::*;
use crate::opt::analysis::effects::{Effects, Locations};
use crate::opt::analysis::scope::back_edges;
use crate::opt::edit::Renamer;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    context.each_function(module, hoist);
}

fn hoist(function: &mut Function, effects: &Effects) {
    function.rewrite(|mut stmt, out| {
        if let Kind::Loop(label, params, body) = &mut stmt.kind {
            let mut invariants = Invariants::new(out.function, effects, params, body);
            sift(body, &mut invariants, out.function, &mut out.stmts);
            if let Some(test) = body.stmts.first()
                && let Kind::If(taken) = &test.kind
                && invariants.holds(&test.args)
                && back_edges(*label, taken).is_empty()
            {
                stmt = test_once(stmt, out.function);
            }
        }
        out.stmts.push(stmt);
    });
}

/// Tells what does not change in a loop, during a walk through it in order.
pub struct Invariants<'a> {
    pub effects: &'a Effects,
    writes: Locations,
    varying: FxHashSet<Value>,
}

impl<'a> Invariants<'a> {
    pub fn new(function: &Function, effects: &'a Effects, params: &[Value], body: &Body) -> Invariants<'a> {
        Invariants {
            effects,
            writes: effects.of_body(function, body).writes,
            varying: params.iter().copied().collect(),
        }
    }

    pub fn holds(&self, operands: &[Operand]) -> bool {
        operands.iter().all(|operand| operand.value().is_none_or(|value| !self.varying.contains(&value)))
    }

    /// Whether the operation gives the same result in every round.
    pub fn is_invariant(&self, function: &Function, op: Op, args: &[Operand]) -> bool {
        self.holds(args) && self.effects.of_op(function, op, args).reads & self.writes == 0
    }

    pub fn can_hoist(&self, function: &Function, stmt: &Stmt) -> bool {
        let is_free = |op| {
            self.is_invariant(function, op, &stmt.args)
                && self.effects.can_speculate(function, op, &stmt.args)
        };
        stmt.op().is_some_and(is_free)
    }

    pub fn stays(&mut self, stmt: &Stmt) {
        self.varying.extend(&stmt.results);
    }
}

fn sift(body: &mut Body, invariants: &mut Invariants, function: &Function, hoisted: &mut Vec<Stmt>) {
    for mut stmt in std::mem::take(&mut body.stmts) {
        if invariants.can_hoist(function, &stmt) {
            hoisted.push(stmt);
            continue;
        }
        // An inner loop has already given up what it could, and a way out runs only once.
        if !matches!(stmt.kind, Kind::Loop(..)) {
            let repeated =
                stmt.bodies_mut().filter(|inner| !matches!(inner.exit.to, Goto::Return | Goto::Fail(_)));
            for inner in repeated {
                sift(inner, invariants, function, hoisted);
            }
        }
        invariants.stays(&stmt);
        body.stmts.push(stmt);
    }
}

/// Moves the loop's first statement, which leaves in the first round or never, in front of it.
fn test_once(mut stmt: Stmt, function: &mut Function) -> Stmt {
    let Kind::Loop(_, params, body) = &mut stmt.kind else { return stmt };
    let mut renamer = Renamer::default();
    renamer.bind(params, &stmt.args);
    let test = renamer.copy_stmt(&body.stmts.remove(0), function);
    function.precede_loop(vec![test], stmt)
}
