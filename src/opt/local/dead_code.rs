//! Dead code elimination: removes the statements, block results and loop parameters that nothing
//! observable depends on.
//!
//! ```text
//! loop(i, sum) { …; continue(i + 1, sum + i) }   =>   loop(i) { …; continue(i + 1) }
//! ```
//!
//! It marks from the effects and sweeps the rest, so a variable that only feeds itself goes too.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::edit::keep;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    context.each_function(module, eliminate);
}

fn eliminate(function: &mut Function, effects: &Effects) {
    function.edit(|function, body| {
        let mut liveness = Liveness {
            function,
            effects,
            sources: SecondaryMap::with_capacity(function.values.len()),
            labels: SecondaryMap::new(),
            roots: Vec::new(),
        };
        liveness.survey(body);
        let mut live = EntitySet::with_capacity(function.values.len());
        while let Some(value) = liveness.roots.pop() {
            if live.insert(value) {
                liveness.roots.extend(&liveness.sources[value]);
            }
        }
        liveness.sweep(body, &live);
    });
}

struct Liveness<'a> {
    function: &'a Function,
    effects: &'a Effects,
    /// The values that each value is made from.
    sources: SecondaryMap<Value, Values>,
    labels: SecondaryMap<Label, Receivers>,
    roots: Vec<Value>,
}

/// The values that the jumps to a label give their arguments to.
#[derive(Clone, Default)]
struct Receivers {
    results: Values,
    params: Values,
}

fn values(operands: &[Operand]) -> impl Iterator<Item = Value> {
    operands.iter().filter_map(|operand| operand.value())
}

impl Liveness<'_> {
    fn is_removable(&self, stmt: &Stmt) -> bool {
        stmt.op().is_some_and(|op| self.effects.of_op(self.function, op, &stmt.args).is_removable())
    }

    fn receivers(&self, to: Goto) -> Option<Values> {
        match to {
            Goto::Break(label) => Some(self.labels[label].results.clone()),
            Goto::Continue(label) => Some(self.labels[label].params.clone()),
            _ => None,
        }
    }

    fn pass(&mut self, args: &[Operand], receivers: &[Value]) {
        for (&receiver, arg) in receivers.iter().zip(args) {
            self.sources[receiver].extend(arg.value());
        }
    }

    fn survey(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if let Some(label) = stmt.label() {
                self.labels[label] =
                    Receivers { results: stmt.results.clone(), params: stmt.params().into() };
                self.pass(&stmt.args, stmt.params());
            } else if self.is_removable(stmt) {
                for &result in &stmt.results {
                    self.sources[result].extend(values(&stmt.args));
                }
            } else {
                self.roots.extend(values(&stmt.args));
            }
            for body in stmt.bodies() {
                self.survey(body);
            }
        }
        match self.receivers(body.exit.to) {
            Some(receivers) => self.pass(&body.exit.args, &receivers),
            None => self.roots.extend(values(&body.exit.args)),
        }
    }

    fn sweep(&self, body: &mut Body, live: &EntitySet<Value>) {
        let flags = |values: &[Value]| values.iter().map(|&value| live.contains(value)).collect::<Vec<_>>();
        body.each_body_mut(&mut |body| {
            body.stmts.retain_mut(|stmt| {
                if let Kind::Loop(_, params, _) = &mut stmt.kind {
                    keep(&mut stmt.args, &flags(params));
                    params.retain(|param| live.contains(*param));
                }
                if stmt.label().is_some() {
                    stmt.results.retain(|result| live.contains(*result));
                }
                stmt.results.iter().any(|&result| live.contains(result)) || !self.is_removable(stmt)
            });
            if let Some(receivers) =
                self.receivers(body.exit.to).filter(|all| !all.iter().all(|&one| live.contains(one)))
            {
                keep(&mut body.exit.args, &flags(&receivers));
            }
        });
    }
}
