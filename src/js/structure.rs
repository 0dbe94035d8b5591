//! Recovers `if`/`else`, `while` and `?:` from the IR's blocks, loops and side exits.
//!
//! Each list is rebuilt from its end, knowing which jumps lead to the place just after it. Such a jump
//! is dropped, and what it skipped becomes an `else`. The idea of that context is from Ramsey,
//! "Beyond Relooper" (2022).

use std::mem::take;

use rustc_hash::FxHashMap;

use super::tree::{Expr, Jump, Node, Stmt, conditional, contains, ends, infix};
use crate::ir::Label;

/// Parsers recurse on `else if`, so longer chains keep their jumps and stay flat.
const MAX_CHAIN: usize = 32;

/// The most nodes in an expression that is put together from several statements.
const MAX_MERGED: usize = 32;

/// Takes a function's body, in which every list ends in a jump and no `if` has an `else`.
pub fn recover(body: Vec<Stmt>) -> Vec<Stmt> {
    Recovery::default().list(body, &[Jump::Leave])
}

#[derive(Default)]
struct Recovery {
    /// Jumps that lead to just after an enclosing loop, and so can be a plain `break`.
    loop_exits: FxHashMap<Jump, Label>,
}

/// The end of a list, built backwards.
#[derive(Default)]
struct Rest {
    reversed: Vec<Stmt>,
    height: usize,
}

impl Rest {
    fn prepend(&mut self, stmts: impl IntoIterator<Item = Stmt, IntoIter: DoubleEndedIterator>) {
        for stmt in stmts.into_iter().rev() {
            self.height = self.height.max(stmt.height());
            self.reversed.push(stmt);
        }
    }

    /// Prepends the body of a block that has dissolved. Its jumps past this rest can now be an `else`.
    fn absorb(&mut self, body: Vec<Stmt>, after: &[Jump]) {
        for stmt in body.into_iter().rev() {
            let stmts = match stmt {
                Stmt::If(condition, mut yes, no) if no.is_empty() && self.height < MAX_CHAIN => {
                    match pop_jump(&mut yes, after) {
                        Some(_) => if_else(condition, yes, self.take()),
                        None => vec![Stmt::If(condition, yes, no)],
                    }
                }
                other => vec![other],
            };
            self.prepend(stmts);
        }
    }

    fn take(&mut self) -> Vec<Stmt> {
        take(self).reversed.into_iter().rev().collect()
    }
}

impl Recovery {
    /// Running off the end of the result stands for any of the jumps in `after`.
    fn list(&mut self, stmts: Vec<Stmt>, after: &[Jump]) -> Vec<Stmt> {
        let mut rest = Rest::default();
        for stmt in stmts.into_iter().rev() {
            let after_stmt = if rest.reversed.is_empty() { after } else { &[] };
            let after_arm = if rest.height < MAX_CHAIN { after } else { &[] };
            let stmts = match stmt {
                Stmt::Jump(jump) if after_stmt.contains(&jump) => continue,
                Stmt::Jump(jump) => {
                    vec![Stmt::Jump(self.loop_exits.get(&jump).map_or(jump, |&label| Jump::Break(label)))]
                }
                Stmt::Block(label, body) => {
                    let body = self.list(body, &[after_stmt, &[Jump::Break(label)]].concat());
                    if !contains(&body, Jump::Break(label)) {
                        rest.absorb(body, after);
                        continue;
                    }
                    vec![Stmt::Block(label, body)]
                }
                Stmt::While(label, _, body) => {
                    let exits = after_stmt.iter().filter(|&&jump| jump != Jump::Leave);
                    self.loop_exits.extend(exits.map(|&jump| (jump, label)));
                    let body = self.list(body, &[Jump::Continue(label)]);
                    after_stmt.iter().for_each(|jump| _ = self.loop_exits.remove(jump));
                    let mut stmts = while_loop(label, body);
                    pop_jump(&mut stmts, after_stmt);
                    stmts
                }
                Stmt::If(condition, yes, _) => {
                    let yes = self.list(yes, after_arm);
                    if after_arm.is_empty() || ends(&yes) {
                        vec![Stmt::If(condition, yes, Vec::new())]
                    } else {
                        if_else(condition, yes, rest.take())
                    }
                }
                Stmt::Switch(subject, cases) => {
                    let mut cases: Vec<_> =
                        cases.into_iter().map(|(keys, body)| (keys, self.list(body, after_arm))).collect();
                    let falls = !after_arm.is_empty() && cases.iter().any(|(_, body)| !ends(body));
                    if falls && !rest.reversed.is_empty() {
                        cases.push((Vec::new(), rest.take()));
                    }
                    vec![Stmt::Switch(subject, cases)]
                }
                Stmt::Declare("let", local, None) => {
                    let assigns = |next: &mut Stmt| matches!(next, Stmt::Assign(to, _) if to.node == Node::Local(local));
                    match rest.reversed.pop_if(assigns) {
                        Some(Stmt::Assign(_, value)) => vec![Stmt::Declare("const", local, Some(value))],
                        _ => vec![stmt],
                    }
                }
                plain => vec![plain],
            };
            rest.prepend(stmts);
        }
        rest.take()
    }
}

/// Removes the last statement if it is one of these jumps.
fn pop_jump(list: &mut Vec<Stmt>, jumps: &[Jump]) -> Option<Stmt> {
    list.pop_if(|last| matches!(last, Stmt::Jump(jump) if jumps.contains(jump)))
}

/// The plainest way to write a choice between two lists.
fn if_else(condition: Expr, mut yes: Vec<Stmt>, mut no: Vec<Stmt>) -> Vec<Stmt> {
    let fits = |parts: &[&Expr]| parts.iter().map(|part| part.size()).sum::<usize>() <= MAX_MERGED;
    if ends(&no) || (yes.is_empty() && !no.is_empty()) {
        let guard = guarded(condition.negated(), no);
        return std::iter::once(guard).chain(yes).collect();
    }
    vec![match (&mut yes[..], &mut no[..]) {
        ([Stmt::Assign(to, a)], [Stmt::Assign(also_to, b)])
            if matches!(to.node, Node::Local(_)) && to == also_to && fits(&[&condition, a, b]) =>
        {
            let site = condition.site;
            let choice = conditional(condition, a.clone(), b.clone());
            Stmt::Assign(to.clone(), if choice.is_flag() { choice.truth().flag() } else { choice }.at(site))
        }
        (_, []) => guarded(condition, yes),
        _ => Stmt::If(condition, yes, no),
    }]
}

/// `if (a) { if (b) … }` is `if (a && b) …`.
fn guarded(condition: Expr, mut body: Vec<Stmt>) -> Stmt {
    match &mut body[..] {
        [Stmt::If(inner, yes, no)] if no.is_empty() && condition.size() + inner.size() <= MAX_MERGED => {
            let site = condition.site;
            Stmt::If(infix(condition, "&&", inner.clone()).at(site), take(yes), Vec::new())
        }
        _ => Stmt::If(condition, body, Vec::new()),
    }
}

/// A loop that starts by testing whether to leave gets a condition. What it did on its way out moves
/// to after it, if no other `break` would run into that.
fn while_loop(label: Label, mut body: Vec<Stmt>) -> Vec<Stmt> {
    let (leave, again) = (Jump::Break(label), Jump::Continue(label));
    if let [Stmt::If(test, way_out, no), others @ ..] = &mut body[..]
        && no.is_empty()
        && ends(way_out)
    {
        let breaks = matches!(way_out.last(), Some(Stmt::Jump(jump)) if *jump == leave);
        let moved = &way_out[..way_out.len() - usize::from(breaks)];
        if moved.is_empty() || !(contains(moved, leave) || contains(moved, again) || contains(others, leave))
        {
            way_out.truncate(moved.len());
            let (condition, moved) = (test.clone().negated(), take(way_out));
            body.remove(0);
            return std::iter::once(Stmt::While(label, Some(condition), body)).chain(moved).collect();
        }
    }
    vec![Stmt::While(label, None, body)]
}
