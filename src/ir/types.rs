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

    /// Every type that the shape mentions, in order.
    pub fn types_mut(&mut self) -> Vec<&mut Type> {
        match self {
            ShapeData::Data { variants, .. } => variants
                .iter_mut()
                .flat_map(|variant| &mut variant.fields)
                .map(|field| &mut field.ty)
                .collect(),
            ShapeData::Array { element, .. } => vec![element],
            ShapeData::Closure(Signature { params, results }) => params.iter_mut().chain(results).collect(),
        }
    }
}
