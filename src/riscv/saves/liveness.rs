//! Finds the values that are live on entry to each block, by walking back from their uses. See
//! Brandner et al., "Computing Liveness Sets for SSA-Form Programs" (2011).

use regalloc2::VReg;

use crate::riscv::machine::Code;
use crate::riscv::registers::virtuals;

/// For each block, the values that some path from it uses, in ascending order.
///
/// A path ends at an instruction for which `stops` holds, given its block and its index there. That
/// instruction's own uses still count.
pub fn live_in(code: &Code, stops: impl Fn(usize, usize) -> bool) -> Vec<Vec<VReg>> {
    let mut homes = vec![0; code.virtual_registers];
    let (mut uses, mut transparent) = (Vec::new(), vec![true; code.blocks.len()]);
    for (index, block) in code.blocks.iter().enumerate() {
        virtuals(&block.params).for_each(|value| homes[value.vreg()] = index);
        for (position, inst) in block.all().enumerate() {
            if transparent[index] {
                let foreign = virtuals(&inst.uses).filter(|value| homes[value.vreg()] != index);
                uses.extend(foreign.map(|value| (value, index)));
            }
            virtuals(&inst.defs).for_each(|value| homes[value.vreg()] = index);
            transparent[index] &= !stops(index, position);
        }
    }
    uses.sort_unstable();

    let (predecessors, mut live) = (code.predecessors(), vec![Vec::new(); code.blocks.len()]);
    let mut pending = Vec::new();
    for (value, block) in uses {
        pending.push(block);
        while let Some(block) = pending.pop() {
            if live[block].last() != Some(&value) {
                live[block].push(value);
                let earlier = predecessors[block].iter().map(|block| block.index());
                pending.extend(earlier.filter(|&block| transparent[block] && block != homes[value.vreg()]));
            }
        }
    }
    live
}
