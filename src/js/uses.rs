//! Counts how often the JavaScript will mention each value, which decides what gets a name.

use cranelift_entity::SecondaryMap;

use super::operation::effect;
use super::pending::Effect;
use crate::ir::{Body, Check, Function, Op, Operand, Stmt, Type, Value};

#[derive(Default)]
pub struct Uses(SecondaryMap<Value, u32>);

impl Uses {
    pub fn new(function: &Function) -> Uses {
        let mut uses = Uses::default();
        uses.body(function, &function.body);
        uses
    }

    pub fn of(&self, value: Value) -> u32 {
        self.0[value]
    }

    /// Whether leaving the statement out changes nothing.
    pub fn is_dead(&self, stmt: &Stmt) -> bool {
        stmt.op().is_some_and(|op| effect(op) != Effect::Acts)
            && stmt.results.iter().all(|&result| self.of(result) == 0)
    }

    fn body(&mut self, function: &Function, body: &Body) {
        self.count(&body.exit.args);
        for (index, stmt) in body.stmts.iter().enumerate().rev() {
            stmt.bodies().for_each(|body| self.body(function, body));
            if !self.is_dead(stmt) && checked_by(function, &body.stmts, index).is_none() {
                self.count(mentioned(stmt));
            }
        }
    }

    fn count(&mut self, operands: &[Operand]) {
        operands.iter().filter_map(|operand| operand.value()).for_each(|value| self.0[value] += 1);
    }
}

/// An array checks its own bounds, so a check has no use for the length.
pub fn mentioned(stmt: &Stmt) -> &[Operand] {
    if stmt.op() == Some(Op::Check(Check::Index)) { &stmt.args[..2] } else { &stmt.args }
}

/// For the load of a number, the check of the same element just before it. The two become `a[i] ?? …`,
/// which will not do for objects, since they may be `null`.
pub fn checked_by<'a>(function: &Function, stmts: &'a [Stmt], load: usize) -> Option<&'a Stmt> {
    let (check, load) = (&stmts[load.checked_sub(1)?], stmts.get(load)?);
    let is_pair = check.op() == Some(Op::Check(Check::Index))
        && load.op() == Some(Op::Load)
        && mentioned(check) == mentioned(load)
        && !matches!(function.values[load.results[0]], Type::Ref(_));
    is_pair.then_some(check)
}
