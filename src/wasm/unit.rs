//! The module under construction. Globals and helper functions appear when code first asks for them.

use rustc_hash::FxHashMap;
use wasm_encoder::{ConstExpr, GlobalSection, GlobalType, HeapType, Instruction, ValType};

use super::census::{Census, Closure};
use super::code::{Instr, Node, double, int, pure};
use super::encode::{Encoded, Refined, encode};
use super::heap::Heap;
use super::limits;
use super::types::Types;
use crate::ir::{self, Operand, Shape, Type};
use crate::options::Options;

pub struct Unit<'a> {
    pub module: &'a ir::Module,
    pub options: &'a Options,
    pub census: &'a Census,
    pub heap: &'a dyn Heap,
    /// Prefer small code to fast code.
    pub compact: bool,
    pub types: Types,
    /// The name and type of each imported function: the program's, then the heap's.
    pub imports: Vec<(&'a str, u32)>,
    /// The program's functions, then the helpers.
    pub functions: Vec<Encoded>,
    pub globals: GlobalSection,
    pub global_names: Vec<String>,
    /// The functions behind closures, by their place in the table.
    pub table: Vec<u32>,
    pub uses_table: bool,
    pub uses_memory: bool,
    /// Passive data segments.
    pub data: Vec<Vec<u8>>,
    /// How many failures the encoded functions record.
    pub failures: i32,
    pub(super) helpers: FxHashMap<Helper, u32>,
    /// The helpers that are not encoded yet, since they follow the program's functions.
    pub(super) waiting_helpers: Vec<Refined>,
    known_globals: FxHashMap<Global, u32>,
    shared_objects: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Global {
    Program(ir::Global),
    /// Carries the argument or result at this position, which the stack cannot.
    Overflow(usize, ValType),
    Double(u64),
    Variant(Shape, u32),
    Closure(Closure),
    HeapTop,
    HeapLimit,
    /// The number of the check that failed.
    Failure,
}

/// A function that is not the program's. The numbers are the sizes of array elements.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Helper {
    /// Takes a closure and its arguments, and calls the function behind it.
    Enter(Closure),
    DoubleToInt,
    Refill,
    Allocate,
    New(Shape, u32),
    NewArray(u32),
    Load(u32),
    Store(u32),
    /// Reads [`Global::Failure`] for the host.
    Failure,
}

impl<'a> Unit<'a> {
    pub fn new(
        module: &'a ir::Module,
        options: &'a Options,
        census: &'a Census,
        heap: &'a dyn Heap,
        types: Types,
        compact: bool,
    ) -> Self {
        let mut unit = Unit {
            module,
            options,
            census,
            heap,
            compact,
            types,
            imports: Vec::new(),
            functions: Vec::new(),
            globals: GlobalSection::new(),
            global_names: Vec::new(),
            table: Vec::new(),
            uses_table: false,
            uses_memory: false,
            data: Vec::new(),
            failures: 0,
            helpers: FxHashMap::default(),
            waiting_helpers: Vec::new(),
            known_globals: FxHashMap::default(),
            shared_objects: 0,
        };
        for import in module.imports.values().chain(heap.import()) {
            let ir::Signature { params, results } = &import.signature;
            let ty = unit.function_type(&unit.value_types(params), &unit.value_types(results));
            unit.imports.push((&import.name, ty));
        }
        unit
    }

    pub fn encode_helpers(&mut self) {
        for helper in std::mem::take(&mut self.waiting_helpers) {
            let encoded = encode(self, helper);
            self.functions.push(encoded);
        }
    }

    pub fn value_type(&self, ty: Type) -> ValType {
        match ty {
            Type::Int => ValType::I32,
            Type::Double => ValType::F64,
            Type::Ref(shape) => self.heap.reference_type(shape),
        }
    }

    pub fn value_types(&self, types: &[Type]) -> Vec<ValType> {
        types.iter().map(|&ty| self.value_type(ty)).collect()
    }

    /// The type of a function, without the parameters and results that travel in globals.
    pub fn function_type(&mut self, params: &[ValType], results: &[ValType]) -> u32 {
        self.types.function(at_most(params, limits::PARAMS), at_most(results, self.heap.stack_results()))
    }

    pub fn function_index(&self, func: ir::Func) -> u32 {
        self.imports.len() as u32 + func.as_u32()
    }

    pub fn constant(&mut self, operand: Operand) -> Node {
        match operand {
            Operand::Int(number) => int(number),
            Operand::Double(bits) => double(f64::from_bits(bits)),
            Operand::Variant(shape, variant) => self.heap.fieldless(self, shape, variant),
            Operand::Null(shape) => zero(self.heap.reference_type(shape)),
            Operand::Value(value) => unreachable!("{value} is not a constant"),
        }
    }

    /// The index of a global. `initial` gives a constant expression.
    pub fn global(&mut self, global: Global, ty: ValType, initial: impl FnOnce(&mut Self) -> Node) -> u32 {
        if let Some(&index) = self.known_globals.get(&global) {
            return index;
        }
        let mut instructions = Vec::new();
        write_constant(initial(self), &mut instructions);
        let mutable = !matches!(global, Global::Double(_) | Global::Variant(..) | Global::Closure(_));
        let index = self.globals.len();
        self.globals
            .global(GlobalType { val_type: ty, mutable, shared: false }, &ConstExpr::extended(instructions));
        self.global_names.push(self.global_name(global));
        self.known_globals.insert(global, index);
        index
    }

    /// An object that never changes. A global holds it, unless too many are held already.
    pub fn shared(&mut self, global: Global, ty: ValType, value: impl FnOnce(&mut Self) -> Node) -> Node {
        if !self.known_globals.contains_key(&global) {
            if self.shared_objects == limits::SHARED_OBJECTS {
                return value(self);
            }
            self.shared_objects += 1;
        }
        pure(Instruction::GlobalGet(self.global(global, ty, value)), [])
    }

    fn global_name(&self, global: Global) -> String {
        match global {
            Global::Program(global) => self.module.globals[global].name.clone(),
            Global::Overflow(position, _) => format!("overflow.{position}"),
            Global::Double(bits) => f64::from_bits(bits).to_string(),
            Global::Variant(shape, variant) => self.variant_name(shape, variant).to_owned(),
            Global::Closure(closure) => format!("{}.closure", self.module.functions[closure.func].name),
            Global::HeapTop => "heap.top".into(),
            Global::HeapLimit => "heap.limit".into(),
            Global::Failure => "failure".into(),
        }
    }

    pub(super) fn helper_name(&self, helper: Helper) -> String {
        match helper {
            Helper::Enter(closure) => format!("{}.enter", self.module.functions[closure.func].name),
            Helper::DoubleToInt => "double.to_int".into(),
            Helper::Refill => "heap.refill".into(),
            Helper::Allocate => "heap.allocate".into(),
            Helper::New(shape, variant) => format!("{}.new", self.variant_name(shape, variant)),
            Helper::NewArray(bytes) => format!("array{}.new", bytes * 8),
            Helper::Load(bytes) => format!("array{}.get", bytes * 8),
            Helper::Store(bytes) => format!("array{}.set", bytes * 8),
            Helper::Failure => "failure.get".into(),
        }
    }

    fn variant_name(&self, shape: Shape, variant: u32) -> &str {
        &self.module.shapes[shape].variants()[variant as usize].name
    }
}

pub fn at_most<T>(items: &[T], count: usize) -> &[T] {
    &items[..items.len().min(count)]
}

/// The value that a local or field of this type holds before it is written.
pub fn zero(ty: ValType) -> Node {
    match ty {
        ValType::F64 => double(0.0),
        ValType::Ref(_) => {
            let none = HeapType::Abstract { shared: false, ty: wasm_encoder::AbstractHeapType::None };
            pure(Instruction::RefNull(none), [])
        }
        _ => int(0),
    }
}

fn write_constant(node: Node, instructions: &mut Vec<Instruction<'static>>) {
    node.args.into_iter().for_each(|arg| write_constant(arg, instructions));
    match node.instr {
        Instr::Op(instruction, _) => instructions.push(instruction),
        other => unreachable!("{other:?} is not constant"),
    }
}
