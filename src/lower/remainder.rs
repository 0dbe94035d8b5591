//! `%` on doubles, which no target but JavaScript has an instruction for.

use super::builder::Builder;
use super::instance::{Code, Instance};
use crate::ir::{self, Binary, Exit, Goto, Op, Operand, Unary};

impl Builder<'_, '_> {
    pub fn double_remainder(&mut self, left: Operand, right: Operand) -> Operand {
        let func = self.shared.func(Instance { code: Code::Remainder, types: [].into() }, self.span);
        self.compute(Op::Call(func), [left, right], ir::Type::Double)
    }

    /// Long division in base two: the remainder by `2y`, less `y` if that fits. Every step is exact.
    pub fn remainder_function(&mut self) -> Exit {
        let (x, y) = (self.param(ir::Type::Double), self.param(ir::Type::Double));
        self.function.results = vec![ir::Type::Double];
        let (dividend, divisor) = (self.unary(Unary::FAbs, x), self.unary(Unary::FAbs, y));
        let smaller = self.binary(Binary::FLt, dividend, divisor);
        self.leave_if(smaller, |this| Ok(this.exit(Goto::Return, [x])));

        // This is 0 unless `x` is infinite or NaN.
        let zero = self.binary(Binary::FSub, x, x);
        let defined = self.binary(Binary::FLt, zero, divisor);
        let undefined = self.not(defined);
        self.leave_if(undefined, |this| Ok(this.exit(Goto::Return, [Operand::Double(f64::NAN.to_bits())])));

        let doubled = self.binary(Binary::FAdd, y, y);
        let rest = self.double_remainder(x, doubled);
        let size = self.unary(Unary::FAbs, rest);
        let done = self.binary(Binary::FLt, size, divisor);
        self.leave_if(done, |this| Ok(this.exit(Goto::Return, [rest])));

        let size = self.binary(Binary::FSub, size, divisor);
        let positive = self.binary(Binary::FLt, zero, x);
        self.leave_if(positive, |this| Ok(this.exit(Goto::Return, [size])));
        let negated = self.unary(Unary::FNeg, size);
        self.exit(Goto::Return, [negated])
    }

    fn unary(&mut self, op: Unary, operand: Operand) -> Operand {
        self.compute(Op::Unary(op), [operand], ir::Type::Double)
    }
}
