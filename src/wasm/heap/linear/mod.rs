//! The heap of wasm1: objects in linear memory, laid out by [`crate::ir::layout`].
//!
//! A closure starts with its code's place in the table. One that captures nothing is just that place.

mod allocator;
mod arrays;
mod memory;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use wasm_encoder::Instruction::*;
use wasm_encoder::ValType::{self, I32};
use wasmparser::WasmFeatures;

use self::allocator::Allocator;
use self::memory::Place;
use super::{Element, Field, Heap};
use crate::ir::layout::{ALIGNMENT, Layout, Record};
use crate::ir::{self, Module, Op, Shape, Stmt, Type};
use crate::wasm::builder::{Builder, prototype};
use crate::wasm::census::{Census, Closure};
use crate::wasm::code::*;
use crate::wasm::limits;
use crate::wasm::unit::{Helper, Unit};

/// Every host gives at least this much memory, so a load from a lower address cannot trap.
pub const MINIMUM_PAGES: u32 = 10;

pub struct Linear<'a> {
    module: &'a Module,
    census: &'a Census,
    layout: Layout<'a>,
    allocator: Allocator,
    compact: bool,
    /// Each closure's place in the table.
    table: FxHashMap<Closure, usize>,
    /// The closure shapes that have values in the heap, and those that have values outside it.
    capturing: EntitySet<Shape>,
    capture_free: EntitySet<Shape>,
}

impl<'a> Linear<'a> {
    pub fn new(module: &'a Module, census: &'a Census, compact: bool) -> Self {
        let layout = Layout::new(module, 4);
        let lowest = module.shapes.keys().map(|shape| layout.lowest_address(shape));
        let floor = lowest.chain([census.closures.len() as u32]).fold(arrays::MAX_FOLDED_OFFSET, u32::max);
        let has_doubles = module.shapes.values().any(|shape| shape.types().contains(&Type::Double));
        let shapes = |captures: bool| {
            let closures = census.closures.iter().filter(|closure| (closure.captures > 0) == captures);
            let mut shapes = EntitySet::new();
            shapes.extend(closures.map(|closure| closure.shape));
            shapes
        };
        Linear {
            module,
            census,
            layout,
            allocator: Allocator::new(floor, if has_doubles { 8 } else { ALIGNMENT }),
            compact,
            table: census.closures.iter().copied().zip(0..).collect(),
            capturing: shapes(true),
            capture_free: shapes(false),
        }
    }

    fn literal(&self, array: Shape, length: usize) -> Record {
        let elements = self.layout.elements(array);
        let offset = |index| elements.offset + index * elements.stride;
        Record {
            offsets: (0..length as u32).map(offset).collect(),
            size: offset(length as u32).next_multiple_of(ALIGNMENT),
            alignment: elements.stride.max(ALIGNMENT),
        }
    }

    /// The object that a statement makes, if its size is fixed.
    fn record_of(&self, function: &ir::Function, stmt: &Stmt) -> Option<Record> {
        let shape = || function.values[stmt.results[0]].shape();
        match stmt.op()? {
            Op::New(variant) => Some(self.layout.variant(shape(), variant)),
            Op::ArrayOf => Some(self.literal(shape(), stmt.args.len())),
            Op::Closure(_) if !stmt.args.is_empty() => {
                Some(self.layout.closure(stmt.args.iter().map(|&arg| function.type_of(arg))))
            }
            _ => None,
        }
    }

    /// Allocates an object and writes it: the first word, if it has one, and values of given sizes.
    fn object(
        &self,
        b: &mut Builder,
        record: Record,
        header: Option<i32>,
        values: impl Iterator<Item = (Node, u32)>,
    ) -> Node {
        let (base, start) = match b.reserved.pop_front() {
            Some(reserved) => reserved,
            None => (self.allocator.allocate(b, int(record.size as i32), record.alignment, 0), 0),
        };
        header.into_iter().for_each(|header| Place::word(get(base), start).write(b, int(header)));
        for ((value, bytes), offset) in values.zip(record.offsets) {
            Place { base: get(base), offset: start + offset, bytes }.write(b, value);
        }
        get(base).plus(start as i32)
    }

    fn field(&self, data: Node, field: Field) -> Place {
        let offset = self.layout.variant(field.shape, field.variant).offsets[field.index as usize];
        Place { base: data, offset, bytes: self.layout.size_of(field.of(self.module).ty) }
    }

    /// The reference itself if it is below `lowest`, and otherwise what its object says.
    fn itself_or(&self, reference: Node, lowest: u32, in_object: Node) -> Node {
        let is_small = reference.clone().then(I32LtU, int(lowest as i32));
        match lowest < MINIMUM_PAGES << 15 {
            true => pure(Select, [reference, in_object, is_small]),
            false => if_else(Some(I32), is_small, vec![reference], vec![in_object]),
        }
    }
}

impl Heap for Linear<'_> {
    fn features(&self) -> WasmFeatures {
        WasmFeatures::WASM1
    }

    fn import(&self) -> Option<&ir::ImportData> {
        self.census.allocates.then_some(&self.allocator.malloc)
    }

    fn reference_type(&self, _: Shape) -> ValType {
        I32
    }

    fn checks_indices(&self) -> bool {
        self.compact
    }

    fn fieldless(&self, _: &mut Unit, _: Shape, variant: u32) -> Node {
        int(variant as i32)
    }

    fn reserve(&self, b: &mut Builder, function: &ir::Function, run: &[Stmt]) {
        if self.compact || self.record_of(function, &run[0]).is_none() {
            return;
        }
        let (mut size, mut alignment) = (0u32, ALIGNMENT);
        let mut starts = Vec::new();
        for record in run.iter().filter_map(|stmt| self.record_of(function, stmt)) {
            let start = size.next_multiple_of(record.alignment);
            (size, alignment) = (start + record.size, alignment.max(record.alignment));
            starts.push(start);
        }
        let base = self.allocator.allocate(b, int(size as i32), alignment, 0);
        b.reserved.extend(starts.into_iter().map(|start| (base, start)));
    }

    fn construct(&self, b: &mut Builder, shape: Shape, variant: u32, fields: Vec<Node>) -> Node {
        let declared = &self.module.shapes[shape].variants()[variant as usize].fields;
        let write = |b: &mut Builder, fields: Vec<Node>| {
            let sizes = declared.iter().map(|field| self.layout.size_of(field.ty));
            let tag = self.layout.has_tag(shape).then_some(variant as i32);
            self.object(b, self.layout.variant(shape, variant), tag, fields.into_iter().zip(sizes))
        };
        if !self.compact || self.census.constructions[&(shape, variant)] == 1 || fields.len() > limits::PARAMS
        {
            return write(b, fields);
        }
        let params: Vec<_> = declared.iter().map(|field| b.unit.value_type(field.ty)).collect();
        let helper = b.unit.helper(Helper::New(shape, variant), prototype(&params, &[I32]), |b, fields| {
            let object = write(b, fields);
            b.emit(object);
        });
        // Like `struct.new`, this may move or go: running out of memory is not an effect to keep.
        op(Call(helper), Effects::NONE, fields)
    }

    fn get(&self, b: &mut Builder, data: Node, field: Field) -> Node {
        self.field(data, field).load(b, Effects::reads_if(field.of(self.module).mutable))
    }

    fn set(&self, b: &mut Builder, data: Node, field: Field, value: Node) -> Node {
        self.field(data, field).store(b, value)
    }

    fn tag(&self, b: &mut Builder, shape: Shape, data: Node) -> Node {
        let boxed = match self.layout.boxed_variants(shape).next() {
            None => return data,
            Some(_) if self.layout.has_tag(shape) => Place::word(data.clone(), 0).load(b, Effects::NONE),
            Some(only) => int(only as i32),
        };
        match self.layout.lowest_address(shape) {
            0 => boxed,
            lowest => self.itself_or(data, lowest, boxed),
        }
    }

    fn is(&self, b: &mut Builder, shape: Shape, data: Node, variant: u32) -> Node {
        if self.module.shapes[shape].variants()[variant as usize].fields.is_empty() {
            return data.equals(variant as i32);
        }
        match self.layout.lowest_address(shape) {
            _ if self.layout.has_tag(shape) => self.tag(b, shape, data).equals(variant as i32),
            1 => data.then(I32Ne, int(0)),
            lowest => data.then(I32GeU, int(lowest as i32)),
        }
    }

    fn new_array(&self, b: &mut Builder, shape: Shape, length: Node, element: Node) -> Node {
        arrays::new(b, &self.allocator, &self.layout.elements(shape), length, element)
    }

    fn array_of(&self, b: &mut Builder, shape: Shape, elements: Vec<Node>) -> Node {
        let (length, stride) = (elements.len(), self.layout.elements(shape).stride);
        let values = elements.into_iter().map(|element| (element, stride));
        self.object(b, self.literal(shape, length), Some(length as i32), values)
    }

    fn length(&self, b: &mut Builder, array: Node) -> Node {
        arrays::length(b, array)
    }

    fn load(&self, b: &mut Builder, Element { shape, array, index, checked }: Element) -> Node {
        let elements = self.layout.elements(shape);
        match checked {
            true => arrays::checked_load(b, &elements, array, index),
            // Where helpers check indices, an earlier one may be what makes this access safe.
            false => arrays::element(b, &elements, array, index)
                .load(b, Effects { stops: self.compact, ..Effects::READS }),
        }
    }

    fn store(&self, b: &mut Builder, Element { shape, array, index, checked }: Element, value: Node) -> Node {
        let elements = self.layout.elements(shape);
        match checked {
            true => arrays::checked_store(b, &elements, array, index, value),
            false => arrays::element(b, &elements, array, index).store(b, value),
        }
    }

    fn closure(&self, b: &mut Builder, closure: Closure, captures: Vec<Node>) -> Node {
        let types = closure.capture_types(self.module);
        let sizes = || types.iter().map(|&ty| self.layout.size_of(ty));
        let record = self.layout.closure(types.iter().copied());
        let code = closure.entry(b.unit, I32, None, |b, receiver| {
            let capture =
                |(&offset, bytes)| Place { base: receiver.clone(), offset, bytes }.load(b, Effects::NONE);
            record.offsets.iter().zip(sizes()).map(capture).collect()
        });
        let place = self.table[&closure];
        b.unit.uses_table = true;
        b.unit.table.resize(self.table.len(), code);
        b.unit.table[place] = code;
        match captures.len() {
            0 => int(place as i32),
            _ => self.object(b, record, Some(place as i32), captures.into_iter().zip(sizes())),
        }
    }

    fn call_closure(&self, b: &mut Builder, shape: Shape, mut args: Vec<Node>) -> Node {
        let closure = args[0].clone();
        let mut stored = || Place::word(closure.clone(), 0).load(b, Effects::NONE);
        args.push(match (self.capturing.contains(shape), self.capture_free.contains(shape)) {
            (false, _) => closure,
            (true, false) => stored(),
            (true, true) => self.itself_or(closure.clone(), self.table.len() as u32, stored()),
        });
        let signature = self.module.shapes[shape].signature();
        let params = [vec![I32], b.unit.value_types(&signature.params)].concat();
        let type_index = b.unit.function_type(&params, &b.unit.value_types(&signature.results));
        b.unit.uses_table = true;
        op(CallIndirect { type_index, table_index: 0 }, Effects::ALL, args)
    }

    fn new_frame(&self, b: &mut Builder, _: ValType, slots: u32) -> Local {
        self.allocator.allocate(b, int(slots as i32 * 8), 8, 0)
    }

    fn load_slot(&self, b: &mut Builder, frame: Local, ty: ValType, slot: u32) -> Node {
        frame_slot(frame, ty, slot).load(b, Effects::READS)
    }

    fn store_slot(&self, b: &mut Builder, frame: Local, ty: ValType, slot: u32, value: Node) -> Node {
        frame_slot(frame, ty, slot).store(b, value)
    }
}

fn frame_slot(frame: Local, ty: ValType, slot: u32) -> Place {
    Place { base: get(frame), offset: slot * 8, bytes: if ty == I32 { 4 } else { 8 } }
}
