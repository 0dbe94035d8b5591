//! Compares the values that are live with the registers that there are, at each call and in each block.

use regalloc2::{PRegSet, RegClass, VReg};
use rustc_hash::FxHashSet;

use crate::riscv::machine::{Callee, Code, Kind};
use crate::riscv::registers::{ALLOCATABLE, virtuals};

/// The allocator does badly when it has no register to spare.
const SPARE: usize = 1;

/// A number of integer registers, and one of floating-point registers.
pub type Counts = [usize; 2];

#[derive(Default)]
pub struct Pressure {
    /// The block and index of each call that leaves too few registers for the values that outlast it.
    pub barriers: FxHashSet<(usize, usize)>,
    /// The values that outlast a barrier.
    pub saved: FxHashSet<VReg>,
    /// The values that outlast some other call.
    pub kept: FxHashSet<VReg>,
    /// The most values that are live at once in each block.
    pub peaks: Vec<Counts>,
}

fn count(registers: PRegSet) -> Counts {
    [RegClass::Int, RegClass::Float]
        .map(|class| registers.into_iter().filter(|reg| reg.class() == class).count())
}

/// How many values may be in registers at once.
pub fn room() -> Counts {
    count(ALLOCATABLE).map(|registers| registers - SPARE)
}

pub fn tally(values: impl Iterator<Item = VReg>) -> Counts {
    let mut counts = [0; 2];
    for value in values {
        counts[value.class() as usize] += 1;
    }
    counts
}

pub fn fits(values: Counts, registers: Counts) -> bool {
    values[0] <= registers[0] && values[1] <= registers[1]
}

pub fn measure(code: &Code, live_in: &[Vec<VReg>], clobbers: impl Fn(Callee) -> PRegSet) -> Pressure {
    let mut pressure = Pressure::default();
    for (index, block) in code.blocks.iter().enumerate() {
        let mut live = Live::default();
        block.successors.iter().flat_map(|next| &live_in[next.index()]).for_each(|&value| live.add(value));
        for (position, inst) in (0..=block.insts.len()).rev().zip(block.all().rev()) {
            virtuals(&inst.defs).for_each(|value| live.remove(value));
            if let Kind::Call(callee, _) = inst.kind {
                let (unseen, found) = if fits(live.counts, count(ALLOCATABLE & clobbers(callee).invert())) {
                    (&mut live.since_other_call, &mut pressure.kept)
                } else {
                    pressure.barriers.insert((index, position));
                    (&mut live.since_barrier, &mut pressure.saved)
                };
                found.extend(unseen.drain(..).filter(|value| live.values.contains(value)));
            }
            virtuals(&inst.uses).for_each(|value| live.add(value));
        }
        pressure.peaks.push(live.peak);
    }
    pressure
}

/// The values that are live at a point, on the way back through a block.
#[derive(Default)]
struct Live {
    values: FxHashSet<VReg>,
    counts: Counts,
    peak: Counts,
    since_barrier: Vec<VReg>,
    since_other_call: Vec<VReg>,
}

impl Live {
    fn add(&mut self, value: VReg) {
        if self.values.insert(value) {
            let class = value.class() as usize;
            self.counts[class] += 1;
            self.peak[class] = self.peak[class].max(self.counts[class]);
            self.since_barrier.push(value);
            self.since_other_call.push(value);
        }
    }

    fn remove(&mut self, value: VReg) {
        self.counts[value.class() as usize] -= usize::from(self.values.remove(&value));
    }
}
