//! Loop nesting: finds the two loops in one, as in a function that calls `go(i, j + 1)` and `go(i + 1, 0)`.
//!
//! ```text
//! loop L(i, j) { … continue L(i, j + 1) … continue L(i + 1, 0) }
//!   =>   loop L(i, first) { loop M(j = first) { … continue M(j + 1) … continue L(i + 1, 0) } }
//! ```
//!
//! What depends on `i` alone is then invariant in the inner loop.

use crate::ir::*;
use crate::opt::analysis::scope::{Scope, back_edges};
use crate::opt::edit::{Renamer, operands};
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        context.made_work |= nest(&mut module.functions[func]);
    }
}

/// Says whether it changed anything.
fn nest(function: &mut Function) -> bool {
    let mut changed = false;
    function.edit(|function, body| {
        body.each_stmt_mut(&mut |stmt| {
            if let Some(index) = outer_parameter(stmt) {
                split(function, stmt, index);
                changed = true;
            }
        });
    });
    changed
}

/// A parameter that only some rounds change, and those start another one's count afresh.
fn outer_parameter(stmt: &Stmt) -> Option<usize> {
    let Kind::Loop(label, params, body) = &stmt.kind else { return None };
    let edges = Some(back_edges(*label, body)).filter(|edges| edges.len() > 1)?;
    let scope = Scope::of_loop(stmt);
    let follows = |arg: Operand, param: Value| match scope.op(arg) {
        Some((Op::Binary(Binary::Add), &[from, step])) => from == param.into() && !scope.defines(step),
        _ => false,
    };
    let inductions: Vec<_> =
        (0..params.len()).filter(|&it| edges.iter().any(|args| follows(args[it], params[it]))).collect();
    inductions.iter().copied().find(|&outer| {
        let (inner_edges, outer_edges): (Vec<&[Operand]>, Vec<_>) =
            edges.iter().partition(|args| args[outer] == params[outer].into());
        let is_inner = |&inner: &usize| {
            let restarts = |args: &&[Operand]| {
                args[inner] != params[inner].into() && !follows(args[inner], params[inner])
            };
            inner_edges.iter().all(|args| follows(args[inner], params[inner]))
                && outer_edges.iter().all(restarts)
        };
        !inner_edges.is_empty() && inductions.iter().any(is_inner)
    })
}

/// The inner loop takes every parameter, and simplifying removes those that it never changes.
fn split(function: &mut Function, stmt: &mut Stmt, index: usize) {
    let Kind::Loop(outer, params, body) = &mut stmt.kind else { return };
    let (inner, inner_params) = (function.new_label(), params.clone());
    body.each_exit_mut(&mut |exit| {
        if exit.to == Goto::Continue(*outer) && exit.args[index] == params[index].into() {
            exit.to = Goto::Continue(inner);
        }
    });
    Renamer::default().define(params, function);
    let inner = Kind::Loop(inner, inner_params, std::mem::take(body));
    body.stmts.push(Stmt::new([], inner, operands(params), stmt.site));
}
