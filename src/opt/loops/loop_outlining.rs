//! Loop outlining: a loop in code that is seldom entered moves to a function of its own, which runs only
//! some rounds and then returns the loop's state.
//!
//! ```text
//! loop(s) { A }   =>   loop(s, rounds = 4096) { s = f.loop(s, rounds); …; continue(s, 4 * rounds) }
//! ```
//!
//! V8 never replaces a running WebAssembly function with its optimised version. A small loop calls this one
//! again and again, for more rounds each time, so the optimised code takes over early and the calls cost
//! next to nothing.
//!
//! The small loop holds a call's arguments until it returns: the values that the loop uses, and on V8
//! its state too. So a loop that may leave the head of a chain behind gets only short calls, or stays.

use std::mem::take;

use cranelift_entity::SecondaryMap;

use crate::ir::*;
use crate::opt::analysis::call_graph::CallGraph;
use crate::opt::analysis::chains::Chains;
use crate::opt::analysis::effects::Effects;
use crate::opt::analysis::exit_path;
use crate::opt::analysis::induction::InductionVariable;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::{MOST_RESULTS, Renamer, Writer, declare, jump, operands, share_slots};
use crate::opt::manager::Context;

/// A guess at how often some code runs.
type Frequency = u32;
/// The guess for a loop whose rounds are not a constant.
const USUAL_ROUNDS: Frequency = 30;
/// Code entered this often tiers up without help; with loops in loops, one entry counts for more.
const WARM: Frequency = 30;
const WARM_FOR_NESTS: Frequency = 200;
/// The rounds of an innermost loop's first call. One that has fewer in all stays where it is.
const FIRST_INNER_ROUNDS: i32 = 4096;
const MOST_INPUTS: usize = 60;

pub fn run(module: &mut Module, _: &mut Context) {
    let (graph, effects) = (CallGraph::new(module), Effects::new(module));
    let mut pass = Outliner {
        chains: Chains::new(module, &effects),
        effects,
        frequencies: SecondaryMap::new(),
        next: module.functions.len(),
        made: Vec::new(),
    };
    pass.frequencies[module.entry] = 1;
    for &func in graph.groups.iter().flatten().rev() {
        let frequency = if graph.recursive.contains(func) { Frequency::MAX } else { pass.frequencies[func] };
        module.functions[func].edit(|function, body| pass.body(function, body, frequency));
    }
    for function in pass.made {
        module.functions.push(function);
    }
}

/// How many rounds each call runs.
#[derive(Clone, Copy)]
struct Pace {
    first_rounds: i32,
    /// Whether each call runs more than the last. It does not if the state holds the head of a chain.
    grows: bool,
}

struct Outliner {
    effects: Effects,
    chains: Chains,
    frequencies: SecondaryMap<Func, Frequency>,
    next: usize,
    made: Vec<Function>,
}

impl Outliner {
    fn body(&mut self, function: &mut Function, body: &mut Body, frequency: Frequency) {
        for stmt in &mut body.stmts {
            let mut rounds = 1;
            let mut first_rounds = None;
            match &stmt.kind {
                Kind::Op(Op::Call(callee)) => {
                    self.frequencies[*callee] = self.frequencies[*callee].saturating_add(frequency)
                }
                Kind::Loop(_, _, inner) if frequency < WARM_FOR_NESTS => {
                    let known = InductionVariable::find(stmt, &Scope::of_loop(stmt))
                        .and_then(|induction| induction.trip_count());
                    rounds = known.unwrap_or(USUAL_ROUNDS).max(2);
                    let is_long = known.is_none_or(|rounds| rounds > FIRST_INNER_ROUNDS as u32);
                    first_rounds = if inner.has_loop() {
                        Some(1)
                    } else {
                        (frequency < WARM && is_long).then_some(FIRST_INNER_ROUNDS)
                    };
                }
                _ => {}
            }
            let pace = first_rounds.and_then(|first_rounds| self.pace(function, stmt, first_rounds));
            if first_rounds.is_some() && pace.is_none() {
                // The loops inside one that has to stay need the help themselves.
                rounds = 1;
            }
            for inner in stmt.bodies_mut() {
                self.body(function, inner, frequency.saturating_mul(rounds));
            }
            let func = Func::from_u32((self.next + self.made.len()) as u32);
            self.made.extend(pace.and_then(|pace| outline(function, stmt, func, pace)));
        }
    }

    /// A pace at which no call holds a growing chain for long, if there is one.
    fn pace(&self, function: &Function, stmt: &Stmt, first_rounds: i32) -> Option<Pace> {
        let Kind::Loop(_, params, body) = &stmt.kind else { return None };
        let grows_chain = |body| self.chains.grow_by(self.effects.of_body(function, body));
        if !grows_chain(body) {
            return Some(Pace { first_rounds, grows: true });
        }
        let holds_chain = |value: &Value| self.chains.held_by(function.values[*value]);
        let heads = operands(&Vec::from_iter(params.iter().copied().filter(holds_chain)));
        let mut inner_loop_moves_head = false;
        body.each_stmt(&mut |inner| {
            inner_loop_moves_head |= matches!(&inner.kind, Kind::Loop(_, _, body)
                if inner.args.iter().any(|arg| heads.contains(arg)) && grows_chain(body));
        });
        let way_out_drops_head = Scope::of_loop(stmt).inputs(body).iter().any(holds_chain)
            && exit_path::is_long(function, &self.effects, stmt);
        (!inner_loop_moves_head && !way_out_drops_head)
            .then_some(Pace { first_rounds, grows: heads.is_empty() })
    }
}

/// One place where control goes from the outlined loop, and the slots that carry its arguments.
struct Way {
    to: Goto,
    places: Vec<usize>,
}

/// The new function takes the loop's state, a number of rounds, and the values that the loop uses.
/// It returns the index of the way to go on, which is 0 to be called again, and the slots.
fn outline(function: &mut Function, stmt: &mut Stmt, func: Func, pace: Pace) -> Option<Function> {
    let scope = Scope::of_loop(stmt);
    let Kind::Loop(label, params, body) = &stmt.kind else { return None };
    let (label, state) = (*label, function.types_of(params));
    let mut slots = Vec::new();
    let mut ways = vec![Way { to: Goto::Continue(label), places: share_slots(&mut slots, &state) }];
    body.each_exit(&mut |exit| {
        if (scope.is_left_by(exit.to) || exit.to == Goto::Break(label))
            && ways.iter().all(|way| way.to != exit.to)
        {
            let types: Vec<_> = exit.args.iter().map(|&arg| function.type_of(arg)).collect();
            ways.push(Way { to: exit.to, places: share_slots(&mut slots, &types) });
        }
    });
    let inputs = scope.inputs(body);
    if slots.len() >= MOST_RESULTS || inputs.len() > MOST_INPUTS {
        return None;
    }
    let signature = Signature {
        params: [&state[..], &[Type::Int], &function.types_of(&inputs)].concat(),
        results: [&[Type::Int], &slots[..]].concat(),
    };
    let mut worker = declare(format!("{}.loop", function.name), &signature);
    work(function, stmt, &inputs, &ways, pace, &mut worker);

    let Kind::Loop(_, params, body) = &mut stmt.kind else { return None };
    params.push(function.new_value(Type::Int));
    stmt.args.push(Operand::Int(pace.first_rounds));
    let mut out = Writer::new(function, None);
    let results =
        out.push(Op::Call(func), operands(params).into_iter().chain(operands(&inputs)), &signature.results);
    let (&way_taken, carried) = results.split_first().expect("the way comes first");
    let mut rounds = params[state.len()].into();
    if pace.grows {
        // Four times as many, and never 0 again after it has wrapped.
        rounds = out.int(Binary::Shl, rounds, Operand::Int(2));
        rounds = out.int(Binary::Or, rounds, Operand::Int(1));
    }
    let case = |(index, way): (i32, &Way)| {
        let next_rounds = (way.to == Goto::Continue(label)).then_some(rounds);
        (vec![index], jump(way.to, way.places.iter().map(|&place| carried[place]).chain(next_rounds)))
    };
    let mut cases: Vec<_> = (0..).zip(&ways).map(case).collect();
    cases.rotate_left(1);
    **body = out.dispatch(way_taken, cases);
    Some(worker)
}

/// Moves the loop's body into the worker, where it counts its rounds and returns to leave.
fn work(
    function: &Function,
    stmt: &mut Stmt,
    inputs: &[Value],
    ways: &[Way],
    pace: Pace,
    worker: &mut Function,
) {
    let Kind::Loop(_, params, body) = &mut stmt.kind else { return };
    let given = operands(&worker.params);
    let (first, rest) = given.split_at(params.len() + 1);
    let (mut variables, mut body) = (params.clone(), take(body));
    // Renaming reuses label numbers, so the ways are told apart before it.
    let mut taken = Vec::new();
    body.each_exit(&mut |exit| taken.push(ways.iter().position(|way| way.to == exit.to)));
    let (label, mut renamer, mut taken) = (worker.new_label(), Renamer::from(function), taken.into_iter());
    renamer.bind(inputs, rest);
    renamer.define(&mut variables, worker);
    renamer.body(&mut body, worker);
    let rounds = worker.new_value(Type::Int);
    variables.push(rounds);

    // A real value is better filling than a placeholder, which would stop loads from being hoisted.
    // But the head of a chain would keep all that the round has passed since it began.
    let state = if pace.grows { operands(&variables) } else { Operands::new() };
    let at_hand = [rest, &state].concat();
    let filler = |&ty: &Type| match at_hand.iter().find(|&&value| worker.type_of(value) == ty) {
        Some(&value) if matches!(ty, Type::Ref(_)) => value,
        _ => Operand::placeholder(ty),
    };
    let fillers: Operands = worker.results.iter().skip(1).map(filler).collect();
    body.each_body_mut(&mut |body| {
        let Some(index) = taken.next().flatten() else { return };
        let mut results = fillers.clone();

        for (&place, &arg) in ways[index].places.iter().zip(&body.exit.args) {
            results[place] = arg;
        }
        results.insert(0, Operand::Int(index as i32));
        if index > 0 {
            body.exit = Exit::new(Goto::Return, results, body.exit.site);
            return;
        }
        let mut out = Writer::new(worker, body.exit.site);
        let left = out.int(Binary::Add, rounds.into(), Operand::Int(-1));
        let is_spent = out.not(left);
        out.leave_if(is_spent, jump(Goto::Return, results));
        body.stmts.append(&mut out.stmts);
        body.exit.to = Goto::Continue(label);
        body.exit.args.push(left);
    });
    worker.body.stmts.push(Stmt::new([], Kind::Loop(label, variables, body), first.to_vec(), stmt.site));
}
