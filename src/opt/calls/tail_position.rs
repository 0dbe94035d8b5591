//! Converts between the two spellings of a tail call. Most passes know only plain calls, so the
//! optimiser writes `r = call f; return r`, and marks tail calls again where they matter.

use cranelift_entity::EntitySet;

use crate::ir::*;
use crate::opt::edit::operands;

pub fn unmark(module: &mut Module) {
    for function in module.functions.values_mut() {
        function
            .edit(|function, body| body.each_body_mut(&mut |body| call_then(function, body, Goto::Return)));
    }
}

/// Turns the body's tail call, if it has one, into a plain call whose results go to `to`.
fn call_then(function: &mut Function, body: &mut Body, to: Goto) {
    let op = match body.exit.to {
        Goto::TailCall(func) => Op::Call(func),
        Goto::TailCallClosure => Op::CallClosure,
        _ => return,
    };
    let results = function.new_values(&function.results.clone());
    let args = std::mem::replace(&mut body.exit.args, operands(&results));
    body.stmts.push(Stmt::new(results, op, args, body.exit.site));
    body.exit.to = to;
}

pub fn mark(module: &mut Module) {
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
        body.stmts.iter_mut().flat_map(Stmt::bodies_mut).for_each(|inner| visit(inner, last_labels));
    }
    visit(body, &mut EntitySet::new());
}
