//! Recursive inlining: copies a small recursive function into itself, which saves most of its calls.
//!
//! ```text
//! fn f(n) { A(n); f(n - 1); B(n) }   =>   fn f(n) { A(n); A(n - 1); f(n - 2); B(n - 1); B(n) }
//! ```

use super::inline::expand;
use crate::ir::*;
use crate::opt::manager::Context;

/// A function is copied into itself while that adds no more than this.
const MOST_GROWTH: usize = 120;

pub fn run(module: &mut Module, _: &mut Context) {
    for (func, function) in &mut module.functions {
        let own_calls = |body: &Body| {
            let mut count = 0;
            body.each_func(&mut |callee| count += usize::from(callee == func));
            count
        };
        let size = function.body.size();
        // Beside a loop of its own a call costs little, and V8 needs calls to get to optimised code.
        let mut loops_alone = false;
        function.body.each_stmt(&mut |stmt| {
            loops_alone |= matches!(&stmt.kind, Kind::Loop(_, _, body) if own_calls(body) == 0);
        });
        if loops_alone || !(1..=MOST_GROWTH).contains(&(own_calls(&function.body) * size)) {
            continue;
        }
        let (original, mut grown) = (function.clone(), 0);
        loop {
            grown += own_calls(&function.body) * size;
            if grown > MOST_GROWTH {
                break;
            }
            function.rewrite(|mut stmt, out| {
                if stmt.op() == Some(Op::Call(func)) {
                    expand(&mut stmt, &original, out.function, &mut module.sites);
                }
                out.stmts.push(stmt);
            });
        }
    }
}
