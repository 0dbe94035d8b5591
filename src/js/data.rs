//! How structs, tuples and enums look as JavaScript values.
//!
//! Engines are fastest where a property is read from objects of one hidden class. So all the variants
//! of an enum have the same properties, in the same order.

use super::names::Names;
use super::tree::{Expr, Node, compare, conditional, int, word};
use crate::ir::{Type, Variant};

/// Variants are padded to the widest one only up to this many fields.
const MAX_PADDING: usize = 8;

#[derive(Clone, Default)]
pub enum Layout {
    /// No variant has fields, so a value is its variant's index.
    #[default]
    Index,
    /// One variant has fields, and is an object. If there is another, it is `null`.
    Record { variant: u32, properties: Vec<String> },
    /// `{ tag, _0, _1… }`. A variant with no fields is one shared object, which has a name.
    Tagged { width: usize, constants: Vec<Option<String>> },
}

impl Layout {
    pub fn new(variants: &[Variant], names: &mut Names) -> Layout {
        let with_fields: Vec<_> = (0..).zip(variants).filter(|(_, it)| !it.fields.is_empty()).collect();
        match with_fields[..] {
            [] => Layout::Index,
            [(variant, only)] if variants.len() <= 2 => {
                Layout::Record { variant, properties: property_names(only) }
            }
            _ => {
                let widths = variants.iter().map(|variant| variant.fields.len());
                let constant = |it: &Variant| it.fields.is_empty().then(|| names.fresh(&it.name));
                Layout::Tagged {
                    width: widths.filter(|&width| width <= MAX_PADDING).max().unwrap_or(0),
                    constants: variants.iter().map(constant).collect(),
                }
            }
        }
    }

    /// The shared objects that the module must define, with their names.
    pub fn shared_objects(&self) -> impl Iterator<Item = (&str, Expr)> {
        let constants = match self {
            Layout::Tagged { constants, .. } => &constants[..],
            _ => &[],
        };
        (0..)
            .zip(constants)
            .filter_map(|(variant, name)| Some((name.as_deref()?, self.object(variant, vec![]))))
    }

    /// A variant that has no fields.
    pub fn constant(&self, variant: u32) -> Expr {
        match self {
            Layout::Index => int(variant as i32),
            Layout::Record { .. } => word("null"),
            Layout::Tagged { constants, .. } => {
                word(constants[variant as usize].clone().expect("the variant has no fields"))
            }
        }
    }

    pub fn object(&self, variant: u32, mut fields: Vec<Expr>) -> Expr {
        let mut properties = Vec::new();
        if let Layout::Tagged { width, .. } = *self {
            properties.push(("tag".into(), int(variant as i32)));
            fields.resize(width.max(fields.len()), word("null"));
        }
        properties.extend((0..).zip(fields).map(|(field, value)| (self.property(field), value)));
        Node::Object(properties).into()
    }

    pub fn property(&self, field: u32) -> String {
        match self {
            Layout::Record { properties, .. } => properties[field as usize].clone(),
            _ => format!("_{field}"),
        }
    }

    pub fn tag(&self, data: Expr) -> Expr {
        match *self {
            Layout::Index => data,
            Layout::Record { variant, .. } => {
                conditional(self.is(variant, data), int(variant as i32), int(1 - variant as i32))
            }
            Layout::Tagged { .. } => data.member("tag"),
        }
    }

    /// A boolean.
    pub fn is(&self, wanted: u32, data: Expr) -> Expr {
        match self {
            Layout::Record { variant, .. } => {
                compare(data, if wanted == *variant { "!==" } else { "===" }, word("null"))
            }
            _ => compare(self.tag(data), "===", int(wanted as i32)),
        }
    }
}

/// Objects with the same properties share a hidden class, and a property that has held a double is
/// boxed in all of them. So numbered fields are named by their type as well: `_0`, `d1`.
fn property_names(variant: &Variant) -> Vec<String> {
    let mut names = Names::of_object();
    let fields = variant.fields.iter().enumerate().map(|(index, field)| {
        match (field.name.starts_with(|c: char| c.is_alphabetic() || c == '_'), field.ty) {
            (true, _) => names.fresh(&field.name),
            (false, Type::Double) => names.fresh(&format!("d{index}")),
            (false, _) => names.fresh(&format!("_{index}")),
        }
    });
    fields.collect()
}
