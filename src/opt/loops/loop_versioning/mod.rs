//! Loop versioning: guards in front of an innermost loop prove that its checks will pass, and a copy
//! without them runs.
//!
//! ```text
//! for i in 0..n { check i < length; use(a[i]) }
//!   =>   if n <= length { for i in 0..n { use(a[i]) } } else { the original }
//! ```
//!
//! The loads that those checks protected, such as a matrix's row, move out too. When a guard fails the
//! original runs, so an error still comes at its own time and place.

mod affine;

use std::mem::take;

use self::affine::AffineIndices;
use super::licm::Invariants;
use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::analysis::induction::InductionVariable;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{Renamer, Writer, jump, operands};
use crate::opt::manager::Context;

const LARGEST_LOOP: usize = 400;

pub fn run(module: &mut Module, context: &mut Context) {
    // Where arrays check themselves, a guard for an index that moves would gain nothing.
    let guards_affine = !context.setting.machine.checks_arrays;
    context.each_function(module, |function, effects| version_all(function, effects, guards_affine));
}

fn version_all(function: &mut Function, effects: &Effects, guards_affine: bool) {
    function.rewrite(|stmt, out| {
        let versioned = match &stmt.kind {
            Kind::Loop(_, _, body) if !body.has_loop() && body.size() <= LARGEST_LOOP => {
                version(out.function, effects, &stmt, guards_affine)
            }
            _ => None,
        };
        out.stmts.push(versioned.unwrap_or(stmt));
    });
}

fn version(function: &mut Function, effects: &Effects, original: &Stmt, guards_affine: bool) -> Option<Stmt> {
    let mut fast = Renamer::default().copy_stmt(original, function);
    let induction = InductionVariable::find(&fast, &Scope::of_loop(&fast));
    let Kind::Loop(_, params, body) = &mut fast.kind else { return None };
    let (done, failed) = (function.new_label(), function.new_label());
    let mut pass = Versioner {
        invariants: Invariants::new(function, effects, params, body),
        guards: Guards { out: Writer::new(function, original.site), failed },
        affine: induction.filter(|_| guards_affine).map(AffineIndices::new),
        gains: 0,
    };
    pass.body(body, induction.map(|induction| induction.test), true);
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

struct Versioner<'a> {
    invariants: Invariants<'a>,
    guards: Guards<'a>,
    affine: Option<AffineIndices>,
    gains: usize,
}

impl Versioner<'_> {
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
                for inner in stmt.bodies_mut() {
                    self.body(inner, None, is_certain);
                }
            }
            if let Some(affine) = &mut self.affine {
                affine.note(&stmt, &self.invariants);
            }
            self.invariants.stays(&stmt);
            body.stmts.push(stmt);
        }
    }

    /// Says whether new guards have taken the statement's place.
    fn guard(&mut self, stmt: &Stmt, follows_test: bool, is_certain: bool) -> bool {
        let (Versioner { invariants, guards, affine, gains }, Some(op)) = (self, stmt.op()) else {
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
                return affine.as_mut().is_some_and(|affine| affine.guard(index, length, is_certain, guards));
            }
            (Op::Load | Op::Store, &[array, index, ..]) if invariants.holds(&[array, index]) => {
                let shape = guards.out.function.type_of(array).shape();
                if !invariants.effects.is_never_null(shape) {
                    return false;
                }
                let length = guards.out.op(Op::Length, [array], Type::Int);
                guards.require(Binary::LtU, index, length);
                if op == Op::Load && invariants.is_invariant(guards.out.function, op, &stmt.args) {
                    guards.out.stmts.push(stmt.clone());
                    return true;
                }
                // The element changes. Reading it here shows that a register may hold it.
                let element = stmt.results.first().map_or_else(|| stmt.stored(), |&result| result.into());
                guards.out.op(Op::Load, [array, index], guards.out.function.type_of(element));
                *gains += 1;
                return false;
            }
            _ => return false,
        }
        true
    }
}
