//! Gives references that never meet shapes of their own (Steensgaard, "Points-to Analysis in Almost
//! Linear Time"). Two arrays of Int then alias only if one can flow where the other does, and a
//! closure's shape stands for just the functions that can reach it.
//!
//! Every mention of a shape becomes a new one, and the program's flows unify them again.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;

/// The program must have no marked tail calls.
pub fn run(module: &mut Module) {
    let mut classes = Classes { nodes: PrimaryMap::new() };
    // The old shapes stay, for the slots that no operation touches.
    for shape in module.shapes.keys() {
        classes.fresh(shape);
    }
    module.each_shape_mut(&mut |shape| *shape = classes.fresh(*shape));
    for function in module.functions.values() {
        Flows { module, function, classes: &mut classes, regions: SecondaryMap::new() }.body(&function.body);
    }

    let mut names: SecondaryMap<Shape, Option<Shape>> = SecondaryMap::new();
    let (first, mut roots) = (module.shapes.len(), Vec::new());
    let mut name = |classes: &mut Classes, roots: &mut Vec<Shape>, node: Shape| {
        let root = classes.root(node);
        *names[root].get_or_insert_with(|| {
            roots.push(root);
            Shape::from_u32((first + roots.len() - 1) as u32)
        })
    };
    module.each_shape_mut(&mut |shape| *shape = name(&mut classes, &mut roots, *shape));
    while let Some(&root) = roots.get(module.shapes.len() - first) {
        let mut data = module.shapes[classes.nodes[root].origin].clone();
        data.each_slot_mut(|slot, ty| {
            if let Some(&node) = classes.nodes[root].slots.get(&slot) {
                *ty = Type::Ref(name(&mut classes, &mut roots, node));
            }
        });
        module.shapes.push(data);
    }
}

/// Union-find, where joining two classes also joins what their objects point to.
struct Classes {
    nodes: PrimaryMap<Shape, Node>,
}

struct Node {
    origin: Shape,
    parent: Shape,
    slots: FxHashMap<Slot, Shape>,
}

impl Classes {
    fn fresh(&mut self, origin: Shape) -> Shape {
        self.nodes.push(Node { origin, parent: self.nodes.next_key(), slots: FxHashMap::default() })
    }

    fn root(&mut self, mut node: Shape) -> Shape {
        while self.nodes[node].parent != node {
            self.nodes[node].parent = self.nodes[self.nodes[node].parent].parent;
            node = self.nodes[node].parent;
        }
        node
    }

    fn join(&mut self, a: Type, b: Type) {
        let (Type::Ref(a), Type::Ref(b)) = (a, b) else { return };
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let mut pair = [self.root(a), self.root(b)];
            pair.sort_by_key(|&node| self.nodes[node].slots.len());
            let [small, large] = pair;
            if small != large {
                self.nodes[small].parent = large;
                for (slot, node) in std::mem::take(&mut self.nodes[small].slots) {
                    pending.push((node, *self.nodes[large].slots.entry(slot).or_insert(node)));
                }
            }
        }
    }

    fn join_slot(&mut self, object: Type, slot: Slot, content: Type) {
        if let Type::Ref(node) = content {
            let root = self.root(object.shape());
            let known = *self.nodes[root].slots.entry(slot).or_insert(node);
            self.join(Type::Ref(known), content);
        }
    }
}

struct Flows<'a> {
    module: &'a Module,
    function: &'a Function,
    classes: &'a mut Classes,
    regions: SecondaryMap<Label, Option<&'a Stmt>>,
}

impl<'a> Flows<'a> {
    fn types(&self, operands: &[Operand]) -> Vec<Type> {
        operands.iter().map(|&operand| self.function.type_of(operand)).collect()
    }

    fn join_all(&mut self, a: &[Type], b: &[Type]) {
        a.iter().zip(b).for_each(|(&a, &b)| self.classes.join(a, b));
    }

    fn join_slots(&mut self, object: Type, slot: impl Fn(u32) -> Slot, contents: &[Type]) {
        (0..)
            .zip(contents)
            .for_each(|(index, &content)| self.classes.join_slot(object, slot(index), content));
    }

    fn body(&mut self, body: &'a Body) {
        for stmt in &body.stmts {
            let args = self.types(&stmt.args);
            if let Some(op) = stmt.op() {
                self.op(op, &args, &self.function.types_of(&stmt.results));
            } else if let Some(label) = stmt.label() {
                self.regions[label] = Some(stmt);
                self.join_all(&args, &self.function.types_of(stmt.params()));
            }
            stmt.bodies().for_each(|inner| self.body(inner));
        }
        let region = |label| self.regions[label].expect("a jump is inside its region");
        let receivers = match body.exit.to {
            Goto::Break(label) => self.function.types_of(&region(label).results),
            Goto::Continue(label) => self.function.types_of(region(label).params()),
            _ => self.function.results.clone(),
        };
        self.join_all(&self.types(&body.exit.args), &receivers);
    }

    fn op(&mut self, op: Op, args: &[Type], results: &[Type]) {
        let global = |global| [self.module.globals[global].initial.constant_type()];
        match op {
            Op::Select => self.join_all(&args[1..], &[results[0]; 2]),
            Op::New(variant) => self.join_slots(results[0], |field| Slot::Field(variant, field), args),
            Op::Get { variant, field } => {
                self.classes.join_slot(args[0], Slot::Field(variant, field), results[0])
            }
            Op::Set { variant, field } => {
                self.classes.join_slot(args[0], Slot::Field(variant, field), args[1])
            }
            Op::NewArray => self.classes.join_slot(results[0], Slot::Element, args[1]),
            Op::ArrayOf => self.join_slots(results[0], |_| Slot::Element, args),
            Op::Load => self.classes.join_slot(args[0], Slot::Element, results[0]),
            Op::Store => self.classes.join_slot(args[0], Slot::Element, args[2]),
            Op::GetGlobal(name) => self.join_all(&global(name), results),
            Op::SetGlobal(name) => self.join_all(&global(name), args),
            Op::Call(func) => {
                let signature = self.module.functions[func].signature();
                self.join_all(&signature.params, args);
                self.join_all(&signature.results, results);
            }
            Op::Closure(func) => {
                let signature = self.module.functions[func].signature();
                self.join_all(&signature.params, args);
                self.join_slots(results[0], Slot::Param, &signature.params[args.len()..]);
                self.join_slots(results[0], Slot::Result, &signature.results);
            }
            Op::CallClosure => {
                self.join_slots(args[0], Slot::Param, &args[1..]);
                self.join_slots(args[0], Slot::Result, results);
            }
            Op::Unary(_)
            | Op::Binary(_)
            | Op::Check(_)
            | Op::Tag
            | Op::Is(_)
            | Op::Length
            | Op::CallImport(_) => {}
        }
    }
}
