//! Global pooling: moves the tail of a long list of globals into one array for each type.
//!
//! ```text
//! x = get_global g251   =>   pool = get_global pool; x = load pool, 1
//! ```
//!
//! wasmtime's time to compile a function grows steeply with the number of globals that it writes.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::edit::Writer;
use crate::opt::manager::Context;

/// This many globals stay as they are.
const MOST_GLOBALS: usize = 250;

#[derive(Clone, Copy)]
struct Pool {
    global: Global,
    array: Type,
    length: i32,
}

pub fn run(module: &mut Module, _: &mut Context) {
    pool(module, MOST_GLOBALS);
}

pub fn pool(module: &mut Module, most_globals: usize) {
    let surplus = Vec::from_iter(module.globals.keys().skip(most_globals));
    if surplus.is_empty() {
        return;
    }
    let mut pools: FxHashMap<Type, Pool> = FxHashMap::default();
    // Each place is the pool as it was before the global joined, so its length is the global's index.
    let mut places: SecondaryMap<Global, Option<Pool>> = SecondaryMap::new();
    for global in surplus {
        let ty = module.globals[global].initial.constant_type();
        let pool = pools.entry(ty).or_insert_with(|| new_pool(module, ty));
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
    pools.sort_by_key(|(ty, _)| *ty);
    module.functions[module.entry].edit(|entry, body| {
        let mut out = Writer::new(entry, None);
        for (ty, pool) in pools {
            let array =
                out.op(Op::NewArray, [Operand::Int(pool.length), Operand::placeholder(ty)], pool.array);
            out.push(Op::SetGlobal(pool.global), [array], &[]);
        }
        body.stmts.splice(..0, out.stmts);
    });
}

fn new_pool(module: &mut Module, element: Type) -> Pool {
    let array = module.shapes.push(ShapeData::Array { element, bytes: false });
    let global = module.globals.push(GlobalData { name: "pool".into(), initial: Operand::Null(array) });
    Pool { global, array: Type::Ref(array), length: 0 }
}
