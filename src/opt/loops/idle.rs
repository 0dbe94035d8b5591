//! Removes loops that are sure to end, and that leave nothing behind.

use crate::ir::*;
use crate::opt::analysis::counter::Counter;
use crate::opt::analysis::effects::Effects;
use crate::opt::analysis::scope::Scope;

pub fn run(function: &mut Function, effects: &Effects) {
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
    !jumps_out && Counter::find(stmt, &scope).is_some_and(|counter| counter.must_end())
}
