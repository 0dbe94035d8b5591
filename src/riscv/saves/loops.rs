//! Chooses the values that give up their registers for the length of a loop.

use regalloc2::VReg;

use super::pressure::{Counts, Pressure, room};
use crate::riscv::machine::Code;
use crate::riscv::registers::virtuals;

/// A loop's blocks are consecutive.
#[derive(Default)]
pub struct Loop {
    pub header: usize,
    last: usize,
    outer: Option<usize>,
    pub has_barrier: bool,
    /// How many registers are lacking in the loop's own blocks, and in those of inner loops.
    lack: Counts,
    inner_lack: Counts,
    /// In ascending order.
    pub evicted: Vec<VReg>,
}

#[derive(Default)]
pub struct Loops {
    /// Each comes before those inside it.
    pub all: Vec<Loop>,
    innermost: Vec<Option<usize>>,
}

fn most(a: Counts, b: Counts) -> Counts {
    [a[0].max(b[0]), a[1].max(b[1])]
}

impl Loops {
    pub fn new(code: &Code, live_in: &[Vec<VReg>], pressure: &Pressure) -> Loops {
        let mut loops = Loops::find(code);
        loops.measure(pressure);
        if loops.all.iter().any(|this| this.has_barrier || this.lack != [0; 2]) {
            let uses = Uses::new(code);
            for index in 0..loops.all.len() {
                let this = &loops.all[index];
                let outer = this.outer.map(|outer| &loops.all[outer]);
                loops.all[index].evicted = this.victims(&live_in[this.header], outer, &uses);
            }
        }
        loops
    }

    pub fn around(&self, block: usize) -> Option<&Loop> {
        self.innermost[block].map(|index| &self.all[index])
    }

    fn find(code: &Code) -> Loops {
        let (mut loops, mut current) = (Loops::default(), None::<usize>);
        for (block, predecessors) in code.predecessors().iter().enumerate() {
            while let Some(ended) = current.map(|index| &loops.all[index]).filter(|this| this.last < block) {
                current = ended.outer;
            }
            if let Some(last) = predecessors.last().filter(|last| last.index() >= block) {
                loops.all.push(Loop { header: block, last: last.index(), outer: current, ..Loop::default() });
                current = Some(loops.all.len() - 1);
            }
            loops.innermost.push(current);
        }
        loops
    }

    fn measure(&mut self, pressure: &Pressure) {
        let room = room();
        for (index, peak) in self.innermost.iter().zip(&pressure.peaks) {
            if let Some(this) = index.map(|index| &mut self.all[index]) {
                this.lack = most(this.lack, [0, 1].map(|class| peak[class].saturating_sub(room[class])));
            }
        }
        for index in pressure.barriers.iter().filter_map(|&(block, _)| self.innermost[block]) {
            self.all[index].has_barrier = true;
        }
        for index in (0..self.all.len()).rev() {
            let Loop { outer, has_barrier, lack, inner_lack, .. } = self.all[index];
            if let Some(outer) = outer.map(|outer| &mut self.all[outer]) {
                outer.has_barrier |= has_barrier;
                outer.inner_lack = most(outer.inner_lack, most(lack, inner_lack));
            }
        }
    }
}

impl Loop {
    pub fn evicts(&self, value: VReg) -> bool {
        self.evicted.binary_search(&value).is_ok()
    }

    /// The invariants to evict, least used first. One that the loop uses goes only for the sake of
    /// the loop's own blocks. One that it does not use is not fetched just to pass through.
    fn victims(&self, invariants: &[VReg], outer: Option<&Loop>, uses: &Uses) -> Vec<VReg> {
        let rank = |&value: &VReg| {
            let is_held = !outer.is_some_and(|outer| outer.evicts(value));
            (uses.within(value, self), is_held, outer.map(|outer| uses.within(value, outer)), value)
        };
        let mut ranked: Vec<_> = invariants.iter().map(rank).collect();
        ranked.sort_unstable();
        let (mut victims, mut freed) = (Vec::new(), [0; 2]);
        for (uses, is_held, _, value) in ranked {
            let class = value.class() as usize;
            let is_in_the_way = self.has_barrier || !is_held || freed[class] < self.inner_lack[class];
            if freed[class] < self.lack[class] || (uses == 0 && is_in_the_way) {
                victims.push(value);
                freed[class] += 1;
            }
        }
        victims.sort_unstable();
        victims
    }
}

/// Every use of a value, with its block, in ascending order.
struct Uses(Vec<(VReg, usize)>);

impl Uses {
    fn new(code: &Code) -> Uses {
        let mut uses = Vec::new();
        for (index, block) in code.blocks.iter().enumerate() {
            uses.extend(block.all().flat_map(|inst| virtuals(&inst.uses)).map(|value| (value, index)));
        }
        uses.sort_unstable();
        Uses(uses)
    }

    fn within(&self, value: VReg, region: &Loop) -> usize {
        let before = |block| self.0.partition_point(|&other| other < (value, block));
        before(region.last + 1) - before(region.header)
    }
}
