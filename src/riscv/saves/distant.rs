//! Keeps register allocation linear in the size of a function.
//!
//! The allocator's work grows with values times the blocks that each lives through. Where that product
//! is out of all proportion, this pass sends every distant use through the frame beforehand.

use regalloc2::VReg;

use crate::riscv::machine::{Code, Inst};
use crate::riscv::registers::{Reg, virtuals};

/// A use this many blocks after the definition is distant.
const DISTANT: usize = 64;
/// The pass acts if more values than this live through the average block.
const CROWD: usize = 100;
/// How many operands the exit of an ordinary block has at most.
const ORDINARY_OPERANDS: usize = 2;

pub fn demote(code: &mut Code) {
    let (mut born, mut span) = (vec![0; code.virtual_registers], vec![0; code.virtual_registers]);
    for (index, block) in code.blocks.iter().enumerate() {
        numbers(&block.params).for_each(|number| born[number] = index);
        for inst in block.all() {
            numbers(&inst.uses).for_each(|number| span[number] = index - born[number]);
            numbers(&inst.defs).for_each(|number| born[number] = index);
        }
    }
    // Jumps that pass many values make the function large in their own right.
    let passed: usize = code.blocks.iter().map(|block| block.exit.uses.len()).sum();
    let size = code.blocks.len().max(passed / ORDINARY_OPERANDS);
    if span.iter().filter(|&&span| span >= DISTANT).sum::<usize>() <= CROWD * size {
        return;
    }

    let slots: Vec<Option<i64>> =
        span.iter().map(|&span| (span >= DISTANT).then(|| code.new_slot())).collect();
    let spill = |&reg: &Reg| Some(Inst::spill(reg, slots[reg.as_virtual()?.vreg()]?));
    for index in 0..code.blocks.len() {
        let mut insts: Vec<Inst> = code.blocks[index].params.iter().filter_map(spill).collect();
        for mut inst in code.blocks[index].take_all() {
            for reg in &mut inst.uses {
                let distant = reg.as_virtual().filter(|value| index - born[value.vreg()] >= DISTANT);
                if let Some(offset) = distant.and_then(|value| slots[value.vreg()]) {
                    *reg = code.new_register(reg.class());
                    insts.push(Inst::reload(*reg, offset));
                }
            }
            let spills: Vec<Inst> = inst.defs.iter().filter_map(spill).collect();
            insts.push(inst);
            insts.extend(spills);
        }
        code.blocks[index].set_all(insts);
    }
}

fn numbers(regs: &[Reg]) -> impl Iterator<Item = usize> {
    virtuals(regs).map(VReg::vreg)
}
