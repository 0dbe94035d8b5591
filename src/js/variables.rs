//! Leaves SSA: the variable that holds each value, and the assignments that a jump makes.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Expr, Local, Node, Stmt};
use crate::ir::{Exit, Function, Goto, Label, Value};

/// The variable named after a value.
pub fn local(value: Value) -> Local {
    Local(value.as_u32())
}

/// A loop's result shares the variable of the parameter that every `break` gives it.
pub struct Variables(FxHashMap<Value, Value>);

impl Variables {
    pub fn new(function: &Function) -> Variables {
        let mut breaks = SecondaryMap::<Label, Vec<&Exit>>::new();
        function.body.each_exit(&mut |exit| {
            if let Goto::Break(label) = exit.to {
                breaks[label].push(exit);
            }
        });
        let mut shared = FxHashMap::default();
        function.body.each_stmt(&mut |stmt| {
            let Some([first, others @ ..]) = stmt.label().map(|label| &breaks[label][..]) else { return };
            let params: FxHashSet<_> = stmt.params().iter().collect();
            for (index, (&result, given)) in stmt.results.iter().zip(&first.args).enumerate() {
                let is_agreed = others.iter().all(|exit| exit.args[index] == *given);
                shared.extend(
                    given.value().filter(|it| is_agreed && params.contains(it)).map(|param| (result, param)),
                );
            }
        });
        Variables(shared)
    }

    pub fn of(&self, value: Value) -> Local {
        local(*self.0.get(&value).unwrap_or(&value))
    }
}

/// Assignments that behave as if all their values were computed first.
pub fn assign_at_once(
    mut moves: Vec<(Local, Expr)>,
    may_reorder: bool,
    mut new_local: impl FnMut() -> Local,
) -> Vec<Stmt> {
    if may_reorder && read_later(&moves).contains(&true) {
        moves.reverse();
    }
    let assigned: FxHashSet<_> = moves.iter().map(|&(to, _)| to).collect();
    let (mut now, mut delayed) = (Vec::new(), Vec::new());
    for (must_wait, (to, value)) in read_later(&moves).into_iter().zip(moves) {
        match value.node {
            _ if !must_wait => now.push(Stmt::Assign(to.into(), value)),
            Node::Local(from) if !assigned.contains(&from) => delayed.push(Stmt::Assign(to.into(), value)),
            _ => {
                let temporary = new_local();
                now.push(Stmt::Declare("const", temporary, Some(value)));
                delayed.push(Stmt::Assign(to.into(), temporary.into()));
            }
        }
    }
    now.into_iter().chain(delayed).collect()
}

/// For each assignment, whether a later one still needs the variable's old value.
fn read_later(moves: &[(Local, Expr)]) -> Vec<bool> {
    let mut last_read = FxHashMap::default();
    for (index, (_, value)) in moves.iter().enumerate() {
        value.each(&mut |part| {
            if let Node::Local(local) = part.node {
                last_read.insert(local, index);
            }
        });
    }
    (0..).zip(moves).map(|(index, (to, _))| last_read.get(to).is_some_and(|&last| last > index)).collect()
}
