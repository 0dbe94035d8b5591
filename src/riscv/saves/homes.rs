//! Decides where each saved value is kept while it has no register.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use regalloc2::VReg;
use rustc_hash::{FxHashMap, FxHashSet};

use super::joins::{Argument, Joins};
use crate::riscv::machine::{Code, Inst, Kind, Pure};
use crate::riscv::registers::{Reg, virtuals};

/// How to get a value back after a call.
#[derive(Clone, Copy, PartialEq)]
pub enum Home {
    /// At this offset in the frame.
    Frame(i64),
    /// It is a constant, which this instruction makes from this reserved register, or from none.
    Remake(Pure, Option<Reg>),
}

/// Values that hold one slot in turn. Times count instructions, in the order of the text.
struct Tenancy {
    values: Vec<VReg>,
    /// When the last of them dies.
    vacant: usize,
    /// The times between which the slot is read or written.
    start: usize,
    end: usize,
}

/// A parameter that is passed at home takes over the slot of its commonest argument, so that a variable
/// is not copied where it has not changed. Otherwise two values share a slot when one's life is over,
/// in the order of the text, before the other's begins.
pub fn find(
    code: &mut Code,
    live_in: &[Vec<VReg>],
    saved: &FxHashSet<VReg>,
    joins: &Joins,
) -> FxHashMap<VReg, Home> {
    let (mut births, mut deaths, mut time) = (Vec::new(), vec![0; code.virtual_registers], 0);
    let mut exits = Vec::new();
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
        exits.push(time);
    }

    let (mut homes, mut tenancies) = (FxHashMap::default(), Vec::<Tenancy>::new());
    let mut tenancy_of = FxHashMap::<VReg, usize>::default();
    for (birth, value, constant) in births.into_iter().filter(|(_, value, _)| saved.contains(value)) {
        if let Some(home) = constant {
            homes.insert(value, home);
            continue;
        }
        let arguments: &[Argument] = joins.home_params.get(&value).map_or(&[], Vec::as_slice);
        let offered = arguments.iter().filter_map(|argument| tenancy_of.get(&argument.value).copied());
        let index =
            commonest(offered.filter(|&index| tenancies[index].vacant <= birth)).unwrap_or_else(|| {
                tenancies.push(Tenancy { values: Vec::new(), vacant: birth, start: birth, end: birth });
                tenancies.len() - 1
            });
        tenancy_of.insert(value, index);
        let tenancy = &mut tenancies[index];
        tenancy.values.push(value);
        tenancy.vacant = deaths[value.vreg()];
        tenancy.end = tenancy.end.max(tenancy.vacant);
        // A jump writes the slot, which must not be that of another parameter of the same jump.
        for jump in arguments.iter().map(|argument| exits[argument.block]) {
            (tenancy.start, tenancy.end) = (tenancy.start.min(jump - 1), tenancy.end.max(jump));
        }
    }
    homes.extend(place(code, tenancies));
    homes
}

fn commonest(items: impl Iterator<Item = usize>) -> Option<usize> {
    let mut items: Vec<usize> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0])
}

/// Gives each tenancy a slot that no other has at the time.
fn place(code: &mut Code, mut tenancies: Vec<Tenancy>) -> Vec<(VReg, Home)> {
    tenancies.sort_by_key(|tenancy| tenancy.start);
    let (mut homes, mut slots) = (Vec::new(), BinaryHeap::new());
    for Tenancy { values, start, end, .. } in tenancies {
        let offset = match slots.peek() {
            Some(&(Reverse(free), offset)) if free <= start => {
                slots.pop();
                offset
            }
            _ => code.new_slot(),
        };
        slots.push((Reverse(end), offset));
        homes.extend(values.into_iter().map(|value| (value, Home::Frame(offset))));
    }
    homes
}

fn constant(inst: &Inst) -> Option<Home> {
    match (inst.kind, &inst.uses[..]) {
        (Kind::Pure(op), [] | [Reg::Real(_)]) => Some(Home::Remake(op, inst.uses.first().copied())),
        _ => None,
    }
}
