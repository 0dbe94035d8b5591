//! Spells each tail call as a plain call and a return, so that most passes need know only one kind of call.
//!
//! ```text
//! tail_call f x   =>   r = call f x; return r
//! ```
//!
//! `mark_tail_calls` undoes it wherever a tail call matters.

use crate::ir::*;
use crate::opt::edit::operands;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    for function in module.functions.values_mut() {
        function.edit(|function, body| body.each_body_mut(&mut |body| unmark(function, body)));
    }
    module.promises.insert(Promise::NoTailCalls);
}

fn unmark(function: &mut Function, body: &mut Body) {
    let op = match body.exit.to {
        Goto::TailCall(func) => Op::Call(func),
        Goto::TailCallClosure => Op::CallClosure,
        _ => return,
    };
    let results = function.new_values(&function.results.clone());
    let args = std::mem::replace(&mut body.exit.args, operands(&results));
    body.stmts.push(Stmt::new(results, op, args, body.exit.site));
    body.exit.to = Goto::Return;
}
