//! The one part in which the two modes differ: how objects are represented.

mod gc;
mod linear;

use wasm_encoder::{Instruction, ValType};
use wasmparser::WasmFeatures;

pub use self::gc::Gc;
pub use self::linear::{Linear, MINIMUM_PAGES};
use super::builder::{Builder, Prototype};
use super::census::Closure;
use super::code::{Effects, Local, Node, op};
use super::limits;
use super::unit::{Helper, Unit};
use crate::ir::{self, Shape, Stmt, Type};

/// The nodes that these methods take are cheap, and may be evaluated any number of times.
/// Each method gives a node for its result or effect, and may emit statements that come before it.
pub trait Heap {
    /// Exactly what an engine needs in order to run the module.
    fn features(&self) -> WasmFeatures;
    /// The host's function that this heap calls.
    fn import(&self) -> Option<&ir::ImportData>;
    fn reference_type(&self, shape: Shape) -> ValType;
    /// Whether an access to an element can check the index itself.
    fn checks_indices(&self) -> bool;

    /// A constant expression for a variant with no fields.
    fn fieldless(&self, unit: &mut Unit, shape: Shape, variant: u32) -> Node;
    /// Announces a run of statements that has no calls or branches, and starts with an allocation.
    fn reserve(&self, _b: &mut Builder, _function: &ir::Function, _run: &[Stmt]) {}
    fn construct(&self, b: &mut Builder, shape: Shape, variant: u32, fields: Vec<Node>) -> Node;
    fn get(&self, b: &mut Builder, data: Node, field: Field) -> Node;
    fn set(&self, b: &mut Builder, data: Node, field: Field, value: Node) -> Node;
    fn tag(&self, b: &mut Builder, shape: Shape, data: Node) -> Node;
    fn is(&self, b: &mut Builder, shape: Shape, data: Node, variant: u32) -> Node;

    fn new_array(&self, b: &mut Builder, shape: Shape, length: Node, element: Node) -> Node;
    fn array_of(&self, b: &mut Builder, shape: Shape, elements: Vec<Node>) -> Node;
    fn length(&self, b: &mut Builder, array: Node) -> Node;
    fn load(&self, b: &mut Builder, element: Element) -> Node;
    fn store(&self, b: &mut Builder, element: Element, value: Node) -> Node;

    fn closure(&self, b: &mut Builder, closure: Closure, captures: Vec<Node>) -> Node;
    /// The closure is the first argument.
    fn call_closure(&self, b: &mut Builder, shape: Shape, args: Vec<Node>) -> Node;

    /// Makes room for values of one type that the function has no locals left for.
    fn new_frame(&self, b: &mut Builder, ty: ValType, slots: u32) -> Local;
    fn load_slot(&self, b: &mut Builder, frame: Local, ty: ValType, slot: u32) -> Node;
    fn store_slot(&self, b: &mut Builder, frame: Local, ty: ValType, slot: u32, value: Node) -> Node;

    fn has_tail_calls(&self) -> bool {
        self.features().tail_call()
    }

    /// How many results a function can leave on the stack.
    fn stack_results(&self) -> usize {
        if self.features().multi_value() { limits::RESULTS } else { 1 }
    }
}

#[derive(Clone, Copy)]
pub struct Field {
    pub shape: Shape,
    pub variant: u32,
    pub index: u32,
}

pub struct Element {
    pub shape: Shape,
    pub array: Node,
    pub index: Node,
    /// The access has to trap if the index is out of bounds.
    pub checked: bool,
}

impl Field {
    fn of(self, module: &ir::Module) -> &ir::Field {
        &module.shapes[self.shape].variants()[self.variant as usize].fields[self.index as usize]
    }
}

impl Closure {
    fn capture_types(self, module: &ir::Module) -> Vec<Type> {
        let mut params = module.functions[self.func].signature().params;
        params.truncate(self.captures);
        params
    }

    /// The function that a call of this closure enters. It takes the closure, as a `receiver`, and
    /// the arguments. `unpack` reads the captures from the closure.
    fn entry(
        self,
        unit: &mut Unit,
        receiver: ValType,
        ty: Option<u32>,
        unpack: impl FnOnce(&mut Builder, Node) -> Vec<Node>,
    ) -> u32 {
        let signature = unit.module.functions[self.func].signature();
        let (all_params, results) =
            (unit.value_types(&signature.params), unit.value_types(&signature.results));
        let params = [&[receiver], &all_params[self.captures..]].concat();
        unit.helper(
            Helper::Enter(self),
            Prototype { params: &params, results: &results, ty },
            |b, mut params| {
                let mut args = unpack(b, params.remove(0));
                args.extend(params);
                let args = b.pass(args, &all_params);
                b.emit(b.tail(op(Instruction::Call(b.unit.function_index(self.func)), Effects::ALL, args)));
            },
        )
    }
}
