//! Selects the making, reading and writing of data, arrays, closures and globals.
//!
//! Objects lie as `ir::layout` says, but for one thing. Where a shape has tags, a variant with no
//! fields is the address of its tag in the pool, so that one load gives the variant of any value.

use regalloc2::RegClass;

use super::branch::{Input, Test};
use super::selector::{Origin, Selector, class_of};
use crate::ir::{Func, Global, Operand, Shape, Stmt, Type};
use crate::riscv::data::{Datum, Slot};
use crate::riscv::machine::{Callee, Condition, Kind, Pure, Width, is_short};
use crate::riscv::registers::{POOL, Reg, ZERO};
use crate::riscv::routines::{Routine, Support};
use crate::riscv::support::SMALL_OBJECT;

/// How many bytes, at what offset from which register.
pub type Place = (Width, (Reg, i64));

/// The first content of part of an object.
#[derive(Clone, Copy)]
enum Content {
    Operand(Operand),
    Code(Routine),
}

impl Selector<'_, '_> {
    pub(super) fn load(&mut self, ty: Type, (width, address): Place) -> Reg {
        self.builder.load(class_of(ty), width, address)
    }

    pub(super) fn store(&mut self, value: Operand, (width, address): Place) {
        let value = self.bits(value);
        self.builder.store(value, width, address);
    }

    /// A register of either class that holds the operand's bits.
    fn bits(&mut self, operand: Operand) -> Reg {
        if operand == Operand::Double(0) { ZERO } else { self.reg(operand) }
    }

    pub(super) fn width(&self, ty: Type) -> Width {
        Width::of(self.program.layout.size_of(ty))
    }

    pub(super) fn global(&mut self, global: Global) -> Place {
        let ty = self.program.module.globals[global].initial.constant_type();
        (self.width(ty), (POOL, self.program.data.slot(Slot::Global(global))))
    }

    pub(super) fn field(&mut self, data: Operand, variant: u32, field: u32) -> Place {
        let shape = self.function.type_of(data).shape();
        let ty = self.program.module.shapes[shape].variants()[variant as usize].fields[field as usize].ty;
        let offset = self.program.record(shape, variant).offsets[field as usize];
        (self.width(ty), (self.reg(data), offset.into()))
    }

    pub(super) fn element(&mut self, array: Operand, index: Operand) -> Place {
        let elements = self.program.layout.elements(self.function.type_of(array).shape());
        let offset = |index: i32| i64::from(elements.offset) + i64::from(index) * i64::from(elements.stride);
        let (width, array) = (Width::of(elements.stride), self.reg(array));
        let (index, offset) = match (index, self.origin(index)) {
            (Operand::Int(index), _) if is_short(offset(index)) => return (width, (array, offset(index))),
            // A sum that wraps into bounds is near 2^31, and only an array of bytes is that long.
            (_, Origin::Sum(base, step)) if is_short(offset(step)) && (step >= 0 || width != Width::Byte) => {
                let sum = self.reg(index);
                if self.builder.is_at_hand(sum) { (base, offset(step)) } else { (sum, offset(0)) }
            }
            _ => (self.reg(index), offset(0)),
        };
        let scaled = match width {
            Width::Byte => index,
            _ => self.builder.immediate("slli", index, elements.stride.ilog2()),
        };
        (width, (self.builder.int("add", &[scaled, array]), offset))
    }

    pub(super) fn tag(&mut self, data: Operand) -> Reg {
        let (shape, layout) = (self.function.type_of(data).shape(), self.program.layout);
        let reference = self.arguments(&[data])[0];
        if layout.has_tag(shape) {
            return self.builder.load(RegClass::Int, Width::Word, (reference, 0));
        }
        let Some(boxed) = layout.boxed_variants(shape).next() else { return reference };
        let is_boxed = self.is_boxed(reference, shape);
        match (layout.lowest_address(shape), boxed) {
            (1, 1) => self.answer(is_boxed).0,
            _ => self.either(
                is_boxed,
                |this| this.arguments(&[Operand::Int(boxed as i32)]),
                |_| vec![reference],
            )[0],
        }
    }

    fn is_boxed(&self, reference: Reg, shape: Shape) -> Test {
        let lowest = self.program.layout.lowest_address(shape) as i32;
        Test::new(Condition::GeU, Input::Reg(reference), Input::Number(lowest))
    }

    pub(super) fn is_variant(&mut self, data: Operand, variant: u32) -> (Reg, Origin) {
        let shape = self.function.type_of(data).shape();
        let equals = |reg| Test::new(Condition::Eq, Input::Reg(reg), Input::Number(variant as i32));
        let test = if self.program.layout.has_tag(shape) {
            equals(self.tag(data))
        } else if self.program.module.shapes[shape].variants()[variant as usize].fields.is_empty() {
            equals(self.reg(data))
        } else {
            let reference = self.reg(data);
            self.is_boxed(reference, shape)
        };
        self.answer(test)
    }

    pub(super) fn new_data(&mut self, shape: Shape, variant: u32, fields: &[Operand]) -> (Reg, Origin) {
        let record = self.program.record(shape, variant);
        let (size, offsets) = (record.size, record.offsets.clone());
        let tag = self.program.layout.has_tag(shape).then_some(header(variant as usize));
        self.object(size, tag.into_iter().chain(self.parts(&offsets, fields)).collect())
    }

    pub(super) fn closure(&mut self, func: Func, captures: &[Operand]) -> (Reg, Origin) {
        let routine = Routine { func, captures: Some(captures.len()) };
        if captures.is_empty() {
            let offset = self.program.data.slot(Slot::Closure(self.program.routines.symbol(routine)));
            return (self.builder.immediate("addi", POOL, offset), Origin::Unknown);
        }
        let record = self.program.layout.closure(captures.iter().map(|&value| self.function.type_of(value)));
        let code = (0, Width::Double, Content::Code(routine));
        self.object(record.size, [code].into_iter().chain(self.parts(&record.offsets, captures)).collect())
    }

    pub(super) fn array_of(&mut self, shape: Shape, items: &[Operand]) -> (Reg, Origin) {
        let elements = self.program.layout.elements(shape);
        let offset = |index| elements.offset + index * elements.stride;
        let part = |(index, &item)| (offset(index), Width::of(elements.stride), Content::Operand(item));
        let parts = [header(items.len())].into_iter().chain((0..).zip(items).map(part));
        self.object(offset(items.len() as u32), parts.collect())
    }

    pub(super) fn new_array(&mut self, stmt: &Stmt) -> Reg {
        let stride = self.program.layout.elements(self.result_type(stmt).shape()).stride;
        let mut args = self.arguments(&stmt.args);
        if args[1].is_float() {
            args[1] = match stmt.args[1] {
                Operand::Double(0) => self.arguments(&[Operand::Int(0)])[0],
                _ => self.builder.int("fmv.x.d", &[args[1]]),
            };
        }
        let callee = Callee::Own(self.program.support(Support::NewArray(stride)));
        self.builder.define(Kind::Call(callee, stmt.site), RegClass::Int, &args)
    }

    fn parts(&self, offsets: &[u32], values: &[Operand]) -> Vec<Part> {
        let part =
            |(&offset, &value)| (offset, self.width(self.function.type_of(value)), Content::Operand(value));
        offsets.iter().zip(values).map(part).collect()
    }

    /// Makes an object. Code that runs only once finds its object, constants and all, in the data section.
    fn object(&mut self, size: u32, mut parts: Vec<Part>) -> (Reg, Origin) {
        let size = size.next_multiple_of(8);
        let (object, origin) = if self.is_entry && !self.builder.in_loop() {
            let (symbol, mut constants) = (self.program.symbols.local(), Vec::new());
            parts.retain(|&(offset, width, content)| {
                self.datum(content).map(|datum| constants.push((offset, width, datum))).is_none()
            });
            self.program.data.object(symbol, size, constants);
            (self.builder.pure(Pure::Address(symbol), RegClass::Int, &[]), Origin::Static(symbol))
        } else if size <= SMALL_OBJECT {
            (self.builder.define(Kind::Allocate(size), RegClass::Int, &[]), Origin::Unknown)
        } else {
            let callee = Callee::Own(self.program.support(Support::Malloc));
            let size = self.arguments(&[Operand::Int(size as i32)]);
            (self.builder.define(Kind::Call(callee, None), RegClass::Int, &size), Origin::Unknown)
        };
        for (offset, width, content) in parts {
            let value = match content {
                Content::Operand(operand) => self.bits(operand),
                Content::Code(routine) => self.builder.pure(
                    Pure::Address(self.program.routines.symbol(routine)),
                    RegClass::Int,
                    &[],
                ),
            };
            self.builder.store(value, width, (object, offset.into()));
        }
        (object, origin)
    }

    /// The content as the assembler can write it, if it is known before the program runs.
    fn datum(&mut self, content: Content) -> Option<Datum> {
        match content {
            Content::Code(routine) => Some(Datum::Address(self.program.routines.symbol(routine))),
            Content::Operand(operand) => match (operand, self.origin(operand)) {
                (_, Origin::Static(symbol)) => Some(Datum::Address(symbol)),
                (Operand::Value(_), _) => None,
                (constant, _) => Some(self.program.data.datum(constant)),
            },
        }
    }
}

/// An offset into an object, and what lies there.
type Part = (u32, Width, Content);

/// A tag or a length.
fn header(number: usize) -> Part {
    (0, Width::Word, Content::Operand(Operand::Int(number as i32)))
}
