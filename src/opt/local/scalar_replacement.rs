//! Scalar replacement of aggregates: an object that is only read and written, and never passed on, becomes
//! one SSA variable for each field.
//!
//! ```text
//! p = new Pair a, b; set p.0, c; use(p.0, p.1)   =>   use(c, b)
//! ```
//!
//! Blocks and loops carry the variables that they assign (Brandis and Mössenböck, "Single-Pass Generation
//! of Static Single-Assignment Form for Structured Languages").

use std::collections::BTreeSet;
use std::mem::take;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::manager::Context;

/// An object and one of its fields.
type Variable = (Value, u32);

pub fn run(module: &mut Module, context: &mut Context) {
    for func in context.functions(module) {
        context.made_work |= replace_objects(&mut module.functions[func]);
    }
}

/// Says whether it changed anything.
pub fn replace_objects(function: &mut Function) -> bool {
    let objects = local_objects(function);
    if objects.is_empty() {
        return false;
    }
    function.edit(|function, body| {
        let (current, carried) = (FxHashMap::default(), SecondaryMap::new());
        let mut pass = Replacer { function, objects, current, carried, undo: Vec::new() };
        pass.assigned_in(body);
        pass.body(body);
    });
    true
}

fn local_objects(function: &Function) -> EntitySet<Value> {
    let mut variants = FxHashMap::default();
    function.body.each_stmt(&mut |stmt| {
        if let Some(Op::New(variant)) = stmt.op() {
            variants.insert(Operand::Value(stmt.result()), variant);
        }
    });
    if variants.is_empty() {
        return EntitySet::new();
    }
    function.body.each_body(&mut |body| {
        let passed_on = |stmt: &Stmt| match stmt.op() {
            Some(Op::Get { variant, .. } | Op::Set { variant, .. })
                if variants.get(&stmt.subject()) == Some(&variant) =>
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

struct Replacer<'a> {
    function: &'a mut Function,
    objects: EntitySet<Value>,
    current: FxHashMap<Variable, Operand>,
    undo: Vec<(Variable, Operand)>,
    /// The variables from outside that each block or loop assigns.
    carried: SecondaryMap<Label, Vec<Variable>>,
}

impl Replacer<'_> {
    fn object(&self, operand: Operand) -> Option<Value> {
        operand.value().filter(|&value| self.objects.contains(value))
    }

    fn assigned_in(&mut self, body: &Body) -> BTreeSet<Variable> {
        let mut assigned = BTreeSet::new();
        for stmt in body.stmts.iter().rev() {
            match stmt.op() {
                Some(Op::Set { field, .. }) => {
                    assigned.extend(self.object(stmt.subject()).map(|object| (object, field)))
                }
                Some(Op::New(_)) => {
                    for field in 0..stmt.args.len() as u32 {
                        assigned.remove(&(stmt.result(), field));
                    }
                }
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
        match (stmt.op(), stmt.args.first().and_then(|&arg| self.object(arg))) {
            (Some(Op::New(_)), _) if self.objects.contains(stmt.result()) => {
                for (field, &arg) in (0..).zip(&stmt.args) {
                    self.set((stmt.result(), field), arg);
                }
                return None;
            }
            (Some(Op::Set { field, .. }), Some(object)) => {
                self.set((object, field), stmt.stored());
                return None;
            }
            (Some(Op::Get { field, .. }), Some(object)) => {
                return Some(self.function.assign(stmt.results, [self.current[&(object, field)]]));
            }
            _ => {}
        }
        if let Kind::Loop(label, params, _) = &mut stmt.kind {
            stmt.args.extend(self.contents(*label));
            params.extend(self.renew(*label));
        }
        for body in stmt.bodies_mut() {
            self.body(body);
        }
        if let Some(label) = stmt.label() {
            stmt.results.extend(self.renew(label));
        }
        Some(stmt)
    }
}
