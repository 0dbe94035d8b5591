//! Dead argument elimination: removes the parameters that a function never uses, and the results that no
//! caller uses.
//!
//! ```text
//! fn f(n, unused) { …; return n }; _ = f(a, b)   =>   fn f(n) { …; return }; f(a)
//! ```

use cranelift_entity::{EntitySet, PrimaryMap};

use crate::ir::*;
use crate::opt::edit::keep;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    let mut params: PrimaryMap<Func, Vec<bool>> = PrimaryMap::new();
    let mut results: PrimaryMap<Func, Vec<bool>> =
        module.functions.values().map(|function| vec![false; function.results.len()]).collect();
    for (func, function) in &module.functions {
        let used = used_values(func, function);
        params.push(function.params.iter().map(|&param| used.contains(param)).collect());
        function.body.each_stmt(&mut |stmt| {
            if let Some(Op::Call(callee)) = stmt.op() {
                for (flag, &result) in results[callee].iter_mut().zip(&stmt.results) {
                    *flag |= used.contains(result);
                }
            }
        });
    }
    for (func, function) in &mut module.functions {
        keep(&mut function.params, &params[func]);
        keep(&mut function.results, &results[func]);
        function.body.each_body_mut(&mut |body| {
            for stmt in &mut body.stmts {
                if let Some(Op::Call(callee)) = stmt.op() {
                    keep(&mut stmt.args, &params[callee]);
                    keep(&mut stmt.results, &results[callee]);
                }
            }
            if body.exit.to == Goto::Return {
                keep(&mut body.exit.args, &results[func]);
            }
        });
    }
}

/// Handing a parameter on to the same parameter is no use of it.
fn used_values(func: Func, function: &Function) -> EntitySet<Value> {
    let mut used = EntitySet::new();
    function.body.each_body(&mut |body| {
        for stmt in &body.stmts {
            let is_own_call = stmt.op() == Some(Op::Call(func));
            let values = stmt.args.iter().enumerate().filter_map(|(index, arg)| Some((index, arg.value()?)));
            used.extend(
                values
                    .filter(|&(index, value)| !is_own_call || value != function.params[index])
                    .map(|(_, value)| value),
            );
        }
        used.extend(body.exit.args.iter().filter_map(|arg| arg.value()));
    });
    used
}
