//! The simplifier's walk through bodies, branches, blocks and loops.

use std::mem::{replace, take};

use super::Simplifier;
use super::range::Range;
use crate::ir::*;
use crate::opt::analysis::induction::InductionVariable;
use crate::opt::analysis::scope::{Scope, back_edges};

/// What all the breaks to a block have in common, for one of its results.
#[derive(Clone, Copy)]
pub struct Incoming {
    same: Option<Operand>,
    range: Range,
}

impl Simplifier<'_> {
    /// Simplifies a body whose facts, and those that `assume` adds, hold only inside it.
    pub(super) fn nested(&mut self, body: Body, assume: impl FnOnce(&mut Self)) -> Body {
        let mark = self.facts.enter();
        let outer = replace(&mut self.out, Vec::with_capacity(body.stmts.len()));
        assume(self);
        let exit = self.body(body);
        self.facts.leave(mark);
        Body::new(replace(&mut self.out, outer), exit)
    }

    fn body(&mut self, body: Body) -> Exit {
        for mut stmt in body.stmts {
            for arg in &mut stmt.args {
                *arg = self.resolve(*arg);
            }
            self.site = stmt.site;
            let left = match stmt.kind {
                Kind::Op(op) => {
                    self.op(op, stmt);
                    None
                }
                Kind::If(taken) if let [condition] = stmt.args[..] => self.branch(condition, *taken),
                Kind::Switch(cases) if let [subject] = stmt.args[..] => self.switch(subject, cases),
                Kind::If(_) | Kind::Switch(_) => unreachable!("a branch has one argument"),
                Kind::Block(label, _) | Kind::Loop(label, ..) => self.region(label, stmt),
            };
            if let Some(exit) = left {
                self.unsettled = true;
                return exit;
            }
        }
        self.exit(body.exit)
    }

    fn exit(&mut self, mut exit: Exit) -> Exit {
        for arg in &mut exit.args {
            *arg = self.resolve(*arg);
        }
        if let Goto::Break(label) = exit.to {
            let arriving =
                exit.args.iter().map(|&arg| Incoming { same: Some(arg), range: self.facts.range(arg) });
            match &mut self.incoming[label] {
                Some(incoming) => {
                    for (all, this) in incoming.iter_mut().zip(arriving) {
                        *all = Incoming {
                            same: all.same.filter(|_| all.same == this.same),
                            range: all.range.union(this.range),
                        };
                    }
                }
                first => *first = Some(arriving.collect()),
            }
        }
        exit
    }

    /// Like the other control statements, it gives the body's new exit when control cannot go on.
    fn branch(&mut self, condition: Operand, taken: Body) -> Option<Exit> {
        let site = self.site;
        match self.facts.truth(condition) {
            Some(true) => return Some(self.body(taken)),
            Some(false) => self.unsettled = true,
            None if taken.stmts.is_empty() && taken.exit.to == Goto::Unreachable => {}
            None => {
                let taken = self.nested(taken, |this| this.facts.assume(this.function, condition, true));
                self.out.push(Stmt::new([], Kind::If(Box::new(taken)), [condition], site));
                self.facts.assume(self.function, condition, false);
            }
        }
        None
    }

    fn switch(&mut self, subject: Operand, mut cases: Vec<(Vec<i32>, Body)>) -> Option<Exit> {
        let (site, range) = (self.site, self.facts.range(subject));
        cases.retain_mut(|(keys, _)| {
            keys.retain(|&key| range.contains(key));
            !keys.is_empty()
        });
        let mut keys: Vec<i32> = cases.iter().flat_map(|(keys, _)| keys).copied().collect();
        let last = if keys.len() as i64 == range.count() { cases.pop() } else { None };
        keys.retain(|key| last.as_ref().is_none_or(|(last_keys, _)| !last_keys.contains(key)));
        if let ([key], [(_, only)]) = (&keys[..], &mut cases[..]) {
            let condition = self.binary(Binary::Eq, subject, Operand::Int(*key));
            if let left @ Some(_) = self.branch(condition, take(only)) {
                return left;
            }
        } else if !cases.is_empty() {
            for (keys, body) in &mut cases {
                let among = keys.iter().map(|&key| Range::exactly(key)).reduce(Range::union).unwrap_or(range);
                *body = self.nested(take(body), |this| this.facts.narrow(subject, among));
            }
            self.out.push(Stmt::new([], Kind::Switch(cases), [subject], site));
            keys.sort_unstable();
            let rest = keys.iter().chain(keys.iter().rev()).fold(range, |rest, &key| rest.without(key));
            self.facts.narrow(subject, rest);
        }
        last.map(|(_, body)| self.body(body))
    }

    fn region(&mut self, label: Label, mut stmt: Stmt) -> Option<Exit> {
        let start = self.facts.now();
        let written_before = take(&mut self.facts.written);
        let induction = self.enter_loop(&stmt);
        for body in stmt.bodies_mut() {
            *body = self.nested(take(body), |this| {
                if let Some((value, range)) = induction {
                    this.facts.narrow(value.into(), range);
                }
            });
        }
        self.facts.overwrite(self.facts.written);
        self.facts.written |= written_before;
        let results = stmt.results.clone();
        if let Some(earlier) = self.earlier_choice(&stmt) {
            self.replacements[stmt.result()] = Some(earlier);
            return None;
        }
        self.out.push(stmt);
        let Some(incoming) = self.incoming[label].take() else { return Some(Exit::default()) };
        for (result, arrival) in results.into_iter().zip(incoming) {
            self.facts.introduce(result);
            self.facts.narrow(result.into(), arrival.range);
            self.replacements[result] = arrival.same.filter(|&same| self.facts.is_older(same, start));
        }
        None
    }

    /// Forgets what a loop overwrites, replaces the parameters that it never changes, and gives
    /// the range of its induction variable.
    fn enter_loop(&mut self, stmt: &Stmt) -> Option<(Value, Range)> {
        let Kind::Loop(label, params, body) = &stmt.kind else { return None };
        self.facts.overwrite(self.effects.of_body(self.function, body).writes);
        let edges = back_edges(*label, body);
        for (index, (&param, &first)) in params.iter().zip(&stmt.args).enumerate() {
            self.facts.introduce(param);
            if edges.iter().all(|args| args[index] == param.into() || args[index] == first) {
                self.replacements[param] = Some(first);
                self.unsettled = true;
            }
        }
        let induction = InductionVariable::find(stmt, &Scope::of_loop(stmt))?;
        let [first, step, limit] =
            [induction.first, induction.step, induction.limit].map(|x| self.facts.range(self.resolve(x)));
        Some((induction.value, Range::of_induction(first, step, induction.relation, limit)?))
    }
}
