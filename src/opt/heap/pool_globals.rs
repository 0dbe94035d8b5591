//! Moves the references in a very long list of globals into one array for each type. wasmtime sets
//! all such globals up in one function, which takes it quadratic time and fails past 65,000 of them.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::edit::Writer;

/// This many references stay in globals of their own.
pub const MOST_REFERENCES: usize = 1000;

#[derive(Clone, Copy)]
struct Pool {
    global: Global,
    array: Type,
    length: i32,
}

pub fn run(module: &mut Module, most_references: usize) {
    let references = module.globals.iter().filter_map(|(global, data)| match data.initial {
        Operand::Null(shape) => Some((global, shape)),
        _ => None,
    });
    let surplus: Vec<(Global, Shape)> = references.skip(most_references).collect();
    if surplus.is_empty() {
        return;
    }
    let mut pools: FxHashMap<Shape, Pool> = FxHashMap::default();
    // Each place is the pool as it was before the global joined, so its length is the global's index.
    let mut places: SecondaryMap<Global, Option<Pool>> = SecondaryMap::new();
    for (global, shape) in surplus {
        let pool = pools.entry(shape).or_insert_with(|| new_pool(module, shape));
        places[global] = Some(*pool);
        pool.length += 1;
    }

    for function in module.functions.values_mut() {
        function.rewrite(|mut stmt, out| {
            if let Some(Op::GetGlobal(global) | Op::SetGlobal(global)) = stmt.op()
                && let Some(place) = places[global]
            {
                let array = out.op(Op::GetGlobal(place.global), [], place.array);
                stmt.kind = if stmt.args.is_empty() { Op::Load } else { Op::Store }.into();
                stmt.args.insert_many(0, [array, Operand::Int(place.length)]);
            }
            out.stmts.push(stmt);
        });
    }

    let mut pools = Vec::from_iter(pools);
    pools.sort_by_key(|(shape, _)| *shape);
    module.functions[module.entry].edit(|entry, body| {
        let mut out = Writer::new(entry, None);
        for (shape, pool) in pools {
            let array = out.op(Op::NewArray, [Operand::Int(pool.length), Operand::Null(shape)], pool.array);
            out.push(Op::SetGlobal(pool.global), [array], &[]);
        }
        body.stmts.splice(..0, out.stmts);
    });
}

fn new_pool(module: &mut Module, element: Shape) -> Pool {
    let array = module.shapes.push(ShapeData::Array { element: Type::Ref(element), bytes: false });
    let global = module.globals.push(GlobalData { name: "pool".into(), initial: Operand::Null(array) });
    Pool { global, array: Type::Ref(array), length: 0 }
}
