//! The types of values, and the shapes of the heap objects that references point to.

use cranelift_entity::entity_impl;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Int,
    Double,
    Ref(Shape),
}

impl Type {
    /// The shape behind a type that is known to be a reference.
    pub fn shape(self) -> Shape {
        match self {
            Type::Ref(shape) => shape,
            number => unreachable!("{number:?} is not a reference"),
        }
    }
}

/// Shapes are nominal: objects of two shapes never alias, even when the shapes look alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape(u32);
entity_impl!(Shape, "s");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ShapeData {
    /// An enum. A tuple, a struct or a shared variable's cell is data with one variant.
    Data {
        name: String,
        variants: Vec<Variant>,
    },
    /// With `bytes`, every element is an Int in 0..=127, so a back end may pack them.
    Array {
        element: Type,
        bytes: bool,
    },
    Closure(Signature),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub mutable: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Vec<Type>,
    pub results: Vec<Type>,
}

impl ShapeData {
    /// The variants of data; arrays and closures have none.
    pub fn variants(&self) -> &[Variant] {
        match self {
            ShapeData::Data { variants, .. } => variants,
            _ => &[],
        }
    }

    /// The element type of a shape that is known to be an array.
    pub fn element(&self) -> Type {
        match self {
            ShapeData::Array { element, .. } => *element,
            other => unreachable!("{other:?} is not an array"),
        }
    }

    /// The signature of a shape that is known to be a closure.
    pub fn signature(&self) -> &Signature {
        match self {
            ShapeData::Closure(signature) => signature,
            other => unreachable!("{other:?} is not a closure"),
        }
    }

    /// Every type that this shape mentions, in order.
    pub fn types(&self) -> Vec<Type> {
        let mut types = Vec::new();
        self.clone().each_slot_mut(|_, ty| types.push(*ty));
        types
    }

    /// Visits every shape that this one mentions.
    pub fn each_shape_mut(&mut self, mut visit: impl FnMut(&mut Shape)) {
        self.each_slot_mut(|_, ty| {
            if let Type::Ref(shape) = ty {
                visit(shape);
            }
        });
    }

    /// Visits every type that this shape mentions, with its place.
    pub fn each_slot_mut(&mut self, mut visit: impl FnMut(Slot, &mut Type)) {
        match self {
            ShapeData::Data { variants, .. } => {
                for (index, variant) in (0..).zip(variants) {
                    let fields = (0..).zip(&mut variant.fields);
                    for (place, field) in fields {
                        visit(Slot::Field(index, place), &mut field.ty);
                    }
                }
            }
            ShapeData::Array { element, .. } => visit(Slot::Element, element),
            ShapeData::Closure(Signature { params, results }) => {
                for (index, ty) in (0..).zip(params) {
                    visit(Slot::Param(index), ty);
                }
                for (index, ty) in (0..).zip(results) {
                    visit(Slot::Result(index), ty);
                }
            }
        }
    }
}

/// A place in a shape that holds a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Field(u32, u32),
    Element,
    Param(u32),
    Result(u32),
}
