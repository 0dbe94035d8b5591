//! If-conversion: a branch that only chooses between cheap values becomes a `select`, which cannot be
//! mispredicted.
//!
//! ```text
//! if c { return a }; return b   =>   r = select c, a, b; return r
//! ```
//!
//! Both sides now always run, so they must be short, and unable to fail.

use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::edit::Writer;
use crate::opt::manager::Context;

/// The most operations that run for nothing, on each side.
const MOST_OPERATIONS: usize = 2;
const MOST_SELECTS: usize = 2;

pub fn run(module: &mut Module, context: &mut Context) {
    context.each_function(module, convert_all);
}

fn convert_all(function: &mut Function, effects: &Effects) {
    function.edit(|function, body| {
        body.each_body_mut(&mut |body| {
            convert(function, effects, body);
        });
    });
}

fn convert(function: &mut Function, effects: &Effects, body: &mut Body) -> Option<()> {
    let is_cheap = |stmt: &Stmt| match stmt.op() {
        Some(
            Op::Binary(Binary::Div | Binary::Rem | Binary::FDiv)
            | Op::Unary(Unary::FSqrt | Unary::DoubleToInt),
        ) => false,
        Some(op @ (Op::Binary(_) | Op::Unary(_) | Op::Select)) => {
            effects.can_speculate(function, op, &stmt.args)
        }
        _ => false,
    };
    let index = body.stmts.iter().rposition(|stmt| !is_cheap(stmt))?;
    let Kind::If(taken) = &body.stmts[index].kind else { return None };
    let differing = || taken.exit.args.iter().zip(&body.exit.args).filter(|(a, b)| a != b);
    // Where both sides compute the same thing, simplifying will drop the `select`.
    let computation = |body: &Body, operand: Operand| {
        let mut last = body.stmts.iter().rev().take(MOST_OPERATIONS);
        let stmt = last.find(|stmt| is_cheap(stmt) && operand == stmt.result().into())?;
        Some((stmt.op(), stmt.args.clone()))
    };
    let is_shared = |a, b| computation(taken, a).is_some_and(|it| Some(it) == computation(body, b));
    let shared = differing().filter(|&(&a, &b)| is_shared(a, b)).count();
    let most_selects = match body.exit.to {
        Goto::Break(_) | Goto::Return => MOST_SELECTS,
        Goto::Continue(_) => 1,
        _ => return None,
    };
    // Engines choose between doubles with a branch anyway.
    let is_worthwhile = taken.exit.to == body.exit.to
        && taken.stmts.len().max(body.stmts.len() - index - 1) <= MOST_OPERATIONS + shared
        && taken.stmts.iter().all(is_cheap)
        && differing().count() <= most_selects + shared
        && differing().all(|(&a, _)| function.type_of(a) == Type::Int);
    if !is_worthwhile {
        return None;
    }
    let condition = body.stmts[index].subject();
    let Stmt { kind: Kind::If(taken), site, .. } = body.stmts.remove(index) else { return None };
    let mut out = Writer { function, stmts: taken.stmts, site };
    for (&chosen, other) in taken.exit.args.iter().zip(&mut body.exit.args).filter(|(a, b)| a != b) {
        *other = out.op(Op::Select, [condition, chosen, *other], Type::Int);
    }
    body.stmts.append(&mut out.stmts);
    Some(())
}
