//! Saves jumps in allocated code.

use regalloc2::Block as BlockId;

use super::machine::{Code, Kind};

/// Removes the blocks that only jump. Most are edges on which the allocator put no move.
pub fn thread(code: &mut Code) {
    let mut destinations: Vec<BlockId> = (0..code.blocks.len()).map(BlockId::new).collect();
    for (index, block) in code.blocks.iter().enumerate().skip(1) {
        if block.insts.is_empty() && matches!(block.exit.kind, Kind::Jump) {
            // Of an empty loop, the block that would close the cycle stays.
            destinations[index] = resolve(&mut destinations, block.successors[0]);
        }
    }
    for successor in code.blocks.iter_mut().flat_map(|block| &mut block.successors) {
        *successor = resolve(&mut destinations, *successor);
    }
    let kept = (0..code.blocks.len()).map(BlockId::new).filter(|&block| destinations[block.index()] == block);
    code.arrange(&kept.collect::<Vec<_>>());
}

/// Follows a chain of jumps to its end, and halves it on the way.
fn resolve(destinations: &mut [BlockId], mut block: BlockId) -> BlockId {
    while destinations[block.index()] != block {
        destinations[block.index()] = destinations[destinations[block.index()].index()];
        block = destinations[block.index()];
    }
    block
}

/// Where a branch leads to a block that jumps back to the top of a loop, puts that block above the
/// top. The branch then closes the loop, and only the way in takes a jump.
pub fn rotate_loops(code: &mut Code) {
    let predecessors = code.predecessors();
    let latch_of = |header: usize| {
        let latch = predecessors[header].last().filter(|latch| latch.index() > header && header > 0)?;
        let falls_in = |from: &BlockId| {
            from.index() + 1 == latch.index() && code.blocks[from.index()].successors.len() == 1
        };
        let jumps = matches!(code.blocks[latch.index()].exit.kind, Kind::Jump);
        (jumps && !predecessors[latch.index()].iter().any(falls_in)).then_some(*latch)
    };
    let (mut order, mut placed) = (Vec::new(), vec![false; code.blocks.len()]);
    for index in 0..code.blocks.len() {
        for block in latch_of(index).into_iter().chain([BlockId::new(index)]) {
            if !std::mem::replace(&mut placed[block.index()], true) {
                order.push(block);
            }
        }
    }
    code.arrange(&order);
}
