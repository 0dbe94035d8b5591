//! The conditions that a branch can test.

use crate::riscv::machine::Condition;
use crate::riscv::registers::Reg;

/// A question that one branch instruction can ask.
#[derive(Clone, Copy)]
pub struct Test {
    pub condition: Condition,
    pub left: Input,
    pub right: Input,
}

#[derive(Clone, Copy)]
pub enum Input {
    Reg(Reg),
    Number(i32),
}

impl Test {
    /// Prefers a comparison with zero, which needs no constant, and else a constant on the right.
    pub fn new(condition: Condition, left: Input, right: Input) -> Test {
        use {Condition::*, Input::Number};
        let (condition, left, right) = match (condition, left, right) {
            (Eq | Ne, Number(_), _) => (condition, right, left),
            (LtU, _, Number(1)) => (Eq, left, Number(0)),
            (GeU, _, Number(1)) => (Ne, left, Number(0)),
            (LtU, Number(0), _) => (Ne, right, left),
            (GeU, Number(0), _) => (Eq, right, left),
            (Lt | Ge, _, Number(1)) => (condition.negated(), Number(0), left),
            (Lt | Ge, Number(-1), _) => (condition.negated(), right, Number(0)),
            _ => (condition, left, right),
        };
        Test { condition, left, right }
    }

    pub fn nonzero(reg: Reg) -> Test {
        Test::new(Condition::Ne, Input::Reg(reg), Input::Number(0))
    }

    pub fn negated(self) -> Test {
        Test { condition: self.condition.negated(), ..self }
    }
}
