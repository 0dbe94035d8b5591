//! Finds the calls in tail position, through any blocks around them, and makes them tail calls.
//!
//! ```text
//! r = block L { s = call f x; break L(s) }; return r   =>   r = block L { tail_call f x }; return r
//! ```

use cranelift_entity::EntitySet;

use crate::ir::*;
use crate::opt::edit::operands;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    module.promises.remove(&Promise::NoTailCalls);
    module.promises.remove(&Promise::NoTailCycles);
    for function in module.functions.values_mut() {
        return_directly(&mut function.body);
        function.body.each_body_mut(&mut |body| {
            let to = match body.stmts.last().filter(|last| returns(last, &body.exit)).and_then(Stmt::op) {
                Some(Op::Call(func)) => Goto::TailCall(func),
                Some(Op::CallClosure) => Goto::TailCallClosure,
                _ => return,
            };
            body.exit = body
                .stmts
                .pop()
                .map(|call| Exit { to, args: call.args, site: call.site })
                .unwrap_or_default();
        });
    }
}

fn returns(stmt: &Stmt, exit: &Exit) -> bool {
    exit.to == Goto::Return && exit.args == operands(&stmt.results)
}

/// Replaces each break whose values are returned at once with a return.
pub fn return_directly(body: &mut Body) {
    fn visit(body: &mut Body, last_labels: &mut EntitySet<Label>) {
        if matches!(body.exit.to, Goto::Break(label) if last_labels.contains(label)) {
            body.exit.to = Goto::Return;
        }
        last_labels.extend(body.stmts.last().filter(|last| returns(last, &body.exit)).and_then(Stmt::label));
        for inner in body.stmts.iter_mut().flat_map(Stmt::bodies_mut) {
            visit(inner, last_labels);
        }
    }
    visit(body, &mut EntitySet::new());
}
