//! Builds machine code in SSA form.
//!
//! Selection makes instructions that the optimiser never saw: constants, scaled indices, addresses.
//! The builder shares those that repeat, hoists them out of loops, and drops those left unused.

use regalloc2::{Block as BlockId, RegClass, VReg};
use rustc_hash::FxHashMap;

use crate::riscv::machine::{Block, Code, Condition, Inst, Kind, Pure, Regs, Width};
use crate::riscv::registers::{Reg, virtuals};

/// A result is worth keeping in a register for this many instructions.
const REACH: usize = 100;
/// How many integers, and how many doubles, may be hoisted out of one loop.
const HOISTED: [u32; 2] = [10, 16];

pub struct Builder<'a> {
    code: Code<'a>,
    order: Vec<BlockId>,
    /// Where each virtual register is defined.
    origins: Vec<Origin>,
    known: FxHashMap<(Pure, RegClass, Regs), Reg>,
    /// Whether each scope is still open, and so dominates the code being built.
    open: Vec<bool>,
    scope: usize,
    loops: Vec<Loop>,
    /// Registers numbered below this have since been overwritten by a call.
    barrier: usize,
}

#[derive(Clone, Copy)]
struct Origin {
    scope: usize,
    loop_depth: usize,
    hoisted: bool,
}

struct Loop {
    preheader: BlockId,
    scope: usize,
    room: [u32; 2],
}

/// What to restore when a scope closes.
pub struct Outer {
    scope: usize,
    loop_depth: usize,
}

impl<'a> Builder<'a> {
    pub fn new() -> Self {
        Builder {
            code: Code { blocks: vec![Block::default()], ..Code::default() },
            order: vec![BlockId::new(0)],
            origins: Vec::new(),
            known: FxHashMap::default(),
            open: vec![true],
            scope: 0,
            loops: Vec::new(),
            barrier: 0,
        }
    }

    pub fn finish(mut self) -> Code<'a> {
        self.code.arrange(&self.order);
        self.code.remove_unused();
        self.code
    }

    pub fn reserve_locals(&mut self, bytes: i64) {
        self.code.locals = self.code.locals.max(bytes);
    }

    pub fn register(&mut self, class: RegClass) -> Reg {
        self.origins.push(Origin { scope: self.scope, loop_depth: self.loops.len(), hoisted: false });
        self.code.new_register(class)
    }

    pub fn block(&mut self) -> BlockId {
        self.code.blocks.push(Block::default());
        BlockId::new(self.code.blocks.len() - 1)
    }

    /// Puts a block next in the text and goes on in it. Gives its parameters.
    pub fn start(&mut self, block: BlockId, params: impl IntoIterator<Item = RegClass>) -> Vec<Reg> {
        self.order.push(block);
        let params: Vec<Reg> = params.into_iter().map(|class| self.register(class)).collect();
        self.current().params.clone_from(&params);
        params
    }

    fn current(&mut self) -> &mut Block<'a> {
        &mut self.code.blocks[self.order[self.order.len() - 1].index()]
    }

    pub fn push(&mut self, kind: Kind<'a>, defs: &[Reg], uses: &[Reg]) {
        self.current().insts.push(Inst::new(kind, defs, uses));
    }

    pub fn define(&mut self, kind: Kind<'a>, class: RegClass, uses: &[Reg]) -> Reg {
        let result = self.register(class);
        self.push(kind, &[result], uses);
        result
    }

    pub fn load(&mut self, class: RegClass, width: Width, (base, offset): (Reg, i64)) -> Reg {
        self.define(Kind::Load(width, offset), class, &[base])
    }

    pub fn store(&mut self, value: Reg, width: Width, (base, offset): (Reg, i64)) {
        self.push(Kind::Store(width, offset), &[], &[value, base]);
    }

    pub fn end(&mut self, kind: Kind<'a>, uses: &[Reg], successors: &[BlockId]) {
        let block = self.current();
        (block.exit, block.successors) = (Inst::new(kind, &[], uses), successors.into());
    }

    pub fn jump(&mut self, to: BlockId, args: &[Reg]) {
        self.end(Kind::Jump, args, &[to]);
    }

    /// Goes on in a new block where the condition holds, and gives the block where it does not.
    /// Each has one predecessor, so no edge is critical.
    pub fn branch(&mut self, condition: Condition, operands: [Reg; 2]) -> BlockId {
        let (then, otherwise) = (self.block(), self.block());
        self.end(Kind::Branch(condition), &operands, &[then, otherwise]);
        self.start(then, []);
        otherwise
    }

    /// Begins code that does not dominate what follows it.
    pub fn open_scope(&mut self) -> Outer {
        let outer = Outer { scope: self.scope, loop_depth: self.loops.len() };
        self.scope = self.open.len();
        self.open.push(true);
        outer
    }

    /// Begins a loop's body. The current block is its preheader.
    pub fn open_loop(&mut self, hoists: bool) -> Outer {
        let outer = self.open_scope();
        let preheader = self.order[self.order.len() - 1];
        self.loops.push(Loop { preheader, scope: self.scope, room: if hoists { HOISTED } else { [0; 2] } });
        outer
    }

    pub fn close(&mut self, outer: Outer) {
        self.open[self.scope] = false;
        self.scope = outer.scope;
        self.loops.truncate(outer.loop_depth);
    }

    pub fn in_loop(&self) -> bool {
        !self.loops.is_empty()
    }

    /// Notes that every register is overwritten here, so that to recompute is cheaper than to keep.
    pub fn forget_registers(&mut self) {
        self.barrier = self.origins.len();
    }

    /// Whether a value is so recent that to use it, or its operands, once more costs little.
    pub fn is_at_hand(&self, reg: Reg) -> bool {
        let Some(index) = reg.as_virtual().map(VReg::vreg) else { return true };
        let origin = self.origins[index];
        let recent = index >= self.barrier && self.origins.len() - index < REACH;
        self.open[origin.scope] && (origin.hoisted || (recent && origin.loop_depth == self.loops.len()))
    }

    pub fn pure(&mut self, op: Pure, class: RegClass, uses: &[Reg]) -> Reg {
        let key = (op, class, Regs::from(uses));
        if let Some(&known) = self.known.get(&key).filter(|&&known| self.is_at_hand(known)) {
            return known;
        }
        let result = self.hoist(op, class, uses).unwrap_or_else(|| self.define(Kind::Pure(op), class, uses));
        self.known.insert(key, result);
        result
    }

    fn hoist(&mut self, op: Pure, class: RegClass, uses: &[Reg]) -> Option<Reg> {
        let loop_depth = self.loops.len().checked_sub(1)?;
        if virtuals(uses).any(|reg| self.origins[reg.vreg()].loop_depth > loop_depth) {
            return None;
        }
        let Loop { preheader, scope, room } = &mut self.loops[loop_depth];
        room[class as usize] = room[class as usize].checked_sub(1)?;
        let result = self.code.new_register(class);
        self.origins.push(Origin { scope: *scope, loop_depth, hoisted: true });
        self.code.blocks[preheader.index()].insts.push(Inst::new(Kind::Pure(op), &[result], uses));
        Some(result)
    }

    pub fn int(&mut self, mnemonic: &'static str, uses: &[Reg]) -> Reg {
        self.pure(Pure::Plain(mnemonic), RegClass::Int, uses)
    }

    pub fn float(&mut self, mnemonic: &'static str, uses: &[Reg]) -> Reg {
        self.pure(Pure::Plain(mnemonic), RegClass::Float, uses)
    }

    pub fn immediate(&mut self, mnemonic: &'static str, operand: Reg, number: impl Into<i64>) -> Reg {
        self.pure(Pure::Immediate(mnemonic, number.into()), RegClass::Int, &[operand])
    }
}
