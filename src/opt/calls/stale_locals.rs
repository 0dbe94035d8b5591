//! Stale locals: gives inlined code a frame of its own again, where its variables would outlive their use.
//!
//! ```text
//! node = new Node; queue = new Queue(node); serve(queue)   =>   queue = part(); serve(queue)
//! ```
//!
//! Until V8 has optimised a function, its collector takes every variable of a frame to be alive. One
//! that was left on a node of a chain then holds all that a later call adds to that chain. So the
//! statements above such a call become a function, which returns only what is still needed.

use std::mem::take;

use super::split_functions::{Splitter, jumps_out};
use crate::ir::*;
use crate::opt::analysis::call_graph::CallGraph;
use crate::opt::analysis::chains::Chains;
use crate::opt::analysis::effects::{Effect, Effects};
use crate::opt::analysis::scope::Scope;
use crate::opt::manager::Context;

/// Recursive functions and the bodies of loops are left alone: they are soon optimised.
pub fn run(module: &mut Module, _: &mut Context) {
    let (recursive, effects) = (CallGraph::new(module).recursive, Effects::new(module));
    let pass = StaleLocals { chains: Chains::new(module, &effects), effects };
    let (first, mut made) = (module.functions.len(), Vec::new());
    for (_, function) in module.functions.iter_mut().filter(|&(func, _)| !recursive.contains(func)) {
        function.edit(|function, body| pass.body(body, &mut Splitter::new(function, body, first, &mut made)));
    }
    for function in made {
        module.functions.push(function);
    }
}

struct StaleLocals {
    effects: Effects,
    chains: Chains,
}

impl StaleLocals {
    fn body(&self, body: &mut Body, splitter: &mut Splitter) {
        let function = splitter.function;
        let Some(last) = body.stmts.iter().rposition(|stmt| self.has_growing_call(function, stmt)) else {
            return;
        };
        let (mut run, rest) = (Body::default(), body.stmts.split_off(last + 1));
        for mut stmt in take(&mut body.stmts) {
            let has_growing_call = self.has_growing_call(function, &stmt);
            if !has_growing_call && !jumps_out(std::slice::from_ref(&stmt)) {
                run.stmts.push(stmt);
                continue;
            }
            let call = self.should_leave(&run, splitter).then(|| splitter.outline(&mut run)).flatten();
            if has_growing_call && !matches!(stmt.kind, Kind::Loop(..)) {
                for inner in stmt.bodies_mut() {
                    self.body(inner, splitter);
                }
            }
            body.stmts.extend(run.stmts.drain(..).chain(call));
            // A call that is given no chain may start one, and then its results can go stale too.
            let starts_run = stmt.op().is_some()
                && !stmt.args.iter().any(|&arg| self.chains.held_by(function.type_of(arg)));
            if starts_run { &mut run.stmts } else { &mut body.stmts }.push(stmt);
        }
        body.stmts.extend(run.stmts.into_iter().chain(rest));
    }

    fn has_growing_call(&self, function: &Function, stmt: &Stmt) -> bool {
        match stmt.op() {
            Some(op) => self.grows(self.effects.of_op(function, op, &stmt.args)),
            None => {
                stmt.bodies().flat_map(|body| &body.stmts).any(|inner| self.has_growing_call(function, inner))
            }
        }
    }

    fn grows(&self, effect: Effect) -> bool {
        effect.unbounded && self.chains.grow_by(effect)
    }

    /// Whether the run leaves a variable on a chain, and its caller would not hold one that it grows.
    fn should_leave(&self, run: &Body, splitter: &mut Splitter) -> bool {
        let function = splitter.function;
        let holds_chain = |value: &Value| self.chains.held_by(function.values[*value]);
        let mut defined = 0;
        run.each_stmt(&mut |stmt| {
            defined += stmt.results.iter().chain(stmt.params()).filter(|value| holds_chain(value)).count();
        });
        if defined == splitter.outputs(run).iter().filter(|value| holds_chain(value)).count() {
            return false;
        }
        !self.grows(self.effects.of_body(function, run))
            || !Scope::of_body(run).inputs(run).iter().any(holds_chain)
    }
}
