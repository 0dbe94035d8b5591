//! Moves locals to the heap, for a function with more live values than an engine has locals.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use wasm_encoder::ValType;

use super::flatten;
use crate::wasm::builder::Builder;
use crate::wasm::code::{Instr, Local, Step, get};

/// Engines compile slowly long before their limit, so a function that spills keeps only this many.
const KEPT: usize = 1_000;

/// Each call of the function gets a frame for each type. A write passes through a scratch local.
pub fn run(
    b: &mut Builder,
    steps: Vec<Step>,
    params: usize,
    locals: &[ValType],
) -> (Vec<Step>, Vec<ValType>) {
    let (kept, spilled) = locals.split_at(KEPT);
    b.locals = b.locals.values().take(params).chain(kept).copied().collect();
    let (heap, first_spilled) = (b.unit.heap, b.locals.len());

    let mut sizes = std::collections::BTreeMap::<ValType, u32>::new();
    let slot = |&ty: &ValType| (ty, *sizes.entry(ty).and_modify(|size| *size += 1).or_insert(1) - 1);
    let slots: Vec<(ValType, u32)> = spilled.iter().map(slot).collect();
    let frame = |(ty, size)| (ty, (heap.new_frame(b, ty, size), b.locals.push(ty)));
    let frames: FxHashMap<ValType, (Local, Local)> = sizes.into_iter().map(frame).collect();

    let mut out = flatten::run(std::mem::take(&mut b.code));
    for step in steps {
        match step.instr {
            Instr::Get(local) | Instr::Set(local) | Instr::Tee(local) if local.index() >= first_spilled => {
                let (ty, slot) = slots[local.index() - first_spilled];
                let (frame, scratch) = frames[&ty];
                let access = match step.instr {
                    Instr::Get(_) => heap.load_slot(b, frame, ty, slot),
                    ref write => {
                        let instr =
                            if let Instr::Set(_) = write { Instr::Set(scratch) } else { Instr::Tee(scratch) };
                        out.push(Step { instr, site: step.site });
                        heap.store_slot(b, frame, ty, slot, get(scratch))
                    }
                };
                out.extend(flatten::run(vec![access]));
            }
            _ => out.push(step),
        }
    }
    (out, b.locals.values().skip(params).copied().collect())
}
