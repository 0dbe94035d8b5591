//! Finds the recursive calls that are one operation short of being tail calls.

use super::mark_tail_calls::return_directly;
use crate::ir::*;
use crate::opt::analysis::effects::Effects;

/// A body that ends `r = call f(…); s = op(…, r, …); return s`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LastCall {
    pub op: Op,
    /// Where `r` stands among the operation's arguments.
    pub hole: usize,
}

impl LastCall {
    pub fn of(func: Func, body: &Body) -> Option<LastCall> {
        let [.., call, last] = &body.stmts[..] else { return None };
        let (&[inner], &[outer]) = (&call.results[..], &last.results[..]) else { return None };
        let mut holes = (0..last.args.len()).filter(|&index| last.args[index] == inner.into());
        let hole = holes.next().filter(|_| holes.next().is_none())?;
        let returns = body.exit.to == Goto::Return && body.exit.args[..] == [outer.into()];
        (returns && call.op() == Some(Op::Call(func))).then_some(LastCall { op: last.op()?, hole })
    }

    /// Takes the call and the operation off the end of a body that has them.
    pub fn take(body: &mut Body) -> (Stmt, Stmt) {
        let (last, call) = (body.stmts.pop(), body.stmts.pop());
        call.zip(last).expect("the body ends in a call and an operation")
    }
}

/// Brings each such call next to its operation, and lists them. A function that returns in no
/// other way has none: its endless recursion should overflow the stack, not become an endless loop.
pub fn find_all(func: Func, function: &mut Function, effects: &Effects) -> Vec<LastCall> {
    let (mut found, mut other_returns) = (Vec::new(), 0);
    function.edit(|function, body| {
        return_directly(body);
        body.each_body_mut(&mut |body| {
            if body.exit.to == Goto::Return {
                sink_call(func, function, effects, body);
                match LastCall::of(func, body) {
                    Some(last_call) => found.push(last_call),
                    None => other_returns += 1,
                }
            }
        });
    });
    found.retain(|_| other_returns > 0);
    found
}

/// Moves the call below what does not depend on it, if a constructor or arithmetic then ends the body.
/// Anything else may drop its arguments, which every frame of the recursion would now hold.
fn sink_call(func: Func, function: &Function, effects: &Effects, body: &mut Body) {
    let Some((last, stmts)) = body.stmts.split_last_mut() else { return };
    let is_pure = |stmt: &Stmt| stmt.op().is_some_and(|op| effects.is_pure(function, op, &stmt.args));
    if let Some(index) = stmts.iter().rposition(|stmt| !is_pure(stmt))
        && let (Some(Op::Call(callee)), &[result]) = (stmts[index].op(), &stmts[index].results[..])
        && callee == func
        && matches!(last.op(), Some(Op::New(_) | Op::Binary(_)))
        && last.args.contains(&result.into())
        && stmts[index..].iter().all(|stmt| !stmt.args.contains(&result.into()))
    {
        stmts[index..].rotate_left(1);
    }
}
