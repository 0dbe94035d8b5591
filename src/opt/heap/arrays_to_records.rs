//! Arrays to records: short arrays of one length, which only constants index, become records.
//!
//! ```text
//! a = new_array 2, x; y = load a, 1   =>   a = new Array2 x, x; y = get a.1
//! ```
//!
//! The one-element array that stands for a variable is the common case. Records are cheaper, and other
//! passes can take them apart.

use cranelift_entity::SecondaryMap;

use crate::ir::*;
use crate::opt::manager::Context;

const LONGEST: i32 = 16;

#[derive(Clone, Copy, Default, PartialEq)]
enum Usage {
    #[default]
    Unseen,
    Fixed(i32),
    Varied,
}

pub fn run(module: &mut Module, _: &mut Context) {
    let mut usages: SecondaryMap<Shape, Usage> = SecondaryMap::new();
    let mut highest_index: SecondaryMap<Shape, u32> = SecondaryMap::new();
    module.each_stmt(|function, stmt| {
        let Some(shape) = function.array_of(stmt) else { return };
        let usage = match (stmt.op(), &stmt.args[..]) {
            (Some(Op::NewArray), &[Operand::Int(length), _]) => Usage::Fixed(length),
            (Some(Op::ArrayOf), elements) => Usage::Fixed(elements.len() as i32),
            (Some(Op::Load | Op::Store), &[_, Operand::Int(index), ..]) => {
                highest_index[shape] = highest_index[shape].max(index as u32);
                return;
            }
            _ => Usage::Varied,
        };
        usages[shape] =
            if usages[shape] == Usage::Unseen || usages[shape] == usage { usage } else { Usage::Varied };
    });
    let length = |shape| match usages[shape] {
        Usage::Fixed(length @ 1..=LONGEST) if highest_index[shape] < length as u32 => Some(length as usize),
        _ => None,
    };

    for (shape, data) in &mut module.shapes {
        if let Some(length) = length(shape) {
            let field = |index| Field { name: format!("{index}"), ty: data.element(), mutable: true };
            let variant = Variant { name: "Array".into(), fields: (0..length).map(field).collect() };
            *data = ShapeData::Data { name: format!("Array{length}"), variants: vec![variant] };
        }
    }
    for function in module.functions.values_mut() {
        function.edit(|function, body| {
            body.each_stmt_mut(&mut |stmt| {
                if let Some(length) = function.array_of(stmt).and_then(length) {
                    use_record(stmt, length);
                }
            });
        });
    }
}

fn use_record(stmt: &mut Stmt, length: usize) {
    let op = match (stmt.op(), &stmt.args[..]) {
        (Some(op @ (Op::Load | Op::Store)), &[_, Operand::Int(index), ..]) => {
            stmt.args.remove(1);
            let (variant, field) = (0, index as u32);
            if op == Op::Load { Op::Get { variant, field } } else { Op::Set { variant, field } }
        }
        (Some(Op::NewArray), &[_, element]) => {
            stmt.args = Operands::from_elem(element, length);
            Op::New(0)
        }
        _ => Op::New(0),
    };
    stmt.kind = op.into();
}
