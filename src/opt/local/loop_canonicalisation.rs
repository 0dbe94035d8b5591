//! Loop canonicalisation: gives loops the form that the loop passes expect. The path that repeats runs
//! straight down the body, and the code that follows the first way out stands after the loop.
//!
//! ```text
//! loop { if c { A; continue }; B; return }   =>   loop { if not c { break }; A; continue }; B; return
//! ```
//!
//! Loops that were tail calls start with neither.

use std::mem::take;

use crate::ir::*;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{Renamer, jump, operands};
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        context.made_work |= canonicalise(&mut module.functions[func]);
    }
}

/// Says whether it changed anything.
fn canonicalise(function: &mut Function) -> bool {
    function.edit(|function, body| {
        let mut changed = false;
        body.each_body_mut(&mut |body| {
            for stmt in &mut body.stmts {
                if let Kind::Loop(label, _, body) = &mut stmt.kind {
                    changed |= repeat_last(function, *label, body);
                    changed |= move_way_out(function, stmt).is_some();
                }
            }
        });
        changed
    })
}

fn repeats(label: Label, body: &Body) -> bool {
    body.exit.to == Goto::Continue(label)
        || body.stmts.iter().flat_map(Stmt::bodies).any(|body| repeats(label, body))
}

fn repeat_last(function: &mut Function, label: Label, body: &mut Body) -> bool {
    let mut changed = false;
    while body.exit.to != Goto::Continue(label)
        && let Some(index) =
            body.stmts.iter().rposition(|stmt| stmt.bodies().any(|body| repeats(label, body)))
        && matches!(body.stmts[index].kind, Kind::If(_))
    {
        function.invert(body, index);
        changed = true;
    }
    changed
}

/// `loop L { … if c { X } … }` becomes `block L' { loop L { … if c { break L } … }; X }`.
fn move_way_out(function: &mut Function, stmt: &mut Stmt) -> Option<()> {
    let Kind::Loop(label, _, body) = &stmt.kind else { return None };
    let label = *label;
    let (index, way_out) = body.stmts.iter().enumerate().find_map(|(index, stmt)| match &stmt.kind {
        Kind::If(taken) if !repeats(label, taken) => Some((index, taken)),
        _ => None,
    })?;
    if way_out.stmts.is_empty() && way_out.exit.to == Goto::Break(label) {
        return None;
    }
    let inside = Scope::of_loop(stmt);
    let mut carried = Scope::of_body(way_out).inputs(way_out);
    carried.retain(|&value| inside.defines(value.into()));

    let (outer, body) = (function.new_label(), stmt.bodies_mut().next()?);
    body.retarget(Goto::Break(label), Goto::Break(outer));
    let leave = jump(Goto::Break(label), operands(&carried));
    let mut after = std::mem::replace(body.stmts[index].bodies_mut().next()?, leave);
    let mut renamer = Renamer::default();
    renamer.define(&mut carried, function);
    renamer.body(&mut after, function);
    let block = Stmt::new(take(&mut stmt.results), Kind::Block(outer, Box::default()), [], stmt.site);
    after.stmts.insert(0, Stmt { results: carried.into(), ..std::mem::replace(stmt, block) });
    *stmt.bodies_mut().next()? = after;
    Some(())
}
