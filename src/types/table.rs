//! Interned types. Equal types have equal indices, so a type is a graph with shared parts:
//! whatever walks one must remember where it has been, or `let t = (t, t);` costs 2ⁿ.

use std::ops::Index;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::typed::{EnumId, StructId};

/// An index into a [`TypeTable`]. A type's parts have smaller indices than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);
entity_impl!(Type);

impl Type {
    pub const UNIT: Type = Type(0);
    pub const BOOL: Type = Type(1);
    pub const INT: Type = Type(2);
    pub const DOUBLE: Type = Type(3);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Unit,
    Bool,
    Int,
    Double,
    Array(Type),
    Tuple(Vec<Type>),
    Function(Vec<Type>, Type),
    Struct(StructId, Vec<Type>),
    Enum(EnumId, Vec<Type>),
    /// A type parameter of the enclosing top-level function, struct or enum, by position.
    Param(usize),
    /// What an error kept from being known.
    Error,
}

impl TypeKind {
    /// The kinds of [`Type`]'s constants, in their order.
    pub const CONSTANTS: [TypeKind; 4] = [Self::Unit, Self::Bool, Self::Int, Self::Double];

    /// The types directly inside this one.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = Type> + '_ {
        let (list, last): (&[Type], _) = match self {
            Self::Unit | Self::Bool | Self::Int | Self::Double | Self::Param(_) | Self::Error => (&[], None),
            Self::Array(element) => (&[], Some(*element)),
            Self::Tuple(list) | Self::Struct(_, list) | Self::Enum(_, list) => (list, None),
            Self::Function(params, result) => (params, Some(*result)),
        };
        list.iter().copied().chain(last)
    }

    /// The same kind of type, with each part replaced.
    pub fn map(&self, mut replace: impl FnMut(Type) -> Type) -> Self {
        let mut all = |list: &[Type]| list.iter().map(|&part| replace(part)).collect();
        match self {
            Self::Unit | Self::Bool | Self::Int | Self::Double | Self::Param(_) | Self::Error => self.clone(),
            Self::Array(element) => Self::Array(replace(*element)),
            Self::Tuple(parts) => Self::Tuple(all(parts)),
            Self::Function(params, result) => Self::Function(all(params), replace(*result)),
            Self::Struct(id, arguments) => Self::Struct(*id, all(arguments)),
            Self::Enum(id, arguments) => Self::Enum(*id, all(arguments)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct TypeTable {
    /// Each type, and whether a type parameter occurs in it.
    entries: PrimaryMap<Type, (TypeKind, bool)>,
    indices: FxHashMap<TypeKind, Type>,
}

impl Default for TypeTable {
    fn default() -> Self {
        let mut table = Self { entries: PrimaryMap::new(), indices: FxHashMap::default() };
        for kind in TypeKind::CONSTANTS {
            table.intern(kind);
        }
        table
    }
}

impl Index<Type> for TypeTable {
    type Output = TypeKind;

    fn index(&self, ty: Type) -> &TypeKind {
        &self.entries[ty].0
    }
}

impl TypeTable {
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.indices.get(&kind) {
            return ty;
        }
        let generic = matches!(kind, TypeKind::Param(_)) || kind.parts().any(|part| self.is_generic(part));
        let ty = self.entries.push((kind.clone(), generic));
        self.indices.insert(kind, ty);
        ty
    }

    /// Whether a type parameter occurs in `ty`.
    pub fn is_generic(&self, ty: Type) -> bool {
        self.entries[ty].1
    }

    /// `ty` with each type parameter replaced by the argument at its position.
    pub fn substitute(&mut self, ty: Type, arguments: &[Type]) -> Type {
        self.substitute_once(ty, arguments, &mut FxHashMap::default())
    }

    fn substitute_once(&mut self, ty: Type, arguments: &[Type], done: &mut FxHashMap<Type, Type>) -> Type {
        if !self.is_generic(ty) {
            return ty;
        }
        if let TypeKind::Param(position) = self[ty] {
            return arguments[position];
        }
        if let Some(&result) = done.get(&ty) {
            return result;
        }
        let kind = self[ty].clone().map(|part| self.substitute_once(part, arguments, done));
        let result = self.intern(kind);
        done.insert(ty, result);
        result
    }
}
