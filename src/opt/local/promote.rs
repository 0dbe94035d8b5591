//! Scalar replacement: an object that is only read and written, and never passed on, becomes one
//! SSA variable for each field. Blocks and loops carry the variables that they assign (Brandis and
//! Mössenböck, "Single-Pass Generation of Static Single-Assignment Form for Structured Languages").

use std::collections::BTreeSet;
use std::mem::take;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;

/// An object and one of its fields.
type Variable = (Value, u32);

/// Says whether it changed anything.
pub fn run(function: &mut Function) -> bool {
    let objects = local_objects(function);
    if objects.is_empty() {
        return false;
    }
    function.edit(|function, body| {
        let (current, carried) = (FxHashMap::default(), SecondaryMap::new());
        let mut pass = Promote { function, objects, current, carried, undo: Vec::new() };
        pass.assigned_in(body);
        pass.body(body);
    });
    true
}

fn local_objects(function: &Function) -> EntitySet<Value> {
    let mut variants = FxHashMap::default();
    function.body.each_stmt(&mut |stmt| {
        if let Some(Op::New(variant)) = stmt.op() {
            variants.insert(Operand::Value(stmt.results[0]), variant);
        }
    });
    if variants.is_empty() {
        return EntitySet::new();
    }
    function.body.each_body(&mut |body| {
        let passed_on = |stmt: &Stmt| match stmt.op() {
            Some(Op::Get { variant, .. } | Op::Set { variant, .. })
                if variants.get(&stmt.args[0]) == Some(&variant) =>
            {
                1
            }
            _ => 0,
        };
        let escaping =
            body.stmts.iter().flat_map(|stmt| &stmt.args[passed_on(stmt)..]).chain(&body.exit.args);
        for operand in escaping.filter(|operand| variants.contains_key(operand)).collect::<Vec<_>>() {
            variants.remove(operand);
        }
    });
    let mut objects = EntitySet::new();
    objects.extend(variants.into_keys().filter_map(Operand::value));
    objects
}

struct Promote<'a> {
    function: &'a mut Function,
    objects: EntitySet<Value>,
    current: FxHashMap<Variable, Operand>,
    undo: Vec<(Variable, Operand)>,
    /// The variables from outside that each block or loop assigns.
    carried: SecondaryMap<Label, Vec<Variable>>,
}

impl Promote<'_> {
    fn object(&self, operand: Operand) -> Option<Value> {
        operand.value().filter(|&value| self.objects.contains(value))
    }

    fn assigned_in(&mut self, body: &Body) -> BTreeSet<Variable> {
        let mut assigned = BTreeSet::new();
        for stmt in body.stmts.iter().rev() {
            match stmt.op() {
                Some(Op::Set { field, .. }) => {
                    assigned.extend(self.object(stmt.args[0]).map(|object| (object, field)))
                }
                Some(Op::New(_)) => (0..stmt.args.len() as u32).for_each(|field| {
                    assigned.remove(&(stmt.results[0], field));
                }),
                _ => {}
            }
            for inner in stmt.bodies() {
                let inside = self.assigned_in(inner);
                if let Some(label) = stmt.label() {
                    self.carried[label] = inside.iter().copied().collect();
                }
                assigned.extend(inside);
            }
        }
        assigned
    }

    fn set(&mut self, variable: Variable, operand: Operand) {
        self.undo.extend(self.current.insert(variable, operand).map(|old| (variable, old)));
    }

    fn contents(&self, label: Label) -> impl Iterator<Item = Operand> {
        self.carried[label].iter().map(|variable| self.current[variable])
    }

    /// Gives each variable that the label carries a new value.
    fn renew(&mut self, label: Label) -> Values {
        let variables = self.carried[label].clone();
        let renew = |variable| {
            let value = self.function.new_value(self.function.type_of(self.current[&variable]));
            self.set(variable, value.into());
            value
        };
        variables.into_iter().map(renew).collect()
    }

    fn body(&mut self, body: &mut Body) {
        let mark = self.undo.len();
        body.stmts = take(&mut body.stmts).into_iter().filter_map(|stmt| self.stmt(stmt)).collect();
        if let Goto::Break(label) | Goto::Continue(label) = body.exit.to {
            body.exit.args.extend(self.contents(label));
        }
        self.current.extend(self.undo.drain(mark..).rev());
    }

    fn stmt(&mut self, mut stmt: Stmt) -> Option<Stmt> {
        match (&mut stmt.kind, stmt.args.first().and_then(|&arg| self.object(arg))) {
            (Kind::Op(Op::New(_)), _) if self.objects.contains(stmt.results[0]) => {
                (0..).zip(stmt.args).for_each(|(field, arg)| self.set((stmt.results[0], field), arg));
                return None;
            }
            (Kind::Op(Op::Set { field, .. }), Some(object)) => {
                self.set((object, *field), stmt.args[1]);
                return None;
            }
            (Kind::Op(Op::Get { field, .. }), Some(object)) => {
                return Some(self.function.assign(stmt.results, [self.current[&(object, *field)]]));
            }
            (Kind::Loop(label, params, _), _) => {
                stmt.args.extend(self.contents(*label));
                params.extend(self.renew(*label));
            }
            _ => {}
        }
        stmt.bodies_mut().for_each(|body| self.body(body));
        if let Some(label) = stmt.label() {
            stmt.results.extend(self.renew(label));
        }
        Some(stmt)
    }
}
