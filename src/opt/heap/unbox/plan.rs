//! Chooses the shapes to unbox, and where their fields go.

use cranelift_entity::SecondaryMap;

use crate::ir::*;
use crate::opt::edit::{MOST_RESULTS, share_slots};

/// The most values that stand for one reference in a field, where copying them has a price.
const WIDEST_IN_FIELD: usize = 4;
/// The most parameters, or fields of one variant, that unboxing may make.
const LONGEST_LIST: usize = 96;

/// The values that stand for an unboxed object. An enum's tag comes first.
#[derive(Clone)]
pub struct Flat {
    pub slots: Vec<Type>,
    pub has_tag: bool,
    /// For each variant, the slots of its flattened fields, in order.
    pub places: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
enum Choice {
    #[default]
    Open,
    Boxed,
    Unboxed(Flat),
}

pub struct Plan {
    choices: SecondaryMap<Shape, Choice>,
}

impl Plan {
    pub fn new(module: &Module) -> Plan {
        let mut chooser = Chooser::new(module);
        for shape in module.shapes.keys() {
            chooser.choose(shape);
        }
        chooser.plan
    }

    pub fn flat(&self, ty: Type) -> Option<&Flat> {
        match ty {
            Type::Ref(shape) if let Choice::Unboxed(flat) = &self.choices[shape] => Some(flat),
            _ => None,
        }
    }

    pub fn flatten(&self, types: impl IntoIterator<Item = Type>) -> Vec<Type> {
        types
            .into_iter()
            .flat_map(|ty| self.flat(ty).map_or_else(|| vec![ty], |flat| flat.slots.clone()))
            .collect()
    }

    pub fn width(&self, ty: Type) -> usize {
        self.flat(ty).map_or(1, |flat| flat.slots.len())
    }
}

struct Chooser<'a> {
    module: &'a Module,
    plan: Plan,
    /// The least and the most values that each shape may become.
    widths: SecondaryMap<Shape, (usize, usize)>,
    /// Shapes that hold themselves, directly or not, and are being chosen for now.
    visiting: SecondaryMap<Shape, bool>,
}

impl<'a> Chooser<'a> {
    fn new(module: &'a Module) -> Chooser<'a> {
        let mut widths = SecondaryMap::with_default((0, MOST_RESULTS));
        let mut limit = |ty, least: usize, most: usize| {
            if let Type::Ref(shape) = ty {
                let (low, high): (usize, usize) = widths[shape];
                widths[shape] = (low.max(least), high.min(most.max(1)));
            }
        };
        for function in module.functions.values() {
            let Signature { params, results } = function.signature();
            for &ty in &params {
                limit(ty, 0, LONGEST_LIST / params.len());
            }
            for &ty in &results {
                limit(ty, 0, MOST_RESULTS / results.len());
            }
        }
        for shape in module.shapes.values() {
            if let ShapeData::Array { element, .. } = shape {
                limit(*element, 1, 1);
            }
            for Variant { fields, .. } in shape.variants() {
                for field in fields {
                    // A reference to an enum is smaller than its tag and the fields of all its variants.
                    let is_enum =
                        matches!(field.ty, Type::Ref(inner) if module.shapes[inner].variants().len() > 1);
                    limit(
                        field.ty,
                        0,
                        if is_enum { 1 } else { WIDEST_IN_FIELD.min(LONGEST_LIST / fields.len()) },
                    );
                }
            }
        }
        Chooser { module, plan: Plan { choices: SecondaryMap::new() }, widths, visiting: SecondaryMap::new() }
    }

    fn choose(&mut self, shape: Shape) {
        if !matches!(self.plan.choices[shape], Choice::Open) {
            return;
        }
        let variants = self.module.shapes[shape].variants();
        let fields = || variants.iter().flat_map(|variant| &variant.fields);
        let (_, most) = self.widths[shape];
        let is_too_wide = variants.len() > 1 && most == 1 && fields().next().is_some();
        if self.visiting[shape] || variants.is_empty() || is_too_wide || fields().any(|field| field.mutable) {
            self.plan.choices[shape] = Choice::Boxed;
            return;
        }
        self.visiting[shape] = true;
        for field in fields() {
            if let Type::Ref(inner) = field.ty {
                self.choose(inner);
            }
        }
        if matches!(self.plan.choices[shape], Choice::Open) {
            self.plan.choices[shape] = self.lay_out(shape, variants).map_or(Choice::Boxed, Choice::Unboxed);
        }
    }

    fn lay_out(&self, shape: Shape, variants: &[Variant]) -> Option<Flat> {
        let (has_tag, (least, most)) = (variants.len() > 1, self.widths[shape]);
        let (mut slots, mut places) = (Vec::new(), Vec::new());
        for variant in variants {
            let types = self.plan.flatten(variant.fields.iter().map(|field| field.ty));
            if types.len() > most {
                return None;
            }
            places.push(
                share_slots(&mut slots, &types)
                    .into_iter()
                    .map(|place| place + usize::from(has_tag))
                    .collect(),
            );
        }
        slots.splice(..0, has_tag.then_some(Type::Int));
        (least..=most).contains(&slots.len()).then_some(Flat { slots, has_tag, places })
    }
}
