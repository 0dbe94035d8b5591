//! Tree shaking: drops the functions, globals, imports and shapes that the entry cannot reach.
//!
//! ```text
//! entry { call f }; fn g { … }; fn f { … }   =>   entry { call f }; fn f { … }
//! ```
//!
//! What is left, values included, is numbered in order of first use.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::edit::Renamer;
use crate::ir::*;
use crate::opt::manager::Context;

pub fn run(module: &mut Module, _: &mut Context) {
    let (mut funcs, mut globals, mut imports) = (Numbering::new(), Numbering::new(), Numbering::new());
    funcs.renumber(&mut module.entry);
    let mut functions = PrimaryMap::new();
    while let Some(&old) = funcs.order.get(functions.len()) {
        let mut function = compact(std::mem::take(&mut module.functions[old]));
        function.body.each_body_mut(&mut |body| {
            for stmt in &mut body.stmts {
                match &mut stmt.kind {
                    Kind::Op(Op::Call(func) | Op::Closure(func)) => funcs.renumber(func),
                    Kind::Op(Op::GetGlobal(global) | Op::SetGlobal(global)) => globals.renumber(global),
                    Kind::Op(Op::CallImport(import)) => imports.renumber(import),
                    _ => {}
                }
            }
            if let Goto::TailCall(func) = &mut body.exit.to {
                funcs.renumber(func);
            }
        });
        functions.push(function);
    }
    module.functions = functions;
    module.globals = globals.order.iter().map(|&old| module.globals[old].clone()).collect();
    module.imports = imports.order.iter().map(|&old| module.imports[old].clone()).collect();
    shapes(module);
}

pub fn shapes(module: &mut Module) {
    let (mut numbering, mut shapes) = (Numbering::new(), PrimaryMap::new());
    module.each_shape_mut(&mut |shape| numbering.renumber(shape));
    while let Some(&old) = numbering.order.get(shapes.len()) {
        let mut data = module.shapes[old].clone();
        data.each_shape_mut(|shape| numbering.renumber(shape));
        shapes.push(data);
    }
    module.shapes = shapes;
}

/// The function without the values and labels that it no longer defines.
fn compact(mut old: Function) -> Function {
    let (mut params, mut body) = (std::mem::take(&mut old.params), std::mem::take(&mut old.body));
    let mut new = Function::default();
    let mut renamer = Renamer::from(&old);
    renamer.define(&mut params, &mut new);
    renamer.body(&mut body, &mut new);
    Function { params, body, values: new.values, labels: new.labels, ..old }
}

struct Numbering<K: EntityRef> {
    numbers: SecondaryMap<K, Option<K>>,
    /// The old keys, in their new order.
    order: Vec<K>,
}

impl<K: EntityRef> Numbering<K> {
    fn new() -> Self {
        Numbering { numbers: SecondaryMap::new(), order: Vec::new() }
    }

    fn renumber(&mut self, key: &mut K) {
        *key = *self.numbers[*key].get_or_insert_with(|| {
            self.order.push(*key);
            K::new(self.order.len() - 1)
        });
    }
}
