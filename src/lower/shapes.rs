//! How source types are represented. Each type that lives on the heap gets one shape.
//!
//! A shape gets its index when it is first mentioned and its content later, so neither a recursive
//! type nor a very deep one makes this recurse.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::limits::Limits;
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Shape, ShapeData};
use crate::source::Span;
use crate::types::typed::{Program, Type, TypeKind, TypeTable};

pub struct Shapes<'a> {
    program: &'a Program,
    /// The program's types, and those that instances add.
    pub types: TypeTable,
    shapes: PrimaryMap<Shape, ShapeData>,
    representations: FxHashMap<Type, ir::Type>,
    cells: FxHashMap<ir::Type, Shape>,
    /// For a shape that has no content yet, its type and the place that first needed it.
    undefined: SecondaryMap<Shape, Option<(Type, Span)>>,
    /// By variant and field of the source, the field in the shape. One of type Unit has none.
    positions: SecondaryMap<Shape, Vec<Vec<Option<u32>>>>,
    limits: Limits,
}

impl<'a> Shapes<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            types: program.types.clone(),
            shapes: PrimaryMap::new(),
            representations: FxHashMap::default(),
            cells: FxHashMap::default(),
            undefined: SecondaryMap::new(),
            positions: SecondaryMap::new(),
            limits: Limits::default(),
        }
    }

    pub fn finish(mut self) -> Result<PrimaryMap<Shape, ShapeData>, Diagnostic> {
        let mut next = 0;
        while self.shapes.is_valid(Shape::from_u32(next)) {
            self.define(Shape::from_u32(next));
            self.limits.verdict()?;
            next += 1;
        }
        Ok(self.shapes)
    }

    /// The representation of a type that has no type parameters. Unit has none.
    pub fn represent(&mut self, ty: Type, span: Span) -> Option<ir::Type> {
        match self.types[ty] {
            TypeKind::Unit => None,
            TypeKind::Bool | TypeKind::Int => Some(ir::Type::Int),
            TypeKind::Double => Some(ir::Type::Double),
            _ => Some(self.representations.get(&ty).copied().unwrap_or_else(|| self.declare(ty, span))),
        }
    }

    /// Where a field of the source is in its shape, and its type there.
    pub fn field(&mut self, shape: Shape, variant: usize, field: usize) -> Option<(u32, ir::Type)> {
        self.define(shape);
        let position = self.positions[shape][variant][field]?;
        Some((position, self.shapes[shape].variants()[variant].fields[position as usize].ty))
    }

    /// The shape that holds a variable which functions share.
    pub fn cell(&mut self, ty: ir::Type) -> Shape {
        let content = || vec![ir::Field { name: "value".into(), ty, mutable: true }];
        *self.cells.entry(ty).or_insert_with(|| self.shapes.push(record("cell", content())))
    }

    /// A new shape for the variables that a function captures.
    pub fn environment(&mut self, function: &str, fields: Vec<ir::Field>) -> Shape {
        self.shapes.push(record(&format!("{function}_env"), fields))
    }

    fn declare(&mut self, ty: Type, span: Span) -> ir::Type {
        let has_no_fields = |id| self.program.enums[id].variants.iter().all(|case| case.fields.is_empty());
        let representation = if matches!(self.types[ty], TypeKind::Enum(id, _) if has_no_fields(id)) {
            ir::Type::Int
        } else {
            let shape = self.shapes.push(ShapeData::Closure(ir::Signature::default()));
            self.undefined[shape] = Some((ty, span));
            self.limits.shapes(self.shapes.len(), span);
            ir::Type::Ref(shape)
        };
        self.representations.insert(ty, representation);
        representation
    }

    fn define(&mut self, shape: Shape) {
        let Some((ty, span)) = self.undefined[shape].take() else { return };
        let program = self.program;
        self.shapes[shape] = match self.types[ty].clone() {
            TypeKind::Array(element) => ShapeData::Array {
                element: self.represent(element, span).unwrap_or(ir::Type::Int),
                bytes: matches!(element, Type::BOOL | Type::UNIT),
            },
            TypeKind::Function(params, result) => {
                self.limits.params(params.len(), span);
                ShapeData::Closure(self.signature(&params, result, span))
            }
            TypeKind::Tuple(parts) => record("tuple", self.fields(shape, numbered(&parts), &[], false, span)),
            TypeKind::Struct(id, arguments) => {
                let declared = &program.structs[id];
                let fields = declared.fields.iter().map(|field| (field.name.clone(), field.ty));
                record(&declared.name, self.fields(shape, fields, &arguments, true, declared.span))
            }
            TypeKind::Enum(id, arguments) => {
                let variants = program.enums[id].variants.iter().map(|variant| ir::Variant {
                    name: variant.name.clone(),
                    fields: self.fields(shape, numbered(&variant.fields), &arguments, false, variant.span),
                });
                ShapeData::Data { name: program.enums[id].name.clone(), variants: variants.collect() }
            }
            other => unreachable!("{other:?} has no shape"),
        };
    }

    pub fn signature(&mut self, params: &[Type], result: Type, span: Span) -> ir::Signature {
        ir::Signature {
            params: params.iter().filter_map(|&param| self.represent(param, span)).collect(),
            results: self.represent(result, span).into_iter().collect(),
        }
    }

    /// Lays out the shape's next variant.
    fn fields(
        &mut self,
        shape: Shape,
        declared: impl Iterator<Item = (String, Type)>,
        arguments: &[Type],
        mutable: bool,
        span: Span,
    ) -> Vec<ir::Field> {
        let (mut fields, mut positions) = (Vec::new(), Vec::new());
        for (name, ty) in declared {
            let ty = self.types.substitute(ty, arguments);
            let ty = self.represent(ty, span);
            positions.push(ty.map(|_| fields.len() as u32));
            fields.extend(ty.map(|ty| ir::Field { name, ty, mutable }));
        }
        self.limits.fields(fields.len(), span);
        self.positions[shape].push(positions);
        fields
    }
}

fn record(name: &str, fields: Vec<ir::Field>) -> ShapeData {
    ShapeData::Data { name: name.into(), variants: vec![ir::Variant { name: name.into(), fields }] }
}

fn numbered(types: &[Type]) -> impl Iterator<Item = (String, Type)> {
    types.iter().enumerate().map(|(index, &ty)| (index.to_string(), ty))
}
