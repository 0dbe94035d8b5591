//! Loop deletion: removes a loop that is sure to end, and that leaves nothing behind.
//!
//! ```text
//! loop(i = 0) { if n <= i { break }; continue(i + 1) }; X   =>   X
//! ```
//!
//! With `n < i` as its test it stays, since it never ends if `n` is the largest Int.

use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::analysis::induction::InductionVariable;
use crate::opt::analysis::scope::Scope;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    context.each_function(module, delete_idle_loops);
}

fn delete_idle_loops(function: &mut Function, effects: &Effects) {
    function.edit(|function, body| {
        body.each_body_mut(&mut |body| body.stmts.retain(|stmt| !is_idle(function, effects, stmt)));
    });
}

fn is_idle(function: &Function, effects: &Effects, stmt: &Stmt) -> bool {
    let Kind::Loop(_, _, body) = &stmt.kind else { return false };
    if !stmt.results.is_empty() || !effects.of_body(function, body).is_removable() {
        return false;
    }
    let (scope, mut jumps_out) = (Scope::of_loop(stmt), false);
    body.each_exit(&mut |exit| jumps_out |= scope.is_left_by(exit.to));
    !jumps_out && InductionVariable::find(stmt, &scope).is_some_and(|induction| induction.must_end())
}
