//! Decides where each saved value is kept while it has no register.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use regalloc2::VReg;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::riscv::machine::{Code, Inst, Kind, Pure};
use crate::riscv::registers::{Reg, virtuals};

/// How to get a value back after a call.
#[derive(Clone, Copy)]
pub enum Home {
    /// At this offset in the frame.
    Frame(i64),
    /// It is a constant, which this instruction makes from this reserved register, or from none.
    Remake(Pure, Option<Reg>),
}

/// Two values share a slot when one's life is over, in the order of the text, before the other's begins.
pub fn find(code: &mut Code, live_in: &[Vec<VReg>], saved: &FxHashSet<VReg>) -> FxHashMap<VReg, Home> {
    let (mut births, mut deaths, mut time) = (Vec::new(), vec![0; code.virtual_registers], 0);
    for block in &code.blocks {
        births.extend(virtuals(&block.params).map(|value| (time, value, None)));
        for inst in block.all() {
            time += 1;
            virtuals(&inst.uses).for_each(|value| deaths[value.vreg()] = time);
            births.extend(virtuals(&inst.defs).map(|value| (time, value, constant(inst))));
        }
        for value in block.successors.iter().flat_map(|next| &live_in[next.index()]) {
            deaths[value.vreg()] = time;
        }
    }
    let (mut homes, mut slots) = (FxHashMap::default(), BinaryHeap::new());
    for (birth, value, constant) in births.into_iter().filter(|(_, value, _)| saved.contains(value)) {
        let home = constant.unwrap_or_else(|| {
            let offset = match slots.peek() {
                Some(&(Reverse(death), offset)) if death <= birth => {
                    slots.pop();
                    offset
                }
                _ => code.new_slot(),
            };
            slots.push((Reverse(deaths[value.vreg()]), offset));
            Home::Frame(offset)
        });
        homes.insert(value, home);
    }
    homes
}

fn constant(inst: &Inst) -> Option<Home> {
    match (inst.kind, &inst.uses[..]) {
        (Kind::Pure(op), [] | [Reg::Real(_)]) => Some(Home::Remake(op, inst.uses.first().copied())),
        _ => None,
    }
}
