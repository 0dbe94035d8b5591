//! Loop versioning: guards in front of an innermost loop prove that its checks will pass, and a copy
//! without them runs. The loads that those checks protected, such as a matrix's row, move out too.
//! When a guard fails the original runs, so an error still comes at its own time and place.

mod sweep;

use std::mem::take;

use self::sweep::Sweep;
use super::hoist::Invariants;
use crate::ir::*;
use crate::opt::analysis::counter::Counter;
use crate::opt::analysis::effects::Effects;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{Renamer, Writer, jump, operands};

const LARGEST_LOOP: usize = 400;

/// With `sweeps`, it also removes the checks of indices that follow the loop's counter. That gains
/// nothing on a target whose arrays check themselves.
pub fn run(function: &mut Function, effects: &Effects, sweeps: bool) {
    function.rewrite(|stmt, out| {
        let versioned = match &stmt.kind {
            Kind::Loop(_, _, body) if !body.has_loop() && body.size() <= LARGEST_LOOP => {
                version(out.function, effects, &stmt, sweeps)
            }
            _ => None,
        };
        out.stmts.push(versioned.unwrap_or(stmt));
    });
}

fn version(function: &mut Function, effects: &Effects, original: &Stmt, sweeps: bool) -> Option<Stmt> {
    let mut fast = Renamer::default().copy_stmt(original, function);
    let counter = Counter::find(&fast, &Scope::of_loop(&fast));
    let Kind::Loop(_, params, body) = &mut fast.kind else { return None };
    let (done, failed) = (function.new_label(), function.new_label());
    let mut pass = Version {
        invariants: Invariants::new(function, effects, params, body),
        guards: Guards { out: Writer::new(function, original.site), failed },
        sweep: counter.filter(|_| sweeps).map(Sweep::new),
        gains: 0,
    };
    pass.body(body, counter.map(|counter| counter.test), true);
    if pass.gains == 0 {
        return None;
    }
    let mut guarded = pass.guards.out;
    let results = operands(&fast.results);
    guarded.stmts.push(fast);
    let guarded = Stmt::new(
        [],
        Kind::Block(failed, Box::new(guarded.finish(Goto::Break(done), results))),
        [],
        original.site,
    );
    let slow =
        Stmt { results: function.new_values(&function.types_of(&original.results)), ..original.clone() };
    let exit = Exit::new(Goto::Break(done), operands(&slow.results), original.site);
    let either = Kind::Block(done, Box::new(Body::new(vec![guarded, slow], exit)));
    Some(Stmt::new(original.results.clone(), either, [], original.site))
}

/// The code in front of the fast loop.
struct Guards<'a> {
    out: Writer<'a>,
    failed: Label,
}

impl Guards<'_> {
    fn require(&mut self, comparison: Binary, a: Operand, b: Operand) {
        let holds = self.out.int(comparison, a, b);
        let fails = self.out.not(holds);
        self.out.leave_if(fails, jump(Goto::Break(self.failed), []));
    }
}

struct Version<'a> {
    invariants: Invariants<'a>,
    guards: Guards<'a>,
    sweep: Option<Sweep>,
    gains: usize,
}

impl Version<'_> {
    /// `is_certain` says that no branch but the loop's own test, at index `test`, has been passed.
    fn body(&mut self, body: &mut Body, test: Option<usize>, mut is_certain: bool) {
        for (index, mut stmt) in take(&mut body.stmts).into_iter().enumerate() {
            if self.invariants.can_hoist(self.guards.out.function, &stmt) {
                self.guards.out.stmts.push(stmt);
                continue;
            }
            let follows_test = test.is_none_or(|test| index > test);
            if self.guard(&stmt, follows_test, is_certain) {
                self.gains += 1;
                continue;
            }
            if test != Some(index) {
                is_certain &= !matches!(stmt.kind, Kind::If(_) | Kind::Switch(_));
                stmt.bodies_mut().for_each(|inner| self.body(inner, None, is_certain));
            }
            if let Some(sweep) = &mut self.sweep {
                sweep.note(&stmt, &self.invariants);
            }
            self.invariants.stays(&stmt);
            body.stmts.push(stmt);
        }
    }

    /// Says whether new guards have taken the statement's place.
    fn guard(&mut self, stmt: &Stmt, follows_test: bool, is_certain: bool) -> bool {
        let (Version { invariants, guards, sweep, gains }, Some(op)) = (self, stmt.op()) else {
            return false;
        };
        match (op, &stmt.args[..]) {
            (Op::Check(Check::Divisor), &[by]) if invariants.holds(&[by]) => {
                guards.require(Binary::Ne, by, Operand::Int(0))
            }
            (Op::Check(Check::Quotient), &[_, by]) if invariants.holds(&[by]) => {
                guards.require(Binary::Ne, by, Operand::Int(-1))
            }
            (Op::Check(Check::Index), &[_, index, length]) if invariants.holds(&[index, length]) => {
                guards.require(Binary::LtU, index, length);
            }
            (Op::Check(Check::Index), &[_, index, length]) if follows_test && invariants.holds(&[length]) => {
                return sweep.as_mut().is_some_and(|sweep| sweep.guard(index, length, is_certain, guards));
            }
            (Op::Load | Op::Store, &[array, index, ..]) if invariants.holds(&[array, index]) => {
                let shape = guards.out.function.type_of(array).shape();
                if !invariants.effects.is_real(shape) {
                    return false;
                }
                let length = guards.out.op(Op::Length, [array], Type::Int);
                guards.require(Binary::LtU, index, length);
                if op == Op::Load && invariants.is_steady(guards.out.function, op, &stmt.args) {
                    guards.out.stmts.push(stmt.clone());
                    return true;
                }
                // The element changes. Reading it here shows that a register may hold it.
                let element = stmt.results.first().map_or_else(|| stmt.args[2], |&result| result.into());
                guards.out.op(Op::Load, [array, index], guards.out.function.type_of(element));
                *gains += 1;
                return false;
            }
            _ => return false,
        }
        true
    }
}
