//! Array of structures to structure of arrays: an array of small immutable records of numbers becomes
//! one array, or column, for each field.
//!
//! ```text
//! a[i] = (x, y)   =>   a.0[i] = x; a.1[i] = y
//! ```
//!
//! The records can then be unboxed, so that storing one allocates nothing.

use cranelift_entity::SecondaryMap;

use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::edit::Writer;
use crate::opt::manager::Context;

const MOST_COLUMNS: usize = 3;

/// The type of a field, and of the array that holds it.
#[derive(Clone, Copy)]
struct Column {
    element: Type,
    array: Type,
}

/// The array's shape becomes a record of its columns, which unboxing takes apart too.
pub fn run(module: &mut Module, _: &mut Context) {
    let chosen: Vec<_> =
        module.shapes.keys().filter_map(|shape| Some((shape, record_in(module, shape)?))).collect();
    if chosen.is_empty() {
        return;
    }
    let effects = Effects::new(module);
    let mut tables: SecondaryMap<Shape, Vec<Column>> = SecondaryMap::new();
    for (shape, record) in chosen {
        if !effects.is_never_null(record) {
            continue;
        }
        let mut variants = module.shapes[record].variants().to_vec();
        for field in &mut variants[0].fields {
            let element = field.ty;
            field.ty = Type::Ref(module.shapes.push(ShapeData::Array { element, bytes: false }));
            tables[shape].push(Column { element, array: field.ty });
        }
        module.shapes[shape] = ShapeData::Data { name: "Columns".into(), variants };
    }
    for function in module.functions.values_mut() {
        function.rewrite(|stmt, out| match out.function.array_of(&stmt).map(|shape| &tables[shape][..]) {
            None | Some([]) => out.stmts.push(stmt),
            Some(columns) => use_columns(stmt, columns, out),
        });
    }
}

/// The shape of an array's elements, if they are such records.
fn record_in(module: &Module, array: Shape) -> Option<Shape> {
    let ShapeData::Array { element: Type::Ref(record), .. } = module.shapes[array] else { return None };
    let [Variant { fields, .. }] = module.shapes[record].variants() else { return None };
    let is_number = |field: &Field| !field.mutable && matches!(field.ty, Type::Int | Type::Double);
    ((2..=MOST_COLUMNS).contains(&fields.len()) && fields.iter().all(is_number)).then_some(record)
}

fn use_columns(mut stmt: Stmt, columns: &[Column], out: &mut Writer) {
    let get = |out: &mut Writer, record, field, ty| out.op(Op::Get { variant: 0, field }, [record], ty);
    let Some(op @ (Op::NewArray | Op::ArrayOf | Op::Load | Op::Store)) = stmt.op() else {
        // Any column tells the length.
        let first = get(out, stmt.subject(), 0, columns[0].array);
        stmt.args = [first].into_iter().chain(stmt.args.into_iter().skip(1)).collect();
        return out.stmts.push(stmt);
    };
    let mut parts = Operands::new();
    for (field, &Column { element, array }) in (0..).zip(columns) {
        let mut args = stmt.args.clone();
        let (records, result) = match op {
            Op::NewArray => (1, Some(array)),
            Op::ArrayOf => (0, Some(array)),
            _ => {
                let [subject, ..] = &mut args[..] else { unreachable!("an access has an array") };
                *subject = get(out, *subject, field, array);
                (2, (op == Op::Load).then_some(element))
            }
        };
        for record in &mut args[records..] {
            *record = get(out, *record, field, element);
        }
        parts.extend(out.push(op, args, result.as_slice()));
    }
    if op != Op::Store {
        out.stmts.push(Stmt::new(stmt.results, Op::New(0), parts, stmt.site));
    }
}
