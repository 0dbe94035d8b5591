//! The type section, in which equal types share one index.

use rustc_hash::FxHashMap;
use wasm_encoder::{
    CompositeInnerType, CompositeType, Encode, FieldType, FuncType, StructType, SubType, TypeSection, ValType,
};

#[derive(Default)]
pub struct Types {
    pub section: TypeSection,
    count: u32,
    /// The first index of each group, by its encoding at the index [`ANYWHERE`].
    known: FxHashMap<Vec<u8>, u32>,
}

/// Stands for a group's own index while it is compared with others.
const ANYWHERE: u32 = 1 << 30;

impl Types {
    /// Adds types that may mention each other, and gives the first one's index.
    /// `group` describes them, given that index.
    pub fn intern_group(&mut self, mut group: impl FnMut(u32) -> Vec<SubType>) -> u32 {
        let (mut alone, mut key) = (TypeSection::new(), Vec::new());
        alone.ty().rec(group(ANYWHERE));
        alone.encode(&mut key);
        *self.known.entry(key).or_insert_with(|| {
            let (first, types) = (self.count, group(self.count));
            self.count += types.len() as u32;
            match &types[..] {
                [only] => self.section.ty().subtype(only),
                _ => self.section.ty().rec(types),
            }
            first
        })
    }

    pub fn intern(&mut self, ty: SubType) -> u32 {
        self.intern_group(|_| vec![ty.clone()])
    }

    pub fn function(&mut self, params: &[ValType], results: &[ValType]) -> u32 {
        self.intern(function(params, results))
    }
}

pub fn final_type(inner: CompositeInnerType) -> SubType {
    let composite_type = CompositeType { inner, shared: false, descriptor: None, describes: None };
    SubType { is_final: true, supertype_idx: None, composite_type }
}

pub fn function(params: &[ValType], results: &[ValType]) -> SubType {
    final_type(CompositeInnerType::Func(FuncType::new(params.iter().copied(), results.iter().copied())))
}

pub fn structure(fields: impl IntoIterator<Item = FieldType>) -> SubType {
    final_type(CompositeInnerType::Struct(StructType { fields: fields.into_iter().collect() }))
}
