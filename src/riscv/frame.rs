//! Makes a function's frame only on the paths that need one, which is known as shrink-wrapping.
//!
//! From `sp` upward, a frame holds arguments for C, spilled values, and last the return address.

use super::machine::{Block, Code, Inst, Kind};
use super::registers::STACK;

pub fn size(code: &Code) -> i64 {
    (code.locals + 8 + 15) & !15
}

/// Marks the blocks that run inside the frame, and puts `Enter` on each way into them.
pub fn place(code: &mut Code) {
    let mut pending: Vec<usize> =
        (0..code.blocks.len()).filter(|&index| needs_frame(&code.blocks[index])).collect();
    let mut inside = vec![false; code.blocks.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut inside[index], true) {
            pending.extend(code.blocks[index].successors.iter().map(|successor| successor.index()));
        }
    }
    let enter = || Inst::new(Kind::Enter, &[], &[]);
    for (index, predecessors) in code.predecessors().iter().enumerate().filter(|&(index, _)| inside[index]) {
        let outside: Vec<usize> =
            predecessors.iter().map(|block| block.index()).filter(|&index| !inside[index]).collect();
        if outside.len() == predecessors.len() {
            code.blocks[index].insts.insert(0, enter());
        } else {
            // No edge is critical, so each of these leads only here.
            outside.iter().for_each(|&index| code.blocks[index].insts.push(enter()));
            code.blocks[index].framed = true;
        }
    }
}

fn needs_frame(block: &Block) -> bool {
    block.insts.iter().any(|inst| matches!(inst.kind, Kind::Call(..)) || inst.uses.contains(&STACK))
}
