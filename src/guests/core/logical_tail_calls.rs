//! Makes a call on the right of `&&` or `||` take no stack.
//!
//! Such a call has work left after it: its result is turned into a truth value. But doing that twice
//! is the same as doing it once, so a function whose result is about to be turned can leave it to
//! its caller. The runtime keeps a mark that tells it so (Herman, Tomb and Flanagan,
//! "Space-Efficient Gradual Typing", 2007):
//!
//! ```text
//! fn(n) { n > 0 && f(n - 1) }   =>   fn(n) {
//!                                      marked = take_mark()
//!                                      n > 0 && { m = n - 1; set_mark(true)
//!                                                 if marked { return f(m) }
//!                                                 f(m) } }
//! ```
//!
//! Only functions on a cycle of tail calls that has such a call pay for this.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Facts;
use super::{Expr, Kind, Program, Var, Variables};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Function {
    Known(Var),
    /// Every function that is called through a value.
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    Inner,
    Tail,
    /// In tail position, but for a conversion to a truth value.
    Logical,
}

pub fn run(program: &mut Program) {
    let facts = Facts::of(program);
    let mut graph = TailCalls { facts: &facts, edges: DiGraphMap::new() };
    for item in &mut program.body {
        graph.find_lambdas(item);
    }
    let cycles = graph.logical_cycles();
    if !cycles.is_empty() {
        let mut marker = Marker { facts: &facts, cycles, variables: &mut program.variables };
        for item in &mut program.body {
            marker.find_lambdas(item);
        }
    }
}

/// A pass over every lambda of a program, inner ones first.
trait LambdaPass {
    fn facts(&self) -> &Facts;
    fn lambda(&mut self, function: Function, body: &mut Expr);

    fn find_lambdas(&mut self, expr: &mut Expr) {
        let (function, value) = match &mut expr.kind {
            Kind::Assign(var, value) if self.facts()[*var].known().is_some() => {
                (Function::Known(*var), &mut **value)
            }
            _ => (Function::Unknown, expr),
        };
        for child in value.children_mut() {
            self.find_lambdas(child);
        }
        if let Kind::Lambda(_, body) = &mut value.kind {
            self.lambda(function, body);
        }
    }
}

/// Visits each call that ends the function which holds `expr`.
fn each_last_call(expr: &mut Expr, position: Position, visit: &mut impl FnMut(&mut Expr, Position)) {
    let (last, position_of_last) = match &mut expr.kind {
        Kind::Lambda(..) => return,
        Kind::If(branches, otherwise) => {
            for (condition, body) in branches {
                each_last_call(condition, Position::Inner, visit);
                each_last_call(body, position, visit);
            }
            return each_last_call(otherwise, position, visit);
        }
        Kind::Return(value) => return each_last_call(value, Position::Tail, visit),
        Kind::And(items) | Kind::Or(items) if position != Position::Inner => (items.len(), Position::Logical),
        Kind::Scope(_, items) => (items.len(), position),
        _ => (0, Position::Inner),
    };
    for (child, number) in expr.children_mut().into_iter().zip(1..) {
        each_last_call(child, if number == last { position_of_last } else { Position::Inner }, visit);
    }
    if let Kind::Call(..) = expr.kind
        && position != Position::Inner
    {
        visit(expr, position);
    }
}

fn callee_of(call: &Expr, facts: &Facts) -> Function {
    match &call.kind {
        Kind::Call(callee, _)
            if let Kind::Variable(var) = callee.kind
                && facts[var].known().is_some() =>
        {
            Function::Known(var)
        }
        _ => Function::Unknown,
    }
}

struct TailCalls<'a> {
    facts: &'a Facts,
    edges: DiGraphMap<Function, Position>,
}

impl LambdaPass for TailCalls<'_> {
    fn facts(&self) -> &Facts {
        self.facts
    }

    fn lambda(&mut self, function: Function, body: &mut Expr) {
        if matches!(function, Function::Known(var) if self.facts[var].escapes) {
            self.edges.add_edge(Function::Unknown, function, Position::Tail);
        }
        each_last_call(body, Position::Tail, &mut |call, position| {
            let callee = callee_of(call, self.facts);
            let earlier = self.edges.edge_weight(function, callee).copied().unwrap_or(position);
            self.edges.add_edge(function, callee, position.max(earlier));
        });
    }
}

impl TailCalls<'_> {
    /// The functions on cycles that have a logical call, each with the number of its cycle.
    fn logical_cycles(&self) -> FxHashMap<Function, usize> {
        let groups = kosaraju_scc(&self.edges).into_iter().enumerate();
        let mut cycles: FxHashMap<_, _> = groups
            .flat_map(|(number, group)| group.into_iter().map(move |function| (function, number)))
            .collect();
        let logical: FxHashSet<_> = (self.edges.all_edges())
            .filter(|&(from, to, &position)| position == Position::Logical && cycles[&from] == cycles[&to])
            .map(|(from, ..)| cycles[&from])
            .collect();
        cycles.retain(|_, number| logical.contains(number));
        cycles
    }
}

struct Marker<'a> {
    facts: &'a Facts,
    cycles: FxHashMap<Function, usize>,
    variables: &'a mut Variables,
}

impl LambdaPass for Marker<'_> {
    fn facts(&self) -> &Facts {
        self.facts
    }

    fn lambda(&mut self, function: Function, body: &mut Expr) {
        let cycle = self.cycles.get(&function).copied();
        // A function off the cycles may still be called through a value, and must not leave the mark set.
        let escapes = matches!(function, Function::Known(var) if self.facts[var].escapes);
        if cycle.is_none() && !(escapes && self.cycles.contains_key(&Function::Unknown)) {
            return;
        }
        let marked = self.variables.add("marked", body.span);
        each_last_call(body, Position::Tail, &mut |call, position| {
            if cycle.is_some() && self.cycles.get(&callee_of(call, self.facts)).copied() == cycle {
                *call = self.with_mark(call.take(), position, marked);
            }
        });
        let span = body.span;
        let take = Kind::Assign(marked, Box::new(Kind::Runtime("take_mark", Vec::new()).at(span)));
        *body = Kind::Scope(vec![marked], vec![take.at(span), body.take()]).at(span);
    }
}

impl Marker<'_> {
    /// The operands are evaluated before the mark is set, since their own calls would take it.
    fn with_mark(&mut self, call: Expr, position: Position, marked: Var) -> Expr {
        let (span, function) = (call.span, callee_of(&call, self.facts));
        let Kind::Call(callee, arguments) = call.kind else { unreachable!("only calls are visited") };
        let read = |var| Kind::Variable(var).at(span);
        let (mut vars, mut steps) = (Vec::new(), Vec::new());
        let mut save = |value: Expr, steps: &mut Vec<Expr>| {
            // A lambda takes the name of its variable.
            let var = self.variables.add("<anonymous>", value.span);
            vars.push(var);
            steps.push(Kind::Assign(var, Box::new(value)).at(span));
            var
        };
        let callee = match function {
            Function::Known(var) => {
                // Reading it fails if it has no value yet, which must come before the arguments.
                steps.extend(self.facts[var].is_early().then(|| read(var)));
                var
            }
            Function::Unknown => save(*callee, &mut steps),
        };
        let arguments: Vec<_> = arguments.into_iter().map(|value| save(value, &mut steps)).collect();
        let call = || Kind::Call(Box::new(read(callee)), arguments.iter().map(|&var| read(var)).collect());
        let set_mark = |mark: Expr| Kind::Runtime("set_mark", vec![mark]).at(span);
        if position == Position::Tail {
            steps.extend([set_mark(read(marked)), call().at(span)]);
        } else {
            let leave = Kind::Return(Box::new(call().at(span))).at(span);
            steps.push(set_mark(Kind::Bool(true).at(span)));
            steps.push(Kind::If(vec![(read(marked), leave)], Box::new(Kind::Unit.at(span))).at(span));
            let result = save(call().at(span), &mut steps);
            // A function of the runtime does not take the mark.
            steps.extend([set_mark(Kind::Bool(false).at(span)), read(result)]);
        }
        Kind::Scope(vars, steps).at(span)
    }
}
