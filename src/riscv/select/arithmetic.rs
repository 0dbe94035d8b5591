//! Selects arithmetic. Division by a constant follows Granlund and Montgomery, "Division by
//! Invariant Integers using Multiplication" (1994).

use regalloc2::RegClass;

use super::branch::Test;
use super::selector::{Origin, Selector};
use crate::ir::{Binary, Operand, Unary};
use crate::riscv::machine::{Pure, is_short};
use crate::riscv::registers::Reg;

/// From here up, every double is a whole number.
const WHOLE: f64 = (1u64 << 52) as f64;

impl Selector<'_, '_> {
    pub(super) fn unary(&mut self, op: Unary, operand: Operand) -> Reg {
        let x = self.reg(operand);
        match op {
            Unary::FNeg => self.builder.float("fneg.d", &[x]),
            Unary::FAbs => self.builder.float("fabs.d", &[x]),
            Unary::FSqrt => self.builder.float("fsqrt.d", &[x]),
            Unary::FFloor => self.floor(x),
            Unary::IntToDouble => self.builder.float("fcvt.d.w", &[x]),
            Unary::DoubleToInt => self.truncate(x),
        }
    }

    /// Truncates to a 64-bit integer, takes 1 off if that went up, and restores the sign for the sake of -0.
    fn floor(&mut self, x: Reg) -> Reg {
        let operands = [self.builder.float("fabs.d", &[x]), self.reg(Operand::double(WHOLE))];
        let small = self.builder.int("flt.d", &operands);
        let round = |this: &mut Self| {
            let truncated = this.builder.pure(Pure::Truncating("fcvt.l.d"), RegClass::Int, &[x]);
            let whole = this.builder.pure(Pure::Truncating("fcvt.d.l"), RegClass::Float, &[truncated]);
            let went_up = this.builder.int("flt.d", &[x, whole]);
            let integer = this.builder.int("sub", &[truncated, went_up]);
            let rounded = this.builder.pure(Pure::Truncating("fcvt.d.l"), RegClass::Float, &[integer]);
            vec![this.builder.float("fsgnj.d", &[rounded, x])]
        };
        self.either(Test::nonzero(small), round, |_| vec![x])[0]
    }

    /// The instruction saturates where the language wants 0.
    fn truncate(&mut self, x: Reg) -> Reg {
        let [low, high] = [i32::MIN, i32::MAX].map(|bound| self.reg(Operand::double(bound.into())));
        let bounds = [self.builder.int("fle.d", &[low, x]), self.builder.int("fle.d", &[x, high])];
        let inside = self.builder.int("and", &bounds);
        let saturated = self.builder.pure(Pure::Truncating("fcvt.w.d"), RegClass::Int, &[x]);
        self.builder.int("mul", &[saturated, inside])
    }

    pub(super) fn binary(&mut self, op: Binary, left: Operand, right: Operand) -> (Reg, Origin) {
        let swap = op.commutes() && left.value().is_none();
        let (left, right) = if swap { (right, left) } else { (left, right) };
        let x = self.reg(left);
        if let (Operand::Value(_), Operand::Int(number)) = (left, right) {
            if let Binary::Add | Binary::Sub = op {
                let number = if op == Binary::Add { number } else { number.wrapping_neg() };
                return (self.add_number(x, number), Origin::Sum(x, number));
            }
            if let Some(result) = self.with_number(op, x, number) {
                return (result, Origin::Unknown);
            }
        }
        let mnemonic = match op {
            Binary::Add => "addw",
            Binary::Sub => "subw",
            Binary::Mul => "mulw",
            Binary::Div => "divw",
            Binary::Rem => "remw",
            Binary::And => "and",
            Binary::Or => "or",
            Binary::Shl => "sllw",
            Binary::Shr => "sraw",
            Binary::FAdd => "fadd.d",
            Binary::FSub => "fsub.d",
            Binary::FMul => "fmul.d",
            Binary::FDiv => "fdiv.d",
            comparison => unreachable!("{comparison:?} is not arithmetic"),
        };
        let y = self.reg(right);
        (self.builder.pure(Pure::Plain(mnemonic), x.class(), &[x, y]), Origin::Unknown)
    }

    pub(super) fn add_number(&mut self, x: Reg, number: i32) -> Reg {
        match i64::from(number) {
            0 => x,
            number if is_short(number) => self.builder.immediate("addiw", x, number),
            number => {
                let y = self.number(number);
                self.builder.int("addw", &[x, y])
            }
        }
    }

    /// The operation, where there is a better way than to put the number in a register.
    fn with_number(&mut self, op: Binary, x: Reg, number: i32) -> Option<Reg> {
        let short = is_short(number.into());
        let reducible = self.program.for_speed() && number != i32::MIN && number.abs() > 1;
        Some(match op {
            Binary::And if short => self.builder.immediate("andi", x, number),
            Binary::Or if short => self.builder.immediate("ori", x, number),
            Binary::Shl => self.builder.immediate("slliw", x, number & 31),
            Binary::Shr => self.builder.immediate("srai", x, number & 31),
            Binary::Mul if number.count_ones() == 1 => {
                self.builder.immediate("slliw", x, number.trailing_zeros())
            }
            Binary::Div if reducible => {
                let quotient = self.quotient(x, number.abs());
                if number < 0 { self.builder.int("negw", &[quotient]) } else { quotient }
            }
            Binary::Rem if reducible => self.remainder(x, number.abs()),
            _ => return None,
        })
    }

    fn quotient(&mut self, x: Reg, divisor: i32) -> Reg {
        if divisor.count_ones() == 1 {
            let (biased, _) = self.biased(x, divisor);
            return self.builder.immediate("srai", biased, divisor.ilog2());
        }
        let (multiplier, shift) = reciprocal(divisor);
        let multiplier = self.number(multiplier);
        let product = self.builder.int("mul", &[x, multiplier]);
        let parts = [self.builder.immediate("srai", product, shift), self.builder.immediate("srai", x, 31)];
        self.builder.int("subw", &parts)
    }

    fn remainder(&mut self, x: Reg, divisor: i32) -> Reg {
        let parts = if divisor.count_ones() == 1 {
            let (biased, bias) = self.biased(x, divisor);
            [self.with_any_number(Binary::And, "and", biased, divisor - 1), bias]
        } else {
            let quotient = self.quotient(x, divisor);
            [x, self.with_any_number(Binary::Mul, "mulw", quotient, divisor)]
        };
        self.builder.int("subw", &parts)
    }

    fn with_any_number(&mut self, op: Binary, mnemonic: &'static str, x: Reg, number: i32) -> Reg {
        self.with_number(op, x, number).unwrap_or_else(|| {
            let y = self.number(number.into());
            self.builder.int(mnemonic, &[x, y])
        })
    }

    /// Adds `power - 1` to a negative number, so that a shift rounds it toward zero. Gives the sum
    /// and what was added. The upper half of the register is all copies of the sign.
    fn biased(&mut self, x: Reg, power: i32) -> (Reg, Reg) {
        let bias = self.builder.immediate("srli", x, 64 - power.ilog2());
        (self.builder.int("addw", &[x, bias]), bias)
    }
}

/// The multiplier and shift with which `x / divisor` is `(x * multiplier >> shift) - (x >> 31)`,
/// for a positive divisor that is no power of two.
fn reciprocal(divisor: i32) -> (i64, u32) {
    let shift = 32 + divisor.ilog2();
    ((1i64 << shift) / i64::from(divisor) + 1, shift)
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #[test]
        fn a_reciprocal_divides(bits in 2..32u32, seed: i32, x: i32) {
            let divisor = (seed & i32::MAX) >> (31 - bits) | 3;
            let (multiplier, shift) = super::reciprocal(divisor);
            let multiple = x - x % divisor;
            for x in [x, multiple, multiple.wrapping_sub(1), i32::MIN, i32::MAX].map(i64::from) {
                assert_eq!(((x * multiplier) >> shift) - (x >> 31), x / i64::from(divisor));
            }
        }
    }
}
