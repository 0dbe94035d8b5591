//! Tail recursion modulo `+` and `*`: `return x + f(y)` becomes a loop that adds `x` to an
//! accumulator. Wrapping arithmetic is associative, so the result is exact.

use super::last_call::{self, LastCall};
use super::tail_loops::wrap_in_loop;
use crate::ir::*;
use crate::opt::analysis::effects::Effects;

pub fn run(func: Func, function: &mut Function, effects: &Effects) {
    let associative = |last: LastCall| match last.op {
        Op::Binary(Binary::Add) => Some((last.op, 0)),
        Op::Binary(Binary::Mul) => Some((last.op, 1)),
        _ => None,
    };
    let Some((op, identity)) = last_call::find_all(func, function, effects).into_iter().find_map(associative)
    else {
        return;
    };
    let (label, total) = (function.new_label(), function.new_value(Type::Int));
    function.edit(|function, body| {
        body.each_body_mut(&mut |body| {
            let term = match LastCall::of(func, body) {
                Some(last) if last.op == op => {
                    let (call, combine) = LastCall::take(body);
                    body.exit = Exit::new(Goto::Continue(label), call.args, call.site);
                    combine.args[1 - last.hole]
                }
                _ if body.exit.to == Goto::Return => body.exit.args.remove(0),
                _ => return,
            };
            let next = function.new_value(Type::Int);
            body.stmts.push(Stmt::new([next], op, [total.into(), term], body.exit.site));
            body.exit.args.push(next.into());
        });
    });
    wrap_in_loop(function, label, Some((total, Operand::Int(identity))));
}
