//! Where things lie in linear memory. wasm1 and RISC-V share it, and differ by pointer width.
//!
//! A reference is an address, except that a variant with no fields is its own index, which is below
//! every address. Data starts with a 4-byte tag only when several of its variants have fields.
//! An array starts with its length, and a closure with its code.

use super::{Module, Shape, ShapeData, Type};

/// Every object starts at a multiple of this, and its size is rounded up to one.
pub const ALIGNMENT: u32 = 4;

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    module: &'a Module,
    pointer_bytes: u32,
}

/// The places of a variant's fields, or of a closure's captures.
pub struct Record {
    pub offsets: Vec<u32>,
    pub size: u32,
    /// The widest field's size. Placing the object at a multiple of it aligns every field.
    pub alignment: u32,
}

/// The places of an array's elements.
pub struct Elements {
    pub offset: u32,
    pub stride: u32,
}

impl<'a> Layout<'a> {
    pub fn new(module: &'a Module, pointer_bytes: u32) -> Layout<'a> {
        Layout { module, pointer_bytes }
    }

    pub fn size_of(self, ty: Type) -> u32 {
        match ty {
            Type::Int => 4,
            Type::Double => 8,
            Type::Ref(_) => self.pointer_bytes,
        }
    }

    /// The variants that have fields, and so live in the heap.
    pub fn boxed_variants(self, shape: Shape) -> impl Iterator<Item = u32> + 'a {
        let variants = self.module.shapes[shape].variants();
        (0..).zip(variants).filter(|(_, variant)| !variant.fields.is_empty()).map(|(index, _)| index)
    }

    /// Whether objects of this shape start with the index of their variant.
    pub fn has_tag(self, shape: Shape) -> bool {
        self.boxed_variants(shape).nth(1).is_some()
    }

    /// References of this shape below this number are variants with no fields. No object of the
    /// shape may lie there.
    pub fn lowest_address(self, shape: Shape) -> u32 {
        let variants = self.module.shapes[shape].variants();
        variants.iter().rposition(|variant| variant.fields.is_empty()).map_or(0, |index| index as u32 + 1)
    }

    pub fn variant(self, shape: Shape, variant: u32) -> Record {
        let fields = &self.module.shapes[shape].variants()[variant as usize].fields;
        self.record(if self.has_tag(shape) { 4 } else { 0 }, fields.iter().map(|field| field.ty))
    }

    pub fn closure(self, captures: impl IntoIterator<Item = Type>) -> Record {
        self.record(self.pointer_bytes, captures)
    }

    pub fn elements(self, array: Shape) -> Elements {
        let stride = match &self.module.shapes[array] {
            ShapeData::Array { bytes: true, .. } => 1,
            shape => self.size_of(shape.element()),
        };
        Elements { offset: stride.max(4), stride }
    }

    /// Narrow fields come first, so that they fill the gap after a tag.
    fn record(self, header: u32, types: impl IntoIterator<Item = Type>) -> Record {
        let sizes: Vec<u32> = types.into_iter().map(|ty| self.size_of(ty)).collect();
        let mut order: Vec<usize> = (0..sizes.len()).collect();
        order.sort_by_key(|&field| sizes[field]);
        let mut record =
            Record { offsets: vec![0; sizes.len()], size: header, alignment: header.max(ALIGNMENT) };
        for field in order {
            record.offsets[field] = record.size.next_multiple_of(sizes[field]);
            record.size = record.offsets[field] + sizes[field];
            record.alignment = record.alignment.max(sizes[field]);
        }
        record
    }
}
