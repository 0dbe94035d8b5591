//! Accumulator introduction, or tail recursion modulo `+` and `*`: the work that waits for a recursive
//! call is done before it instead, so the call becomes a loop.
//!
//! ```text
//! fn f(n) { if n == 0 { return 1 }; return n * f(n - 1) }
//!   =>   fn f(n) { loop(n, total = 1) { if n == 0 { return total * 1 }; continue(n - 1, total * n) } }
//! ```
//!
//! Wrapping arithmetic is associative, so the result is exact.

use super::last_call::{self, LastCall};
use super::tail_call_elimination::wrap_in_loop;
use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    let effects = context.effects(module);
    for func in context.functions(module) {
        accumulate(func, &mut module.functions[func], &effects);
    }
}

fn accumulate(func: Func, function: &mut Function, effects: &Effects) {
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
