//! Machine code as a graph of basic blocks, first over virtual registers and then over real ones.

use regalloc2::{Block as BlockId, PRegSet, RegClass, VReg};
use smallvec::SmallVec;

use super::assembly::Symbol;
use super::registers::{Reg, STACK, virtuals};
use crate::ir::{Import, Site};

/// One function. Its blocks are in the order of the text, and the first is the entry.
#[derive(Default)]
pub struct Code<'a> {
    pub blocks: Vec<Block<'a>>,
    pub virtual_registers: usize,
    /// The bytes at the bottom of the frame: arguments for C, and then spilled values.
    pub locals: i64,
}

#[derive(Default)]
pub struct Block<'a> {
    pub params: Vec<Reg>,
    pub insts: Vec<Inst<'a>>,
    pub exit: Inst<'a>,
    pub successors: Blocks,
    /// Whether the function's frame exists when control enters the block.
    pub framed: bool,
}

pub type Blocks = SmallVec<[BlockId; 2]>;
pub type Regs = SmallVec<[Reg; 2]>;

#[derive(Clone, Default)]
pub struct Inst<'a> {
    pub kind: Kind<'a>,
    pub defs: Regs,
    pub uses: Regs,
}

#[derive(Clone, Copy, Default)]
pub enum Kind<'a> {
    Pure(Pure),
    /// Reads at an offset from its operand.
    Load(Width, i64),
    /// Writes its first operand at an offset from its second.
    Store(Width, i64),
    /// Defines the function's parameters.
    Params,
    /// Makes the function's frame.
    Enter,
    /// Cuts this many bytes from the heap.
    Allocate(u32),
    Call(Callee, Option<Site>),
    TrapIf(Condition, Trap<'a>),

    /// Passes its operands to the parameters of the one successor.
    Jump,
    /// Goes to the first successor if the condition holds, else to the second.
    Branch(Condition),
    /// Goes to its operand, which was read from this table of the successors' addresses.
    JumpTable(Symbol),
    Return,
    TailCall(Callee),
    Trap(Trap<'a>),
    #[default]
    Unreachable,
}

/// An instruction whose result depends on its operands alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pure {
    /// The mnemonic, and then the registers.
    Plain(&'static str),
    /// The same, and then a number.
    Immediate(&'static str, i64),
    /// The same, and then the rounding mode `rtz`. The 2024 contest's emulator has no other.
    Truncating(&'static str),
    Address(Symbol),
    /// Reads eight bytes that never change, at an offset from its operand.
    Constant(i64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Byte = 1,
    Word = 4,
    Double = 8,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Own(Symbol),
    /// The closure is the first argument.
    Closure,
    Import(Import),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Trap<'a> {
    pub site: Option<Site>,
    pub message: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Eq,
    Ne,
    Lt,
    Ge,
    LtU,
    GeU,
}

/// Whether a number fits the twelve bits that most instructions have for one.
pub fn is_short(number: i64) -> bool {
    (-2048..2048).contains(&number)
}

impl Kind<'_> {
    /// Whether its operands and results are in the argument registers.
    pub fn fixes_registers(self) -> bool {
        matches!(self, Kind::Params | Kind::Call(..) | Kind::Return | Kind::TailCall(_))
    }
}

impl<'a> Inst<'a> {
    pub fn new(kind: Kind<'a>, defs: &[Reg], uses: &[Reg]) -> Self {
        Inst { kind, defs: defs.into(), uses: uses.into() }
    }

    pub fn copy(to: Reg, from: Reg) -> Self {
        Inst::new(Kind::Pure(Pure::Plain(if to.is_float() { "fmv.d" } else { "mv" })), &[to], &[from])
    }

    pub fn is_idle_copy(&self) -> bool {
        matches!(self.kind, Kind::Pure(Pure::Plain("mv" | "fmv.d"))) && self.defs == self.uses
    }

    pub fn spill(from: Reg, offset: i64) -> Self {
        Inst::new(Kind::Store(Width::Double, offset), &[], &[from, STACK])
    }

    pub fn reload(to: Reg, offset: i64) -> Self {
        Inst::new(Kind::Load(Width::Double, offset), &[to], &[STACK])
    }

    pub fn callee(&self) -> Option<Callee> {
        match self.kind {
            Kind::Call(callee, _) | Kind::TailCall(callee) => Some(callee),
            _ => None,
        }
    }
}

impl<'a> Block<'a> {
    /// The instructions, and last the exit.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = &Inst<'a>> {
        self.insts.iter().chain([&self.exit])
    }

    pub fn take_all(&mut self) -> Vec<Inst<'a>> {
        self.insts.push(std::mem::take(&mut self.exit));
        std::mem::take(&mut self.insts)
    }

    pub fn set_all(&mut self, mut insts: Vec<Inst<'a>>) {
        self.exit = insts.pop().expect("a block has an exit");
        self.insts = insts;
    }
}

impl<'a> Code<'a> {
    pub fn new_register(&mut self, class: RegClass) -> Reg {
        self.virtual_registers += 1;
        Reg::Virtual(VReg::new(self.virtual_registers - 1, class))
    }

    /// The offset of eight more bytes in the frame.
    pub fn new_slot(&mut self) -> i64 {
        self.locals += 8;
        self.locals - 8
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst<'a>> {
        self.blocks.iter().flat_map(Block::all)
    }

    /// The real registers that the instructions write.
    pub fn written(&self) -> PRegSet {
        self.insts().flat_map(|inst| &inst.defs).filter_map(|reg| reg.as_real()).collect()
    }

    pub fn predecessors(&self) -> Vec<Blocks> {
        let mut predecessors = vec![SmallVec::new(); self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            for successor in &block.successors {
                predecessors[successor.index()].push(BlockId::new(index));
            }
        }
        predecessors
    }

    /// Every definition comes before its uses in the text, so one backward pass finds all that are needed.
    pub fn remove_unused(&mut self) {
        let mut needed = vec![false; self.virtual_registers];
        let mut keep = |inst: &Inst| {
            let removable = matches!(inst.kind, Kind::Pure(_) | Kind::Load(..));
            if removable && inst.defs[0].as_virtual().is_some_and(|reg| !needed[reg.vreg()]) {
                return false;
            }
            virtuals(&inst.uses).for_each(|reg| needed[reg.vreg()] = true);
            true
        };
        for block in self.blocks.iter_mut().rev() {
            keep(&block.exit);
            block.insts.reverse();
            block.insts.retain(&mut keep);
            block.insts.reverse();
        }
    }

    /// Keeps only these blocks, in this order.
    pub fn arrange(&mut self, order: &[BlockId]) {
        let mut places = vec![BlockId::invalid(); self.blocks.len()];
        for (place, block) in order.iter().enumerate() {
            places[block.index()] = BlockId::new(place);
        }
        self.blocks = order.iter().map(|block| std::mem::take(&mut self.blocks[block.index()])).collect();
        for successor in self.blocks.iter_mut().flat_map(|block| &mut block.successors) {
            *successor = places[successor.index()];
        }
    }
}

impl Width {
    pub fn of(bytes: u32) -> Width {
        match bytes {
            1 => Width::Byte,
            4 => Width::Word,
            _ => Width::Double,
        }
    }

    pub fn load(self, to: Reg) -> &'static str {
        match self {
            Width::Byte => "lbu",
            Width::Word => "lw",
            Width::Double if to.is_float() => "fld",
            Width::Double => "ld",
        }
    }

    pub fn store(self, from: Reg) -> &'static str {
        match self {
            Width::Byte => "sb",
            Width::Word => "sw",
            Width::Double if from.is_float() => "fsd",
            Width::Double => "sd",
        }
    }
}

impl Condition {
    pub fn negated(self) -> Condition {
        match self {
            Condition::Eq => Condition::Ne,
            Condition::Ne => Condition::Eq,
            Condition::Lt => Condition::Ge,
            Condition::Ge => Condition::Lt,
            Condition::LtU => Condition::GeU,
            Condition::GeU => Condition::LtU,
        }
    }

    pub fn mnemonic(self) -> &'static str {
        match self {
            Condition::Eq => "beq",
            Condition::Ne => "bne",
            Condition::Lt => "blt",
            Condition::Ge => "bge",
            Condition::LtU => "bltu",
            Condition::GeU => "bgeu",
        }
    }
}
