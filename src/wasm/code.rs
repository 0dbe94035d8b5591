//! Wasm code before it is encoded: locals are unlimited, and branches name labels.
//!
//! Selection makes trees of [`Node`]s. Flattened, they are a list of [`Step`]s.

use cranelift_entity::entity_impl;
use smallvec::SmallVec;
use wasm_encoder::{Instruction, ValType};

use crate::ir::{Message, Site};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(u32);
entity_impl!(Local, "$");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u32);
entity_impl!(Label, "@");

impl Label {
    /// The function's own body: a branch to it returns.
    pub const FUNCTION: Label = Label(0);
}

#[derive(Clone, Debug)]
pub enum Instr {
    /// An instruction that neither branches nor touches a local.
    Op(Instruction<'static>, Effects),
    Get(Local),
    Set(Local),
    Tee(Local),
    /// Only in trees: evaluates all the arguments, then writes them to the locals.
    Assign(SmallVec<[Local; 2]>),
    /// Only in lists: copies locals all at once, each pair to the first from the second.
    Copy(Vec<(Local, Local)>),
    Block(Label, Option<ValType>),
    Loop(Label, Option<ValType>),
    If(Option<ValType>),
    Else,
    End,
    Br(Label),
    BrIf(Label),
    /// The last label is the default.
    BrTable(Vec<Label>),
    /// `return`, a tail call, or an `unreachable` that is never reached.
    Leave(Instruction<'static>),
    /// An `unreachable` that the debug section explains.
    Fail(Failure),
}

#[derive(Clone, Copy, Debug)]
pub enum Failure {
    Builtin(&'static str),
    Message(Message),
}

/// What an instruction does besides computing its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// Reads a global or a part of the heap that can change.
    pub reads: bool,
    pub writes: bool,
    /// May trap or branch, so that what follows does not run.
    pub stops: bool,
    /// Needs a collected object, and so keeps it alive until it runs.
    pub holds: bool,
}

impl Effects {
    pub const NONE: Effects = Effects { reads: false, writes: false, stops: false, holds: false };
    pub const READS: Effects = Effects { reads: true, ..Effects::NONE };
    pub const WRITES: Effects = Effects { writes: true, ..Effects::NONE };
    pub const STOPS: Effects = Effects { stops: true, ..Effects::NONE };
    pub const HOLDS: Effects = Effects { holds: true, ..Effects::NONE };
    pub const ALL: Effects = Effects { reads: true, writes: true, stops: true, holds: true };

    pub fn reads_if(mutable: bool) -> Effects {
        Effects { reads: mutable, ..Effects::NONE }
    }

    /// Whether it matters that the code runs, even if nothing uses its result.
    pub fn matter(self) -> bool {
        self.writes || self.stops
    }
}

impl std::ops::BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects {
            reads: self.reads || other.reads,
            writes: self.writes || other.writes,
            stops: self.stops || other.stops,
            holds: self.holds || other.holds,
        }
    }
}

/// An instruction, after the code that puts its arguments on the stack.
///
/// A block without a result needs no body: it may be a `Block` and a later `End` in one list.
#[derive(Clone, Debug)]
pub struct Node {
    pub instr: Instr,
    pub args: Vec<Node>,
    /// One for a block or a loop, and one or two for an `if`. The last node gives any result.
    pub bodies: Vec<Vec<Node>>,
    pub site: Option<Site>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub instr: Instr,
    pub site: Option<Site>,
}

impl Instr {
    pub fn pure(instruction: Instruction<'static>) -> Instr {
        Instr::Op(instruction, Effects::NONE)
    }

    pub fn on(self, args: impl IntoIterator<Item = Node>) -> Node {
        Node { instr: self, args: args.into_iter().collect(), bodies: Vec::new(), site: None }
    }

    pub fn around(self, body: Vec<Node>) -> Node {
        Node { bodies: vec![body], ..self.on([]) }
    }

    /// Whether the next instruction can be reached only by a branch.
    pub fn diverges(&self) -> bool {
        matches!(self, Instr::Br(_) | Instr::BrTable(_) | Instr::Leave(_) | Instr::Fail(_))
    }

    pub fn is_constant(&self) -> bool {
        use Instruction::*;
        matches!(self, Instr::Op(I32Const(_) | F64Const(_) | RefNull(_), _))
    }

    /// Whether this gives the value that fresh locals and default arrays hold.
    pub fn is_zero(&self) -> bool {
        match self {
            Instr::Op(Instruction::I32Const(0) | Instruction::RefNull(_), _) => true,
            Instr::Op(Instruction::F64Const(number), _) => number.bits() == 0,
            _ => false,
        }
    }
}

impl Node {
    /// Applies an instruction with two operands and no effects.
    pub fn then(self, instruction: Instruction<'static>, right: Node) -> Node {
        pure(instruction, [self, right])
    }

    pub fn plus(self, number: i32) -> Node {
        if number == 0 { self } else { self.then(Instruction::I32Add, int(number)) }
    }

    pub fn equals(self, number: i32) -> Node {
        if number == 0 {
            pure(Instruction::I32Eqz, [self])
        } else {
            self.then(Instruction::I32Eq, int(number))
        }
    }

    pub fn as_int(&self) -> Option<i32> {
        match self.instr {
            Instr::Op(Instruction::I32Const(number), _) => Some(number),
            _ => None,
        }
    }

    pub fn as_local(&self) -> Option<Local> {
        match self.instr {
            Instr::Get(local) => Some(local),
            _ => None,
        }
    }

    /// Visits this node and every node inside it.
    pub fn each(&self, visit: &mut impl FnMut(&Node)) {
        visit(self);
        self.args.iter().chain(self.bodies.iter().flatten()).for_each(|node| node.each(visit));
    }
}

pub fn op(instruction: Instruction<'static>, effects: Effects, args: impl IntoIterator<Item = Node>) -> Node {
    Instr::Op(instruction, effects).on(args)
}

pub fn pure(instruction: Instruction<'static>, args: impl IntoIterator<Item = Node>) -> Node {
    Instr::pure(instruction).on(args)
}

pub fn int(number: i32) -> Node {
    pure(Instruction::I32Const(number), [])
}

pub fn double(number: f64) -> Node {
    pure(Instruction::F64Const(number.into()), [])
}

pub fn get(local: Local) -> Node {
    Instr::Get(local).on([])
}

pub fn set(local: Local, value: Node) -> Node {
    Instr::Assign([local].into_iter().collect()).on([value])
}

pub fn get_global(global: u32) -> Node {
    op(Instruction::GlobalGet(global), Effects::READS, [])
}

pub fn set_global(global: u32, value: Node) -> Node {
    op(Instruction::GlobalSet(global), Effects::WRITES, [value])
}

pub fn if_else(result: Option<ValType>, condition: Node, then: Vec<Node>, otherwise: Vec<Node>) -> Node {
    Node { bodies: vec![then, otherwise], ..Instr::If(result).on([condition]) }
}
