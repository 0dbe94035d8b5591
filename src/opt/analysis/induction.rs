//! Finds a loop's basic induction variable, the one that counts its rounds, and from it the trip count.

use super::scope::{Scope, back_edges};
use crate::ir::*;

/// A loop parameter that moves by a fixed step, and that the loop's first branch tests.
#[derive(Clone, Copy)]
pub struct InductionVariable {
    pub value: Value,
    pub first: Operand,
    /// A constant other than 0, or a value from outside the loop.
    pub step: Operand,
    /// The loop goes on while `value` stands in this relation to `limit`.
    pub relation: Relation,
    pub limit: Operand,
    /// The index of the test in the loop's body.
    pub test: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Below,
    AtMost,
    Above,
    AtLeast,
    Differs,
}

impl InductionVariable {
    pub fn find(stmt: &Stmt, scope: &Scope) -> Option<InductionVariable> {
        let Kind::Loop(label, params, body) = &stmt.kind else { return None };
        let test = body.stmts.iter().position(|stmt| stmt.op().is_none())?;
        let Kind::If(leave) = &body.stmts[test].kind else { return None };
        let (Op::Binary(comparison), &[a, b]) = scope.op(body.stmts[test].subject())? else { return None };
        if !back_edges(*label, leave).is_empty() {
            return None;
        }
        let (value, limit) = if scope.defines(a) { (a, b) } else { (b, a) };
        let index =
            params.iter().position(|&param| value == param.into()).filter(|_| !scope.defines(limit))?;
        let relation = match (comparison, value == a) {
            (Binary::Le, false) => Relation::Below,
            (Binary::Lt, false) => Relation::AtMost,
            (Binary::Le, true) => Relation::Above,
            (Binary::Lt, true) => Relation::AtLeast,
            (Binary::Eq, _) => Relation::Differs,
            _ => return None,
        };
        let mut steps = back_edges(*label, body).into_iter().map(|args| match scope.op(args[index])? {
            (Op::Binary(Binary::Add), &[x, step] | &[step, x]) if x == value && !scope.defines(step) => {
                Some(step)
            }
            _ => None,
        });
        let step = steps.next()??;
        let induction =
            InductionVariable { value: params[index], first: stmt.args[index], step, relation, limit, test };
        (steps.all(|other| other == Some(step)) && induction.heads_for_limit()).then_some(induction)
    }

    /// A step that is not a constant is taken to be positive; users of this must check that it is.
    pub fn ascends(&self) -> bool {
        !matches!(self.step, Operand::Int(..0))
    }

    fn heads_for_limit(&self) -> bool {
        match self.relation {
            Relation::Below | Relation::AtMost => self.ascends() && self.step != Operand::Int(0),
            Relation::Above | Relation::AtLeast => !self.ascends(),
            Relation::Differs => matches!(self.step, Operand::Int(1 | -1)),
        }
    }

    /// How many times the test passes, when constants settle it and the variable does not wrap.
    pub fn trip_count(&self) -> Option<u32> {
        let (Operand::Int(first), Operand::Int(step), Operand::Int(limit)) =
            (self.first, self.step, self.limit)
        else {
            return None;
        };
        let (first, step) = (i64::from(first), i64::from(step));
        let distance = (i64::from(limit) - first) * step.signum();
        let span = match self.relation {
            Relation::Below | Relation::Above => distance.max(0),
            Relation::AtMost | Relation::AtLeast => (distance + 1).max(0),
            Relation::Differs => distance,
        };
        let rounds = u64::try_from(span).ok()?.div_ceil(step.unsigned_abs());
        i32::try_from(first + rounds as i64 * step).ok()?;
        rounds.try_into().ok()
    }

    /// Whether the test fails in the end, whatever the first value and the limit are.
    pub fn must_end(&self) -> bool {
        let visits_every_number = matches!(self.step, Operand::Int(1 | -1));
        self.trip_count().is_some()
            || visits_every_number && !matches!(self.relation, Relation::AtMost | Relation::AtLeast)
    }
}
