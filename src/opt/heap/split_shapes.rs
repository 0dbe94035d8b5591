//! Points-to analysis by unification: references that never meet get shapes of their own (Steensgaard,
//! "Points-to Analysis in Almost Linear Time").
//!
//! ```text
//! a: Array = [1]; b: Array = [2]   =>   a: Array = [1]; b: Array#2 = [2]
//! ```
//!
//! Every mention of a shape becomes a new one, and the program's flows unify them again. Two arrays of
//! Int then alias only if one can flow where the other does, and a closure's shape stands for just the
//! functions that can reach it.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::manager::Context;
use crate::opt::tree_shaking;

pub fn run(module: &mut Module, context: &mut Context) {
    let count = module.shapes.len();
    split(module);
    tree_shaking::shapes(module);
    if module.shapes.len() != count {
        // Fewer things alias now, so more loads can go.
        context.settled.clear();
    }
}

fn split(module: &mut Module) {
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
        for (&a, &b) in a.iter().zip(b) {
            self.classes.join(a, b);
        }
    }

    fn join_slots(&mut self, object: Type, slot: impl Fn(u32) -> Slot, contents: &[Type]) {
        for (index, &content) in (0..).zip(contents) {
            self.classes.join_slot(object, slot(index), content);
        }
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
            for inner in stmt.bodies() {
                self.body(inner);
            }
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
        match (op, args, results) {
            (Op::Select, [_, choices @ ..], &[chosen]) => self.join_all(choices, &[chosen; 2]),
            (Op::New(variant), fields, &[data]) => {
                self.join_slots(data, |field| Slot::Field(variant, field), fields)
            }
            (Op::Get { variant, field }, &[data], &[content])
            | (Op::Set { variant, field }, &[data, content], _) => {
                self.classes.join_slot(data, Slot::Field(variant, field), content);
            }
            (Op::NewArray, &[_, element], &[array])
            | (Op::Load, &[array, _], &[element])
            | (Op::Store, &[array, _, element], _) => {
                self.classes.join_slot(array, Slot::Element, element);
            }
            (Op::ArrayOf, elements, &[array]) => self.join_slots(array, |_| Slot::Element, elements),
            (Op::GetGlobal(name), _, content) | (Op::SetGlobal(name), content, _) => {
                self.join_all(&global(name), content)
            }
            (Op::Call(func), ..) => {
                let signature = self.module.functions[func].signature();
                self.join_all(&signature.params, args);
                self.join_all(&signature.results, results);
            }
            (Op::Closure(func), captures, &[closure]) => {
                let signature = self.module.functions[func].signature();
                self.join_all(&signature.params, captures);
                self.join_slots(closure, Slot::Param, &signature.params[captures.len()..]);
                self.join_slots(closure, Slot::Result, &signature.results);
            }
            (Op::CallClosure, [closure, passed @ ..], _) => {
                self.join_slots(*closure, Slot::Param, passed);
                self.join_slots(*closure, Slot::Result, results);
            }
            (
                Op::Unary(_)
                | Op::Binary(_)
                | Op::Check(_)
                | Op::Tag
                | Op::Is(_)
                | Op::Length
                | Op::CallImport(_),
                ..,
            ) => {}
            _ => unreachable!("no flow is known for {op:?} from {args:?} to {results:?}"),
        }
    }
}
