//! Gives every virtual register a real one or a place in the frame, through regalloc2.

use regalloc2::{
    Algorithm, Allocation, Block as BlockId, Edit, InstOrEdit, InstRange, Operand, PRegSet, RegClass,
    RegallocOptions, VReg,
};

use super::machine::{Blocks, Callee, Code, Inst, Kind};
use super::registers::{self, Reg, in_argument_order, virtuals};

pub fn allocate(code: &mut Code, clobbers: impl Fn(Callee) -> PRegSet) {
    let problem = Problem::new(code, clobbers);
    let options = RegallocOptions {
        verbose_log: false,
        validate_ssa: cfg!(debug_assertions),
        algorithm: Algorithm::Ion,
    };
    let output = regalloc2::run(&problem, &registers::environment(), &options)
        .expect("the code is in SSA form, and no instruction needs more registers than there are");

    let spills = code.locals;
    for (index, block) in code.blocks.iter_mut().enumerate() {
        block.params.clear();
        let mut originals = block.take_all().into_iter();
        let steps = output.block_insts_and_edits(&problem, BlockId::new(index)).map(|step| match step {
            InstOrEdit::Edit(&Edit::Move { from, to }) => transfer(from, to, spills),
            InstOrEdit::Inst(id) => assign(
                originals.next().expect("the allocator keeps every instruction"),
                output.inst_allocs(id),
            ),
        });
        block.set_all(steps.filter(|inst| !inst.is_idle_copy()).collect());
    }
    code.locals += 8 * output.num_spillslots as i64;
}

fn assign<'a>(mut inst: Inst<'a>, allocations: &[Allocation]) -> Inst<'a> {
    if let Kind::Jump = inst.kind {
        inst.uses.clear();
    }
    let virtuals = inst.uses.iter_mut().chain(&mut inst.defs).filter(|reg| reg.as_virtual().is_some());
    for (reg, allocation) in virtuals.zip(allocations) {
        *reg = Reg::Real(allocation.as_reg().expect("every operand asks for a register"));
    }
    inst
}

fn transfer<'a>(from: Allocation, to: Allocation, spills: i64) -> Inst<'a> {
    let offset = |slot: Allocation| spills + 8 * slot.index() as i64;
    match (from.as_reg().map(Reg::Real), to.as_reg().map(Reg::Real)) {
        (Some(from), Some(to)) => Inst::copy(to, from),
        (Some(from), None) => Inst::spill(from, offset(to)),
        (None, Some(to)) => Inst::reload(to, offset(from)),
        (None, None) => unreachable!("the allocator moves between slots through a register"),
    }
}

/// A function as the allocator sees it.
struct Problem {
    blocks: Vec<BlockFacts>,
    insts: Vec<InstFacts>,
    operands: Vec<Operand>,
    virtual_registers: usize,
}

struct BlockFacts {
    insts: InstRange,
    params: Vec<VReg>,
    /// What the block's jump passes to its successor.
    args: Vec<VReg>,
    successors: Blocks,
    predecessors: Blocks,
}

struct InstFacts {
    operands: std::ops::Range<usize>,
    clobbers: PRegSet,
    /// For an exit, whether it has successors.
    branches: Option<bool>,
}

impl Problem {
    fn new(code: &Code, clobbers: impl Fn(Callee) -> PRegSet) -> Problem {
        let virtual_registers = code.virtual_registers;
        let mut problem =
            Problem { blocks: Vec::new(), insts: Vec::new(), operands: Vec::new(), virtual_registers };
        for (block, predecessors) in code.blocks.iter().zip(code.predecessors()) {
            let first = regalloc2::Inst::new(problem.insts.len());
            for inst in &block.insts {
                problem.add(inst, inst.callee().map_or(PRegSet::empty(), &clobbers), None);
            }
            problem.add(&block.exit, PRegSet::empty(), Some(!block.successors.is_empty()));
            problem.blocks.push(BlockFacts {
                insts: InstRange::new(first, regalloc2::Inst::new(problem.insts.len())),
                params: virtuals(&block.params).collect(),
                args: if let Kind::Jump = block.exit.kind {
                    virtuals(&block.exit.uses).collect()
                } else {
                    Vec::new()
                },
                successors: block.successors.clone(),
                predecessors,
            });
        }
        problem
    }

    fn add(&mut self, inst: &Inst, mut clobbers: PRegSet, branches: Option<bool>) {
        let first = self.operands.len();
        match inst.kind {
            Kind::Jump => {}
            kind if kind.fixes_registers() => {
                self.operands.extend(
                    in_argument_order(&inst.uses).map(|(reg, real)| Operand::reg_fixed_use(reg, real)),
                );
                for (reg, real) in in_argument_order(&inst.defs) {
                    self.operands.push(Operand::reg_fixed_def(reg, real));
                    clobbers.remove(real);
                }
            }
            _ => {
                self.operands.extend(virtuals(&inst.uses).map(Operand::reg_use));
                self.operands.extend(virtuals(&inst.defs).map(Operand::reg_def));
            }
        }
        self.insts.push(InstFacts { operands: first..self.operands.len(), clobbers, branches });
    }
}

impl regalloc2::Function for Problem {
    fn num_insts(&self) -> usize {
        self.insts.len()
    }

    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }

    fn num_vregs(&self) -> usize {
        self.virtual_registers
    }

    fn entry_block(&self) -> BlockId {
        BlockId::new(0)
    }

    fn block_insns(&self, block: BlockId) -> InstRange {
        self.blocks[block.index()].insts
    }

    fn block_succs(&self, block: BlockId) -> &[BlockId] {
        &self.blocks[block.index()].successors
    }

    fn block_preds(&self, block: BlockId) -> &[BlockId] {
        &self.blocks[block.index()].predecessors
    }

    fn block_params(&self, block: BlockId) -> &[VReg] {
        &self.blocks[block.index()].params
    }

    fn branch_blockparams(&self, block: BlockId, _: regalloc2::Inst, _: usize) -> &[VReg] {
        &self.blocks[block.index()].args
    }

    fn is_ret(&self, inst: regalloc2::Inst) -> bool {
        self.insts[inst.index()].branches == Some(false)
    }

    fn is_branch(&self, inst: regalloc2::Inst) -> bool {
        self.insts[inst.index()].branches == Some(true)
    }

    fn inst_operands(&self, inst: regalloc2::Inst) -> &[Operand] {
        &self.operands[self.insts[inst.index()].operands.clone()]
    }

    fn inst_clobbers(&self, inst: regalloc2::Inst) -> PRegSet {
        self.insts[inst.index()].clobbers
    }

    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}
