//! The heap of wasm-gc: precisely typed structs and arrays, and typed function references.

mod shapes;

use wasm_encoder::Instruction::{self, *};
use wasm_encoder::{StorageType, ValType};
use wasmparser::WasmFeatures;

use self::shapes::{Flat, Form, RECEIVER, Shapes, Tag, reference};
use super::{Element, Field, Heap};
use crate::ir::{self, Module, Shape, ShapeData, Type};
use crate::wasm::builder::Builder;
use crate::wasm::census::Closure;
use crate::wasm::code::*;
use crate::wasm::limits;
use crate::wasm::types::Types;
use crate::wasm::unit::{Global, Unit, zero};

/// An array literal with more constant numbers than this is copied from a data segment.
const MAX_INLINE_NUMBERS: usize = 256;

pub struct Gc<'a> {
    module: &'a Module,
    shapes: Shapes,
}

impl<'a> Gc<'a> {
    pub fn new(module: &'a Module, types: &mut Types) -> Self {
        Gc { module, shapes: Shapes::new(module, types) }
    }

    fn variant_type(&self, unit: &mut Unit, shape: Shape, variant: u32) -> u32 {
        match &self.module.shapes[shape].variants()[variant as usize].fields[..] {
            [] => self.shapes.indices[shape],
            fields => self.shapes.extension(
                &mut unit.types,
                shape,
                fields.iter().map(|field| (field.ty, field.mutable)),
            ),
        }
    }

    fn new_struct(&self, unit: &mut Unit, shape: Shape, variant: u32, fields: Vec<Node>) -> Node {
        let tag = int(variant as i32);
        let Form::Flat(flat) = &self.shapes.forms[shape] else {
            return pure(
                StructNew(self.variant_type(unit, shape, variant)),
                std::iter::once(tag).chain(fields),
            );
        };
        let mut slots: Vec<Node> =
            flat.slots.iter().map(|&(ty, _)| zero(self.shapes.value_type(ty))).collect();
        if flat.tag == Tag::Stored {
            slots[0] = tag;
        }
        for (&slot, field) in flat.places[variant as usize].iter().zip(fields) {
            slots[slot as usize] = field;
        }
        match slots.iter().all(|slot| slot.instr.is_zero()) {
            true => pure(StructNewDefault(self.shapes.indices[shape]), []),
            false => pure(StructNew(self.shapes.indices[shape]), slots),
        }
    }

    /// The object as the struct type that has the field, that type, and the field's slot in it.
    fn locate(&self, b: &mut Builder, data: Node, field: Field) -> (Node, u32, u32) {
        if let Form::Flat(flat) = &self.shapes.forms[field.shape] {
            let slot = flat.places[field.variant as usize][field.index as usize];
            return (data, self.shapes.indices[field.shape], slot);
        }
        let ty = self.variant_type(b.unit, field.shape, field.variant);
        (b.cast(data, reference(ty)), ty, field.index + 1)
    }

    fn holds_bytes(&self, array: Shape) -> bool {
        matches!(self.module.shapes[array], ShapeData::Array { bytes: true, .. })
    }

    /// The bytes of an array literal, with 0 for whatever is not a constant number.
    fn image(&self, array: Shape, elements: &[Node]) -> Vec<u8> {
        let width = match self.module.shapes[array].element() {
            Type::Double => 8,
            _ if self.holds_bytes(array) => 1,
            _ => 4,
        };
        let bytes = |element| number_bits(element).unwrap_or(0).to_le_bytes().into_iter().take(width);
        elements.iter().flat_map(bytes).collect()
    }

    fn frame_type(&self, b: &mut Builder, ty: ValType) -> u32 {
        b.unit.types.intern(shapes::array(StorageType::Val(ty)))
    }
}

fn struct_get(struct_type_index: u32, field_index: u32) -> Instruction<'static> {
    StructGet { struct_type_index, field_index }
}

fn number_bits(node: &Node) -> Option<u64> {
    match node.instr {
        Instr::Op(I32Const(number), _) => Some(number as u64),
        Instr::Op(F64Const(number), _) => Some(number.bits()),
        _ => None,
    }
}

impl Heap for Gc<'_> {
    fn features(&self) -> WasmFeatures {
        WasmFeatures::WASM1
            | WasmFeatures::MULTI_VALUE
            | WasmFeatures::BULK_MEMORY
            | WasmFeatures::REFERENCE_TYPES
            | WasmFeatures::FUNCTION_REFERENCES
            | WasmFeatures::GC
            | WasmFeatures::TAIL_CALL
    }

    fn import(&self) -> Option<&ir::ImportData> {
        None
    }

    fn reference_type(&self, shape: Shape) -> ValType {
        self.shapes.value_type(Type::Ref(shape))
    }

    fn checks_indices(&self) -> bool {
        true
    }

    fn fieldless(&self, unit: &mut Unit, shape: Shape, variant: u32) -> Node {
        let ty = self.reference_type(shape);
        match self.shapes.forms[shape] {
            Form::Integer => int(variant as i32),
            Form::Flat(Flat { tag: Tag::Implied(_), .. }) => zero(ty),
            _ => unit.shared(Global::Variant(shape, variant), ty, |unit| {
                self.new_struct(unit, shape, variant, vec![])
            }),
        }
    }

    fn construct(&self, b: &mut Builder, shape: Shape, variant: u32, fields: Vec<Node>) -> Node {
        self.new_struct(b.unit, shape, variant, fields)
    }

    fn get(&self, b: &mut Builder, data: Node, field: Field) -> Node {
        let (object, ty, slot) = self.locate(b, data, field);
        op(struct_get(ty, slot), Effects::HOLDS | Effects::reads_if(field.of(self.module).mutable), [object])
    }

    fn set(&self, b: &mut Builder, data: Node, field: Field, value: Node) -> Node {
        let (object, struct_type_index, field_index) = self.locate(b, data, field);
        op(StructSet { struct_type_index, field_index }, Effects::WRITES, [object, value])
    }

    fn tag(&self, b: &mut Builder, shape: Shape, data: Node) -> Node {
        match self.shapes.forms[shape] {
            Form::Integer => data,
            // With at most two variants, the index says whether this is the second.
            Form::Flat(Flat { tag: Tag::Implied(_), .. }) => self.is(b, shape, data, 1),
            _ => op(struct_get(self.shapes.indices[shape], 0), Effects::HOLDS, [data]),
        }
    }

    fn is(&self, b: &mut Builder, shape: Shape, data: Node, variant: u32) -> Node {
        match self.shapes.forms[shape] {
            Form::Flat(Flat { tag: Tag::Implied(boxed), .. }) if variant == boxed => {
                op(RefIsNull, Effects::HOLDS, [data]).equals(0)
            }
            Form::Flat(Flat { tag: Tag::Implied(_), .. }) => op(RefIsNull, Effects::HOLDS, [data]),
            _ => self.tag(b, shape, data).equals(variant as i32),
        }
    }

    fn new_array(&self, _: &mut Builder, shape: Shape, length: Node, element: Node) -> Node {
        let ty = self.shapes.indices[shape];
        match element.instr.is_zero() {
            true => op(ArrayNewDefault(ty), Effects::STOPS, [length]),
            false => op(ArrayNew(ty), Effects::STOPS, [element, length]),
        }
    }

    fn array_of(&self, b: &mut Builder, shape: Shape, elements: Vec<Node>) -> Node {
        let (array_type_index, length) = (self.shapes.indices[shape], int(elements.len() as i32));
        let array = if elements.iter().filter_map(number_bits).count() > MAX_INLINE_NUMBERS {
            b.unit.data.push(self.image(shape, &elements));
            pure(
                ArrayNewData { array_type_index, array_data_index: b.unit.data.len() as u32 - 1 },
                [int(0), length],
            )
        } else if elements.len() <= limits::FIXED_ARRAY_OPERANDS {
            return pure(ArrayNewFixed { array_type_index, array_size: elements.len() as u32 }, elements);
        } else {
            pure(ArrayNewDefault(array_type_index), [length])
        };
        let has_numbers = matches!(array.instr, Instr::Op(ArrayNewData { .. }, _));
        let array = b.bind(self.reference_type(shape), array);
        for (index, element) in (0..).zip(elements) {
            if !(element.instr.is_zero() || has_numbers && number_bits(&element).is_some()) {
                b.emit(op(ArraySet(array_type_index), Effects::WRITES, [get(array), int(index), element]));
            }
        }
        get(array)
    }

    fn length(&self, _: &mut Builder, array: Node) -> Node {
        op(ArrayLen, Effects::HOLDS, [array])
    }

    // Even an access that needs no check stays behind earlier ones, which may be what makes it safe.
    fn load(&self, _: &mut Builder, Element { shape, array, index, .. }: Element) -> Node {
        let instruction = if self.holds_bytes(shape) { ArrayGetU } else { ArrayGet };
        op(instruction(self.shapes.indices[shape]), Effects::READS | Effects::STOPS, [array, index])
    }

    fn store(&self, _: &mut Builder, Element { shape, array, index, .. }: Element, value: Node) -> Node {
        op(ArraySet(self.shapes.indices[shape]), Effects::WRITES | Effects::STOPS, [array, index, value])
    }

    fn closure(&self, b: &mut Builder, closure: Closure, captures: Vec<Node>) -> Node {
        let Closure { shape, captures: count, .. } = closure;
        let fields = closure.capture_types(self.module).into_iter().map(|ty| (ty, false));
        let ty = match count {
            0 => self.shapes.indices[shape],
            _ => self.shapes.extension(&mut b.unit.types, shape, fields),
        };
        let code = closure.entry(b.unit, RECEIVER, Some(self.shapes.code_type(shape)), |b, receiver| {
            let capture = |slot| pure(struct_get(ty, slot), [b.cast(receiver.clone(), reference(ty))]);
            (1..=count as u32).map(capture).collect()
        });
        b.unit.table.push(code);
        let object = pure(StructNew(ty), std::iter::once(pure(RefFunc(code), [])).chain(captures));
        match count {
            0 => b.unit.shared(Global::Closure(closure), self.reference_type(shape), |_| object),
            _ => object,
        }
    }

    fn call_closure(&self, _: &mut Builder, shape: Shape, mut args: Vec<Node>) -> Node {
        args.push(pure(struct_get(self.shapes.indices[shape], 0), [args[0].clone()]));
        op(CallRef(self.shapes.code_type(shape)), Effects::ALL, args)
    }

    fn new_frame(&self, b: &mut Builder, ty: ValType, slots: u32) -> Local {
        let array = self.frame_type(b, ty);
        b.bind(ValType::Ref(reference(array)), pure(ArrayNewDefault(array), [int(slots as i32)]))
    }

    fn load_slot(&self, b: &mut Builder, frame: Local, ty: ValType, slot: u32) -> Node {
        op(ArrayGet(self.frame_type(b, ty)), Effects::READS, [get(frame), int(slot as i32)])
    }

    fn store_slot(&self, b: &mut Builder, frame: Local, ty: ValType, slot: u32, value: Node) -> Node {
        op(ArraySet(self.frame_type(b, ty)), Effects::WRITES, [get(frame), int(slot as i32), value])
    }
}
