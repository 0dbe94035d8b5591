//! Code sinking: moves a computation down into the branch that needs it, or below the side exits that do
//! not, but never into a loop (the late schedule of Click, "Global Code Motion / Global Value Numbering").
//!
//! ```text
//! p = new Pair a, b; if c { return q }; return p   =>   if c { return q }; p = new Pair a, b; return p
//! ```
//!
//! What looks into an object stops above a loop or a recursion, during which the object may be garbage.

use std::mem::take;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, context: &mut Context) {
    context.each_function(module, sink);
}

fn sink(function: &mut Function, effects: &Effects) {
    function.edit(|function, body| {
        let (needs, moved) = (SecondaryMap::new(), FxHashMap::default());
        let mut pass = Sink { function, effects, bodies: Vec::new(), needs, moved };
        pass.lift(body, None, false);
        if !pass.moved.is_empty() {
            pass.put_back(body, &mut 0);
        }
    });
}

/// Just before a statement or the exit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    body: usize,
    index: usize,
}

struct BodyInfo {
    parent: Option<Point>,
    depth: usize,
    repeats: bool,
    /// For each index, the one just below the nearest side exit above it.
    run_starts: Vec<usize>,
    /// For each index, that of the next statement that may take long, or else of the exit.
    next_long: Vec<usize>,
}

struct Sink<'a> {
    function: &'a Function,
    effects: &'a Effects,
    bodies: Vec<BodyInfo>,
    /// The latest point that comes before every use of each value.
    needs: SecondaryMap<Value, Option<Point>>,
    /// The statements that go to each point, last first.
    moved: FxHashMap<Point, Vec<Stmt>>,
}

impl Sink<'_> {
    /// Walks backwards, and leaves an empty `switch` in place of each statement that moves.
    /// Says whether anything in the body may take long.
    fn lift(&mut self, body: &mut Body, parent: Option<Point>, repeats: bool) -> bool {
        let (id, mut run_starts) = (self.bodies.len(), vec![0]);
        for (index, stmt) in body.stmts.iter().enumerate() {
            run_starts.push(if is_side_exit(stmt) { index + 1 } else { run_starts[index] });
        }
        let depth = parent.map_or(0, |parent| self.bodies[parent.body].depth + 1);
        let next_long = vec![body.stmts.len(); run_starts.len()];
        self.bodies.push(BodyInfo { parent, depth, repeats, run_starts, next_long });
        self.need(&body.exit.args, Point { body: id, index: body.stmts.len() });
        let mut any_long = false;
        for (index, stmt) in body.stmts.iter_mut().enumerate().rev() {
            let (here, repeats) = (Point { body: id, index }, matches!(stmt.kind, Kind::Loop(..)));
            let mut is_long = self.effects.may_run_long(self.function, stmt);
            for inner in stmt.bodies_mut() {
                is_long |= self.lift(inner, Some(here), repeats);
            }
            any_long |= is_long;
            let next_long = &mut self.bodies[id].next_long;
            next_long[index] = if is_long && !is_side_exit(stmt) { index } else { next_long[index + 1] };
            let target = self.target(stmt, here);
            self.need(&stmt.args, target.unwrap_or(here));
            if let Some(target) = target {
                let gap = Stmt::new([], Kind::Switch(Vec::new()), [], None);
                self.moved.entry(target).or_default().push(std::mem::replace(stmt, gap));
            }
        }
        any_long
    }

    fn put_back(&mut self, body: &mut Body, next_id: &mut usize) {
        let id = std::mem::replace(next_id, *next_id + 1);
        for inner in body.stmts.iter_mut().rev().flat_map(Stmt::bodies_mut) {
            self.put_back(inner, next_id);
        }
        let stayed = take(&mut body.stmts).into_iter().map(|stmt| Some(stmt).filter(|stmt| !is_gap(stmt)));
        for (index, stmt) in stayed.chain([None]).enumerate() {
            let arrived = self.moved.remove(&Point { body: id, index }).unwrap_or_default();
            body.stmts.extend(arrived.into_iter().rev().chain(stmt));
        }
    }

    fn need(&mut self, operands: &[Operand], point: Point) {
        for value in operands.iter().filter_map(|operand| operand.value()) {
            self.needs[value] = Some(self.needs[value].map_or(point, |other| self.before_both(point, other)));
        }
    }

    fn before_both(&self, mut a: Point, mut b: Point) -> Point {
        while a.body != b.body {
            let deeper = if self.bodies[a.body].depth > self.bodies[b.body].depth { &mut a } else { &mut b };
            *deeper = self.bodies[deeper.body].parent.expect("two bodies meet at the root");
        }
        Point { body: a.body, index: a.index.min(b.index) }
    }

    fn target(&self, stmt: &Stmt, here: Point) -> Option<Point> {
        // A division stays with its checks, which back ends fuse into it.
        let op = stmt.op().filter(|op| !matches!(op, Op::Binary(Binary::Div | Binary::Rem)))?;
        let (&[result], true) = (&stmt.results[..], self.effects.is_pure(self.function, op, &stmt.args))
        else {
            return None;
        };
        let mut target = self.needs[result]?;
        let looks_into_object = !matches!(op, Op::New(_) | Op::NewArray | Op::ArrayOf)
            && stmt.args.iter().any(|&arg| matches!(self.function.type_of(arg), Type::Ref(_)));
        let mut outer = target;
        loop {
            let info = &self.bodies[outer.body];
            let long = info.next_long[if outer.body == here.body { here.index } else { 0 }];
            if looks_into_object && long < outer.index {
                target = Point { body: outer.body, index: long };
            }
            if outer.body == here.body {
                break;
            }
            outer = info.parent?;
            target = if info.repeats { outer } else { target };
        }
        target.index = self.bodies[target.body].run_starts[target.index];
        (target.body != here.body || target.index > here.index).then_some(target)
    }
}

fn is_side_exit(stmt: &Stmt) -> bool {
    matches!(stmt.kind, Kind::If(_) | Kind::Switch(_))
}

fn is_gap(stmt: &Stmt) -> bool {
    matches!(stmt.kind, Kind::Switch(_)) && stmt.args.is_empty()
}
