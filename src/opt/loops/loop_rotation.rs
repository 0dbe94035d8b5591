//! Loop rotation: moves a loop's test from its top to its bottom, with a copy in front for the first round.
//!
//! ```text
//! while c { A }   =>   if c { do { A } while c }
//! ```
//!
//! Each round then takes one branch instead of two.

use crate::ir::*;
use crate::opt::edit::Renamer;
use crate::opt::manager::Context;

/// The most operations in a test that is copied.
const LONGEST_TEST: usize = 3;

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        rotate_all(&mut module.functions[func]);
    }
}

fn rotate_all(function: &mut Function) {
    function.rewrite(|stmt, out| {
        let rotated = rotate(out.function, stmt);
        out.stmts.push(rotated);
    });
}

/// The number of statements in the test, its branch included.
fn test_length(label: Label, body: &Body) -> Option<usize> {
    let is_arithmetic = |stmt: &Stmt| matches!(stmt.op(), Some(Op::Binary(_) | Op::Is(_)));
    let index =
        body.stmts.iter().position(|stmt| !is_arithmetic(stmt)).filter(|&index| index <= LONGEST_TEST)?;
    let Kind::If(leave) = &body.stmts[index].kind else { return None };
    let repeats_last = body.exit.to == Goto::Continue(label) && body.count_exits(body.exit.to) == 1;
    (repeats_last && leave.stmts.len() <= LONGEST_TEST && !leave.has_loop()).then_some(index + 1)
}

fn rotate(function: &mut Function, mut stmt: Stmt) -> Stmt {
    let Kind::Loop(label, params, body) = &mut stmt.kind else { return stmt };
    let Some(length) = test_length(*label, body) else { return stmt };
    let test = body.stmts[..length].to_vec();
    let mut test_on = |args: &[Operand]| {
        let mut renamer = Renamer::default();
        renamer.bind(params, args);
        test.iter().map(|stmt| renamer.copy_stmt(stmt, function)).collect::<Vec<_>>()
    };
    let first_test = test_on(&stmt.args);
    body.stmts.remove(length - 1);
    body.stmts.extend(test_on(&body.exit.args));
    function.precede_loop(first_test, stmt)
}
