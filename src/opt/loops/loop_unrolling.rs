//! Full loop unrolling: replaces a short loop whose trip count is a constant with that many copies of
//! its body.
//!
//! ```text
//! loop(i = 0) { if 3 <= i { break }; A(i); continue(i + 1) }   =>   A(0); A(1); A(2)
//! ```
//!
//! The indices become constants, which is what lets an array become a record.

use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::analysis::induction::InductionVariable;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{Renamer, Writer};
use crate::opt::manager::Context;

const MOST_ROUNDS: u32 = 10;
const LARGEST_RESULT: usize = 300;
/// In a nest, the inner loops are short too, and their set-up is much of its time.
const LARGEST_NEST: usize = 800;
/// A function grows by no more than this.
const MOST_GROWTH: usize = 2000;
/// The levels of a nest of loops that one run unrolls.
const DEEPEST_NEST: usize = 2;

pub fn run(module: &mut Module, context: &mut Context) {
    let effects = context.effects(module);
    for func in context.functions(module) {
        for _ in 0..DEEPEST_NEST {
            if !unroll(&mut module.functions[func]) {
                break;
            }
            context.clean(module, func, &effects);
        }
    }
}

/// Says whether it unrolled any loop. Of a nest it unrolls the outermost, for another call to go on.
fn unroll(function: &mut Function) -> bool {
    let mut growth = 0;
    function.edit(|function, body| {
        body.each_stmt_mut(&mut |stmt| {
            let Kind::Loop(label, params, body) = &stmt.kind else { return };
            let limit = if body.has_loop() { LARGEST_NEST } else { LARGEST_RESULT };
            if growth > MOST_GROWTH || body.size() > limit {
                return;
            }
            let Some((rounds, size)) = unrolled(stmt, &mut Known::default(), limit) else { return };
            growth += size + body.size();
            let types = function.types_of(params);
            let (mut out, mut args) = (Writer::new(function, stmt.site), std::mem::take(&mut stmt.args));
            // The last copy only fails the test.
            for _ in 0..=rounds {
                let (round, mut renamer) = (out.function.new_label(), Renamer::default());
                renamer.bind(params, &args);
                let mut copy = renamer.copy(body, out.function);
                copy.retarget(Goto::Continue(*label), Goto::Break(round));
                args = out.push(Kind::Block(round, Box::new(copy)), [], &types);
            }
            stmt.kind = Kind::Block(*label, Box::new(out.finish(Goto::Unreachable, [])));
        });
    });
    growth > 0
}

/// The values that are constants in one copy of a loop's body.
type Known = FxHashMap<Operand, Operand>;

/// A loop's rounds, and its size once it and all the loops in it are unrolled, if that is within the limit.
fn unrolled(stmt: &Stmt, known: &mut Known, limit: usize) -> Option<(u32, usize)> {
    let mut induction = InductionVariable::find(stmt, &Scope::of_loop(stmt))?;
    for operand in [&mut induction.first, &mut induction.limit] {
        *operand = *known.get(operand).unwrap_or(operand);
    }
    let rounds = induction.trip_count().filter(|&rounds| rounds <= MOST_ROUNDS)?;
    let (Operand::Int(first), Operand::Int(step)) = (induction.first, induction.step) else { return None };
    let mut size = 0;
    for round in 0..rounds as i32 {
        known.insert(induction.value.into(), Operand::Int(first.wrapping_add(round.wrapping_mul(step))));
        size += unrolled_size(stmt.bodies().next()?, known, limit.checked_sub(size)?)?;
    }
    (size <= limit).then_some((rounds, size))
}

fn unrolled_size(body: &Body, known: &mut Known, limit: usize) -> Option<usize> {
    let mut size = body.stmts.len() + 1;
    for stmt in &body.stmts {
        match (&stmt.kind, &stmt.args[..]) {
            (Kind::Op(Op::Binary(Binary::Add)), &[a, Operand::Int(b)]) => {
                if let Some(&Operand::Int(a)) = known.get(&a) {
                    known.insert(stmt.result().into(), Operand::Int(a.wrapping_add(b)));
                }
            }
            (Kind::Loop(..), _) => size += unrolled(stmt, known, limit.checked_sub(size)?)?.1,
            _ => {
                for inner in stmt.bodies() {
                    size += unrolled_size(inner, known, limit.checked_sub(size)?)?;
                }
            }
        }
    }
    Some(size)
}
