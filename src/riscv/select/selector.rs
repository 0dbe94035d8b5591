//! What selection knows while it walks a function, and the registers that hold its operands.

use cranelift_entity::SecondaryMap;
use regalloc2::{Block as BlockId, RegClass};

use super::branch::Test;
use super::builder::Builder;
use crate::ir::{Exit, Function, Label, Operand, Stmt, Type, Value};
use crate::riscv::assembly::Symbol;
use crate::riscv::data::{Datum, Slot};
use crate::riscv::machine::{Kind, Pure};
use crate::riscv::program::Program;
use crate::riscv::registers::{POOL, Reg, ZERO};

pub struct Selector<'a, 'p> {
    pub program: &'p mut Program<'a>,
    pub function: &'a Function,
    pub is_entry: bool,
    pub builder: Builder<'a>,
    pub values: SecondaryMap<Value, Option<(Reg, Origin)>>,
    pub targets: SecondaryMap<Label, Target<'a>>,
}

/// How a value came about, where a use of it can fold that in.
#[derive(Clone, Copy)]
pub enum Origin {
    Unknown,
    Test(Test),
    Sum(Reg, i32),
    /// An object in the data section.
    Static(Symbol),
}

/// Where the jumps to a label go.
#[derive(Clone, Copy, Default)]
pub struct Target<'a> {
    pub header: Option<BlockId>,
    /// The code after the region, once a `break` has reached it.
    pub join: Option<BlockId>,
    /// The region's results, and the exit that comes straight after it. A `break` takes that exit
    /// itself, so that an early return does not join a path that needs a frame.
    pub shortcut: Option<(&'a [Value], &'a Exit)>,
}

pub fn class_of(ty: Type) -> RegClass {
    if ty == Type::Double { RegClass::Float } else { RegClass::Int }
}

impl Selector<'_, '_> {
    pub fn result_type(&self, stmt: &Stmt) -> Type {
        self.function.values[stmt.results[0]]
    }

    pub fn classes(&self, values: &[Value]) -> Vec<RegClass> {
        values.iter().map(|&value| class_of(self.function.values[value])).collect()
    }

    pub fn bind(&mut self, values: &[Value], regs: &[Reg]) {
        for (&value, &reg) in values.iter().zip(regs) {
            self.values[value] = Some((reg, Origin::Unknown));
        }
    }

    pub fn origin(&self, operand: Operand) -> Origin {
        operand.value().and_then(|value| self.values[value]).map_or(Origin::Unknown, |(_, origin)| origin)
    }

    /// A register that holds the operand. It may be `zero`, or be shared with other uses of a constant.
    pub fn reg(&mut self, operand: Operand) -> Reg {
        match operand {
            Operand::Value(value) => self.values[value].expect("a value is defined before its uses").0,
            constant => match self.recipe(constant) {
                (Pure::Immediate("li", 0), ..) => ZERO,
                (op, class, from) => self.builder.pure(op, class, from.as_slice()),
            },
        }
    }

    /// Registers to pass on. A constant gets a new one, which can be the very one it is wanted in.
    pub fn arguments(&mut self, operands: &[Operand]) -> Vec<Reg> {
        let argument = |&operand| match operand {
            Operand::Value(_) => self.reg(operand),
            constant => {
                let (op, class, from) = self.recipe(constant);
                self.builder.define(Kind::Pure(op), class, from.as_slice())
            }
        };
        operands.iter().map(argument).collect()
    }

    pub fn number(&mut self, number: i64) -> Reg {
        match i32::try_from(number) {
            Ok(number) => self.reg(Operand::Int(number)),
            Err(_) => {
                let offset = self.program.data.slot(Slot::Long(number));
                self.builder.pure(Pure::Constant(offset), RegClass::Int, &[POOL])
            }
        }
    }

    /// The instruction that makes a constant, and its operand if it has one.
    fn recipe(&mut self, constant: Operand) -> (Pure, RegClass, Option<Reg>) {
        let data = &mut self.program.data;
        match data.datum(constant) {
            Datum::Number(number) => (Pure::Immediate("li", number), RegClass::Int, None),
            Datum::Double(0) => (Pure::Plain("fmv.d.x"), RegClass::Float, Some(ZERO)),
            Datum::Double(bits) => {
                (Pure::Constant(data.slot(Slot::Double(bits))), RegClass::Float, Some(POOL))
            }
            Datum::Address(symbol) => (Pure::Address(symbol), RegClass::Int, None),
            Datum::Pool(offset) => (Pure::Immediate("addi", offset), RegClass::Int, Some(POOL)),
        }
    }
}
