//! Chooses the Wasm GC types for every shape.
//!
//! Reading a field is cheap in every engine and a cast is not, so an enum is one struct type unless
//! that wastes room. Every reference is nullable, because locals and placeholders need a default.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use wasm_encoder::{
    AbstractHeapType, ArrayType, CompositeInnerType, FieldType, HeapType, RefType, StorageType, SubType,
    ValType,
};

use crate::ir::{Module, Shape, ShapeData, Type, Variant};
use crate::wasm::limits;
use crate::wasm::types::{self, Types};
use crate::wasm::unit::at_most;

/// One struct serves all variants if it is at most this many bytes larger than the smallest of them.
const MAX_WASTE: usize = 16;

/// What the code behind a closure takes it as. A precise type would make every closure recursive.
pub const RECEIVER: ValType = ValType::Ref(RefType {
    nullable: true,
    heap_type: HeapType::Abstract { shared: false, ty: AbstractHeapType::Struct },
});

pub enum Form {
    /// No variant has fields, so a value is its variant's index.
    Integer,
    /// One struct type, whose slots the variants share.
    Flat(Flat),
    /// A struct that has only the tag, and a subtype for each variant with fields.
    Family,
    Array,
    /// A struct that has only the code, and a subtype for each list of captures.
    Closure,
}

pub struct Flat {
    pub tag: Tag,
    /// The type of each slot, and whether it is mutable.
    pub slots: Vec<(Type, bool)>,
    /// The slot of each field of each variant.
    pub places: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tag {
    /// The struct is always this variant, and null is the other one, if there is one.
    Implied(u32),
    /// The first slot holds the variant's index.
    Stored,
}

pub struct Shapes {
    pub forms: PrimaryMap<Shape, Form>,
    /// The type that references to each shape have. The type of a closure's code comes just before.
    pub indices: SecondaryMap<Shape, u32>,
}

impl Shapes {
    pub fn new(module: &Module, types: &mut Types) -> Shapes {
        let mut shapes =
            Shapes { forms: module.shapes.values().map(form).collect(), indices: SecondaryMap::new() };
        let mut mentions = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = module.shapes.keys().map(|_| mentions.add_node(())).collect();
        for (shape, data) in &module.shapes {
            if !matches!(shapes.forms[shape], Form::Family) {
                for ty in data.types() {
                    if let Type::Ref(other) = ty {
                        mentions.add_edge(nodes[shape.index()], nodes[other.index()], ());
                    }
                }
            }
        }
        // Components come after all that they mention, and each is one recursion group.
        for component in petgraph::algo::kosaraju_scc(&mentions) {
            let group: Vec<Shape> = component.iter().map(|node| Shape::new(node.index())).collect();
            if !matches!(shapes.forms[group[0]], Form::Integer) {
                let first = types.intern_group(|first| {
                    shapes.number(&group, first);
                    group.iter().flat_map(|&shape| shapes.definitions(module, shape)).collect()
                });
                shapes.number(&group, first);
            }
        }
        shapes
    }

    pub fn value_type(&self, ty: Type) -> ValType {
        match ty {
            Type::Double => ValType::F64,
            Type::Ref(shape) if !matches!(self.forms[shape], Form::Integer) => {
                ValType::Ref(reference(self.indices[shape]))
            }
            _ => ValType::I32,
        }
    }

    pub fn code_type(&self, closure: Shape) -> u32 {
        self.indices[closure] - 1
    }

    /// The subtype of a family or a closure that adds these fields.
    pub fn extension(
        &self,
        types: &mut Types,
        shape: Shape,
        fields: impl Iterator<Item = (Type, bool)>,
    ) -> u32 {
        let fields = fields.map(|(ty, mutable)| field(self.value_type(ty), mutable));
        let structure = types::structure(std::iter::once(self.header(shape)).chain(fields));
        types.intern(SubType { supertype_idx: Some(self.indices[shape]), ..structure })
    }

    fn number(&mut self, group: &[Shape], mut next: u32) {
        for &shape in group {
            next += if matches!(self.forms[shape], Form::Closure) { 2 } else { 1 };
            self.indices[shape] = next - 1;
        }
    }

    fn header(&self, shape: Shape) -> FieldType {
        match self.forms[shape] {
            Form::Closure => {
                field(ValType::Ref(RefType { nullable: false, ..reference(self.code_type(shape)) }), false)
            }
            _ => field(ValType::I32, false),
        }
    }

    fn definitions(&self, module: &Module, shape: Shape) -> Vec<SubType> {
        let base = || SubType { is_final: false, ..types::structure([self.header(shape)]) };
        match (&self.forms[shape], &module.shapes[shape]) {
            (Form::Flat(flat), _) => {
                vec![types::structure(
                    flat.slots.iter().map(|&(ty, mutable)| field(self.value_type(ty), mutable)),
                )]
            }
            (_, ShapeData::Data { .. }) => vec![base()],
            (_, ShapeData::Array { bytes: true, .. }) => vec![array(StorageType::I8)],
            (_, ShapeData::Array { element, .. }) => vec![array(StorageType::Val(self.value_type(*element)))],
            (_, ShapeData::Closure(signature)) => {
                let params = signature.params.iter().map(|&ty| self.value_type(ty));
                let params: Vec<_> = std::iter::once(RECEIVER).chain(params).take(limits::PARAMS).collect();
                let results: Vec<_> = signature.results.iter().map(|&ty| self.value_type(ty)).collect();
                vec![types::function(&params, at_most(&results, limits::RESULTS)), base()]
            }
        }
    }
}

pub fn reference(index: u32) -> RefType {
    RefType { nullable: true, heap_type: HeapType::Concrete(index) }
}

pub fn array(element_type: StorageType) -> SubType {
    types::final_type(CompositeInnerType::Array(ArrayType(FieldType { element_type, mutable: true })))
}

fn field(ty: ValType, mutable: bool) -> FieldType {
    FieldType { element_type: StorageType::Val(ty), mutable }
}

fn form(shape: &ShapeData) -> Form {
    let variants = match shape {
        ShapeData::Data { variants, .. } => variants,
        ShapeData::Array { .. } => return Form::Array,
        ShapeData::Closure(_) => return Form::Closure,
    };
    let boxed: Vec<_> = (0..).zip(variants).filter(|(_, variant)| !variant.fields.is_empty()).collect();
    let flat = match boxed[..] {
        [] => return Form::Integer,
        [(only, _)] if variants.len() <= 2 => return Form::Flat(share_slots(variants, Tag::Implied(only))),
        _ => share_slots(variants, Tag::Stored),
    };
    let bytes = |ty| if ty == Type::Double { 8 } else { 4 };
    let size: usize = flat.slots[1..].iter().map(|&(ty, _)| bytes(ty)).sum();
    let fits = |variant: &Variant| {
        size <= MAX_WASTE + variant.fields.iter().map(|field| bytes(field.ty)).sum::<usize>()
    };
    if boxed.iter().all(|(_, variant)| fits(variant)) { Form::Flat(flat) } else { Form::Family }
}

/// The nth field of one kind in any variant goes to the nth slot of that kind.
fn share_slots(variants: &[Variant], tag: Tag) -> Flat {
    let mut slots = if tag == Tag::Stored { vec![(Type::Int, false)] } else { Vec::new() };
    let mut known = FxHashMap::default();
    let place = |variant: &Variant| {
        let mut seen = FxHashMap::default();
        let kinds = variant.fields.iter().map(|field| (field.ty, field.mutable));
        let slot = |kind| {
            let nth = *seen.entry(kind).and_modify(|count| *count += 1).or_insert(0);
            *known.entry((kind, nth)).or_insert_with(|| {
                slots.push(kind);
                slots.len() as u32 - 1
            })
        };
        kinds.map(slot).collect()
    };
    let places = variants.iter().map(place).collect();
    Flat { tag, slots, places }
}
