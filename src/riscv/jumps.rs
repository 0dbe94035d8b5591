//! Removes the blocks that only jump, most of which are edges on which the allocator put no move.

use regalloc2::Block as BlockId;

use super::machine::{Code, Kind};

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
