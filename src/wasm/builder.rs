//! The function under construction, and the convention by which functions call each other.
//!
//! Arguments and results travel on the stack as far as the mode allows, and the rest in globals.

use std::collections::VecDeque;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use wasm_encoder::{Instruction, ValType};

use super::code::*;
use super::encode::Refined;
use super::limits;
use super::refine::refine;
use super::unit::{Global, Helper, Unit, at_most, zero};
use crate::ir::Site;

pub struct Builder<'u, 'a> {
    pub unit: &'u mut Unit<'a>,
    /// The parameters come first.
    pub locals: PrimaryMap<Local, ValType>,
    /// The list of statements that is being written.
    pub code: Vec<Node>,
    /// The place that new code comes from.
    pub site: Option<Site>,
    /// Locals that are another local plus a constant.
    pub sums: FxHashMap<Local, (Local, i32)>,
    /// The places set aside for the next allocations, each as a base and an offset.
    pub reserved: VecDeque<(Local, u32)>,
    pub results: Vec<ValType>,
    params: usize,
    /// Whether anything branches to each label.
    targeted: PrimaryMap<Label, bool>,
    /// Locals that hold another local cast to a type, and the order in which they came into scope.
    casts: FxHashMap<(Local, ValType), Local>,
    cast_order: Vec<(Local, ValType)>,
}

impl<'u, 'a> Builder<'u, 'a> {
    pub fn new(unit: &'u mut Unit<'a>, params: &[ValType], results: &[ValType]) -> Self {
        let mut builder = Builder {
            unit,
            locals: params.iter().copied().collect(),
            code: Vec::new(),
            site: None,
            sums: FxHashMap::default(),
            reserved: VecDeque::new(),
            results: results.to_vec(),
            params: params.len().min(limits::PARAMS),
            targeted: [true].into_iter().collect(),
            casts: FxHashMap::default(),
            cast_order: Vec::new(),
        };
        let params: Vec<Local> = builder.locals.keys().collect();
        builder.read_overflow(&params, limits::PARAMS);
        builder
    }

    /// Ends the function. Its type is the plain one for its signature, unless one is given.
    pub fn finish(mut self, name: String, ty: Option<u32>) -> Refined {
        let params: Vec<ValType> = self.locals.values().copied().take(self.params).collect();
        let ty = ty.unwrap_or_else(|| self.unit.function_type(&params, &self.results));
        let (steps, locals) = refine(&mut self, params.len());
        Refined { name, ty, locals, steps }
    }

    pub fn emit(&mut self, mut node: Node) {
        fn place(node: &mut Node, site: Site) {
            if node.site.is_none() {
                node.site = Some(site);
                node.args.iter_mut().for_each(|arg| place(arg, site));
            }
        }
        self.site.into_iter().for_each(|site| place(&mut node, site));
        self.code.push(node);
    }

    /// Computes a value now, into a new local.
    pub fn bind(&mut self, ty: ValType, value: Node) -> Local {
        let local = self.locals.push(ty);
        self.emit(set(local, value));
        local
    }

    /// Takes out the code that `write` emits.
    pub fn nested(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Node> {
        let outer = std::mem::take(&mut self.code);
        write(self);
        std::mem::replace(&mut self.code, outer)
    }

    pub fn when(&mut self, condition: Node, then: impl FnOnce(&mut Self)) {
        let then = self.nested(then);
        self.emit(Node { bodies: vec![then], ..Instr::If(None).on([condition]) });
    }

    pub fn fail_when(&mut self, condition: Node, message: &'static str) {
        self.when(condition, |b| b.emit(Instr::Fail(Failure::Builtin(message)).on([])));
    }

    /// Emits a loop. `write` gets the label that runs it again.
    pub fn repeat(&mut self, write: impl FnOnce(&mut Self, Label)) {
        let again = self.label();
        let body = self.nested(|b| write(b, again));
        self.emit(Instr::Loop(again, None).around(body));
    }

    pub fn label(&mut self) -> Label {
        self.targeted.push(false)
    }

    /// Notes that a branch goes to the label.
    pub fn target(&mut self, label: Label) -> Label {
        self.targeted[label] = true;
        label
    }

    pub fn is_targeted(&self, label: Label) -> bool {
        self.targeted[label]
    }

    /// Narrows a reference, once for all the code in the current scope.
    pub fn cast(&mut self, reference: Node, ty: wasm_encoder::RefType) -> Node {
        let key = reference.as_local().map(|local| (local, ValType::Ref(ty)));
        let cast = pure(Instruction::RefCastNonNull(ty.heap_type), [reference]);
        let Some(key) = key else { return cast };
        if !self.casts.contains_key(&key) {
            let local = self.bind(key.1, cast);
            self.casts.insert(key, local);
            self.cast_order.push(key);
        }
        get(self.casts[&key])
    }

    pub fn scope(&self) -> usize {
        self.cast_order.len()
    }

    pub fn leave_scope(&mut self, scope: usize) {
        for key in self.cast_order.drain(scope..) {
            self.casts.remove(&key);
        }
    }

    /// Readies the arguments of a call, and gives those that go on the stack.
    pub fn pass(&mut self, args: Vec<Node>, types: &[ValType]) -> Vec<Node> {
        self.write_overflow(args, types, limits::PARAMS)
    }

    /// Readies this function's results, and gives those that go on the stack.
    pub fn give(&mut self, results: Vec<Node>) -> Vec<Node> {
        self.write_overflow(results, &self.results.clone(), self.unit.heap.stack_results())
    }

    /// Emits a call, and puts its results in locals.
    pub fn receive(&mut self, results: &[Local], call: Node) {
        let on_stack = at_most(results, self.unit.heap.stack_results());
        self.emit(if results.is_empty() { call } else { Instr::Assign(on_stack.into()).on([call]) });
        self.read_overflow(results, on_stack.len());
    }

    /// Turns a call into one that ends this function.
    pub fn tail(&self, call: Node) -> Node {
        let instruction = match call.instr {
            Instr::Op(Instruction::Call(func), _) if self.unit.heap.has_tail_calls() => {
                Instruction::ReturnCall(func)
            }
            Instr::Op(Instruction::CallRef(ty), _) => Instruction::ReturnCallRef(ty),
            _ => return Instr::Leave(Instruction::Return).on([call]),
        };
        Node { instr: Instr::Leave(instruction), ..call }
    }

    fn overflow(&mut self, position: usize, ty: ValType) -> u32 {
        self.unit.global(Global::Overflow(position, ty), ty, |_| zero(ty))
    }

    fn write_overflow(&mut self, mut values: Vec<Node>, types: &[ValType], room: usize) -> Vec<Node> {
        for (position, value) in (room..).zip(values.split_off(room.min(values.len()))) {
            let global = self.overflow(position, types[position]);
            self.emit(set_global(global, value));
        }
        values
    }

    fn read_overflow(&mut self, locals: &[Local], room: usize) {
        for (position, &local) in locals.iter().enumerate().skip(room) {
            let global = self.overflow(position, self.locals[local]);
            self.emit(set(local, get_global(global)));
        }
    }
}

/// A helper's parameters and results, and its type if the plain one will not do.
pub struct Prototype<'t> {
    pub params: &'t [ValType],
    pub results: &'t [ValType],
    pub ty: Option<u32>,
}

pub fn prototype<'t>(params: &'t [ValType], results: &'t [ValType]) -> Prototype<'t> {
    Prototype { params, results, ty: None }
}

impl<'a> Unit<'a> {
    /// The index of a helper. The first time, `write` emits its body, given its parameters.
    pub fn helper(
        &mut self,
        helper: Helper,
        prototype: Prototype,
        write: impl FnOnce(&mut Builder<'_, 'a>, Vec<Node>),
    ) -> u32 {
        if let Some(&index) = self.helpers.get(&helper) {
            return index;
        }
        let name = self.helper_name(helper);
        let mut builder = Builder::new(self, prototype.params, prototype.results);
        let params = builder.locals.keys().map(get).collect();
        write(&mut builder, params);
        let refined = builder.finish(name, prototype.ty);
        let index = (self.imports.len() + self.module.functions.len() + self.helpers.len()) as u32;
        self.waiting_helpers.push(refined);
        self.helpers.insert(helper, index);
        index
    }
}
