//! Loop peeling: copies the first round of an innermost loop in front of it.
//!
//! ```text
//! loop(i = 0) { A(i); continue(i + 1) }   =>   A(0); loop(i = 1) { A(i); continue(i + 1) }
//! ```
//!
//! wasmtime tests a collected array and works out its size at each access, unless an earlier access has
//! done so on every path.

use crate::ir::*;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{Renamer, operands};
use crate::opt::manager::Context;

const LARGEST_LOOP: usize = 80;

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        peel_all(&mut module.functions[func]);
    }
}

fn peel_all(function: &mut Function) {
    function.rewrite(|stmt, out| {
        let stmt = if is_worthwhile(&stmt) { peel(out.function, stmt) } else { stmt };
        out.stmts.push(stmt);
    });
}

fn is_worthwhile(stmt: &Stmt) -> bool {
    let Kind::Loop(_, _, body) = &stmt.kind else { return false };
    if body.has_loop() || body.size() > LARGEST_LOOP {
        return false;
    }
    let (scope, mut uses_outer_array) = (Scope::of_loop(stmt), false);
    body.each_stmt(&mut |stmt| {
        uses_outer_array |= matches!(stmt.op(), Some(Op::Load | Op::Store)) && !scope.defines(stmt.subject());
    });
    uses_outer_array
}

fn peel(function: &mut Function, mut stmt: Stmt) -> Stmt {
    let Kind::Loop(label, params, body) = &stmt.kind else { return stmt };
    let mut renamer = Renamer::default();
    renamer.bind(params, &stmt.args);
    let (round, mut copy) = (function.new_label(), renamer.copy(body, function));
    copy.retarget(Goto::Continue(*label), Goto::Break(round));
    let results = function.new_values(&function.types_of(params));
    stmt.args = operands(&results);
    function.precede_loop(vec![Stmt::new(results, Kind::Block(round, Box::new(copy)), [], stmt.site)], stmt)
}
