//! Jump threading, or case-of-case: when a block's result is tested at once, and some break already knows
//! the answer, the test moves to the breaks.
//!
//! ```text
//! r = block L { … break L(a) … }        r = block L {
//! if test(r) { X }                 =>     s = block M { … if test(a) { break M(a) }; break L(a) … }
//!                                         X, with s for r
//!                                       }
//! ```
//!
//! This turns `&&` and `||` into plain branches, and folds a known constructor into the `match` that follows.

use std::mem::take;

use cranelift_entity::EntitySet;

use crate::ir::*;
use crate::opt::edit::{Renamer, jump, operands};
use crate::opt::manager::Context;

/// The most operations between the block and the branch.
const LONGEST_TEST: usize = 2;
/// Each case costs a level of nesting, and each break a copy of the branch.
const MOST_CASES: usize = 16;
const MOST_BREAKS: usize = 32;

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        context.made_work |= thread_all(&mut module.functions[func]);
    }
}

/// Says whether it changed anything.
fn thread_all(function: &mut Function) -> bool {
    function.edit(|function, body| {
        let (mut changed, mut constructed) = (false, EntitySet::new());
        body.each_stmt(&mut |stmt| {
            constructed.extend(matches!(stmt.op(), Some(Op::New(_))).then(|| stmt.result()))
        });
        body.each_body_mut(&mut |body| {
            let mut index = 0;
            while index < body.stmts.len() {
                if let Some(length) = test_length(&body.stmts[index..], &constructed) {
                    thread(function, &mut body.stmts[index..=index + length + 1]);
                    changed = true;
                }
                index += 1;
            }
        });
        changed
    })
}

/// The number of operations between a block that is worth threading and its branch.
fn test_length(stmts: &[Stmt], constructed: &EntitySet<Value>) -> Option<usize> {
    let (Kind::Block(label, body), results) = (&stmts[0].kind, &stmts[0].results) else { return None };
    let is_test = |stmt: &&Stmt| match stmt.op() {
        Some(Op::Binary(binary)) => {
            binary.is_comparison() && stmt.args.iter().any(|arg| arg.value().is_none())
        }
        op => matches!(op, Some(Op::Tag | Op::Is(_))),
    };
    let length = stmts[1..].iter().take(LONGEST_TEST).take_while(is_test).count();
    let branch = stmts.get(length + 1).filter(|stmt| matches!(stmt.kind, Kind::If(_) | Kind::Switch(_)))?;
    let tested = stmts[1..=length].iter().rev().try_fold(branch.subject().value()?, |tested, test| {
        test.args.iter().find_map(|arg| arg.value()).filter(|_| test.result() == tested)
    })?;
    let index = results.iter().position(|&result| result == tested)?;
    let (mut breaks, mut known) = (0, 0);
    body.each_exit(&mut |exit| {
        if exit.to == Goto::Break(*label) {
            breaks += 1;
            known += usize::from(exit.args[index].value().is_none_or(|value| constructed.contains(value)));
        }
    });
    let cases = branch.bodies().count();
    (known > 0 && (breaks - known) * cases <= 4 && breaks <= MOST_BREAKS && cases <= MOST_CASES)
        .then_some(length)
}

/// Takes the block, the test and the branch. What is left of the branch is never taken.
fn thread(function: &mut Function, stmts: &mut [Stmt]) {
    let [block, test @ .., branch] = stmts else { unreachable!("a block and a branch") };
    let Kind::Block(label, body) = &mut block.kind else { unreachable!("a block comes first") };
    let results = &block.results;
    let mut cases = Vec::new();
    for case in branch.bodies_mut() {
        let entry = function.new_label();
        cases.push((entry, std::mem::replace(case, jump(Goto::Break(entry), operands(results)))));
    }
    let never = Stmt::new([], Kind::If(Box::default()), [Operand::Int(0)], None);
    let dispatch = [&*test, &[std::mem::replace(branch, never)]].concat();
    body.each_body_mut(&mut |body| {
        if body.exit.to == Goto::Break(*label) {
            let mut renamer = Renamer::default();
            renamer.bind(results, &body.exit.args);
            body.stmts.extend(dispatch.iter().map(|stmt| renamer.copy_stmt(stmt, function)));
        }
    });
    for (entry, mut case) in cases {
        let (mut renamer, mut arrived) = (Renamer::default(), results.clone());
        renamer.define(&mut arrived, function);
        case.stmts.splice(0..0, test.iter().cloned());
        renamer.body(&mut case, function);
        case.stmts.insert(0, Stmt::new(arrived, Kind::Block(entry, take(body)), [], block.site));
        **body = case;
    }
}
