//! Selects comparisons, and the branches and checks that they fuse with.

use super::branch::{Input, Test};
use super::selector::{Origin, Selector};
use crate::ir::{Binary, Check, Operand, Site};
use crate::riscv::machine::{Condition, Kind, Trap, is_short};
use crate::riscv::registers::{Reg, ZERO};

impl<'a> Selector<'a, '_> {
    fn input(&mut self, operand: Operand) -> Input {
        match operand {
            Operand::Int(number) => Input::Number(number),
            _ => Input::Reg(self.reg(operand)),
        }
    }

    fn input_reg(&mut self, input: Input) -> Reg {
        match input {
            Input::Reg(reg) => reg,
            Input::Number(number) => self.number(number.into()),
        }
    }

    fn test(&mut self, condition: Condition, left: Operand, right: Operand) -> Test {
        Test::new(condition, self.input(left), self.input(right))
    }

    /// The test that holds when the operand is not 0.
    pub(super) fn test_of(&mut self, operand: Operand) -> Test {
        let reg = self.reg(operand);
        match self.origin(operand) {
            Origin::Test(test) if self.builder.is_at_hand(reg) => test,
            _ => Test::nonzero(reg),
        }
    }

    pub(super) fn branch_operands(&mut self, test: Test) -> (Condition, [Reg; 2]) {
        (test.condition, [self.input_reg(test.left), self.input_reg(test.right)])
    }

    pub(super) fn comparison(&mut self, op: Binary, left: Operand, right: Operand) -> (Reg, Origin) {
        let test = match op {
            Binary::Eq if right == Operand::Int(0) => self.test_of(left).negated(),
            Binary::Ne if right == Operand::Int(0) => self.test_of(left),
            Binary::Eq => self.test(Condition::Eq, left, right),
            Binary::Ne => self.test(Condition::Ne, left, right),
            Binary::Lt => self.test(Condition::Lt, left, right),
            Binary::Le => self.test(Condition::Ge, right, left),
            Binary::LtU => self.test(Condition::LtU, left, right),
            Binary::LeU => self.test(Condition::GeU, right, left),
            Binary::FNe => Test::nonzero(self.comparison(Binary::FEq, left, right).0).negated(),
            _ => {
                let mnemonic = match op {
                    Binary::FEq => "feq.d",
                    Binary::FLt => "flt.d",
                    _ => "fle.d",
                };
                let operands = [self.reg(left), self.reg(right)];
                return (self.builder.int(mnemonic, &operands), Origin::Unknown);
            }
        };
        self.answer(test)
    }

    /// The test as 0 or 1. When every use fuses with the test, these instructions are dropped.
    pub(super) fn answer(&mut self, test: Test) -> (Reg, Origin) {
        let (register, immediate) = match test.condition {
            Condition::Eq | Condition::Ne => ("xor", "xori"),
            Condition::Lt | Condition::Ge => ("slt", "slti"),
            Condition::LtU | Condition::GeU => ("sltu", "sltiu"),
        };
        let left = self.input_reg(test.left);
        let raw = match test.right {
            Input::Number(0) if register == "xor" && left != ZERO => left,
            Input::Number(number) if is_short(number.into()) => {
                self.builder.immediate(immediate, left, number)
            }
            right => {
                let right = self.input_reg(right);
                self.builder.int(register, &[left, right])
            }
        };
        let result = match test.condition {
            Condition::Eq => self.builder.int("seqz", &[raw]),
            Condition::Ne => self.builder.int("snez", &[raw]),
            Condition::Lt | Condition::LtU => raw,
            Condition::Ge | Condition::GeU => self.builder.immediate("xori", raw, 1),
        };
        (result, Origin::Test(test))
    }

    /// RV64GC has no conditional move.
    pub(super) fn choose(&mut self, condition: Operand, then: Operand, otherwise: Operand) -> Reg {
        let test = self.test_of(condition);
        self.either(test, |this| this.arguments(&[then]), |this| this.arguments(&[otherwise]))[0]
    }

    pub(super) fn check(&mut self, check: Check, args: &[Operand], site: Option<Site>) {
        let failure = match check {
            Check::Index => self.test(Condition::GeU, args[1], args[2]),
            Check::Divisor => self.test(Condition::Eq, args[0], Operand::Int(0)),
            Check::Length => self.test(Condition::Lt, args[0], Operand::Int(0)),
            Check::Quotient => {
                let overflow = |this: &mut Self| {
                    let minimum = Input::Reg(this.arguments(&[Operand::Int(i32::MIN)])[0]);
                    let test = Test::new(Condition::Eq, this.input(args[0]), minimum);
                    this.trap_if(test, check.message(), site);
                    Vec::new()
                };
                let suspect = self.test(Condition::Eq, args[1], Operand::Int(-1));
                self.either(suspect, overflow, |_| Vec::new());
                return;
            }
        };
        self.trap_if(failure, check.message(), site);
    }

    pub(super) fn trap_if(&mut self, test: Test, message: &'a str, site: Option<Site>) {
        let (condition, operands) = self.branch_operands(test);
        self.builder.push(Kind::TrapIf(condition, Trap { message, site }), &[], &operands);
    }
}
