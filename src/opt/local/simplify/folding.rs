//! Constant folding: runs operations whose arguments are all constants.

use crate::ir::Binary::*;
use crate::ir::Operand::{Double, Int};
use crate::ir::{Binary, Op, Operand, Unary};

pub fn fold(op: Op, args: &[Operand]) -> Option<Operand> {
    match (op, args) {
        (Op::Unary(Unary::IntToDouble), &[Int(a)]) => Some(Operand::double(a.into())),
        (Op::Unary(unary), &[Double(a)]) => on_double(unary, f64::from_bits(a)),
        (Op::Binary(binary), &[Int(a), Int(b)]) => on_ints(binary, a, b).map(Int),
        (Op::Binary(binary), &[Double(a), Double(b)]) => {
            on_doubles(binary, f64::from_bits(a), f64::from_bits(b))
        }
        (Op::Tag, &[Operand::Variant(_, variant)]) => Some(Int(variant as i32)),
        (Op::Is(wanted), &[Operand::Variant(_, variant)]) => Some(Int((variant == wanted).into())),
        _ => None,
    }
}

/// Machines differ in the NaNs that they make, and the output must not.
fn double(number: f64) -> Operand {
    Operand::double(if number.is_nan() { f64::NAN } else { number })
}

fn on_double(unary: Unary, a: f64) -> Option<Operand> {
    Some(match unary {
        Unary::FNeg => double(-a),
        Unary::FAbs => double(a.abs()),
        Unary::FSqrt => double(a.sqrt()),
        Unary::FFloor => double(a.floor()),
        Unary::DoubleToInt => {
            Int(if (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&a) { a as i32 } else { 0 })
        }
        Unary::IntToDouble => return None,
    })
}

fn on_ints(binary: Binary, a: i32, b: i32) -> Option<i32> {
    Some(match binary {
        Add => a.wrapping_add(b),
        Sub => a.wrapping_sub(b),
        Mul => a.wrapping_mul(b),
        Div => a.checked_div(b)?,
        Rem if b != 0 => a.wrapping_rem(b),
        And => a & b,
        Or => a | b,
        Shl => a.wrapping_shl(b as u32),
        Shr => a.wrapping_shr(b as u32),
        Eq => (a == b).into(),
        Ne => (a != b).into(),
        Lt => (a < b).into(),
        Le => (a <= b).into(),
        LtU => ((a as u32) < b as u32).into(),
        LeU => (a as u32 <= b as u32).into(),
        _ => return None,
    })
}

fn on_doubles(binary: Binary, a: f64, b: f64) -> Option<Operand> {
    Some(match binary {
        FAdd => double(a + b),
        FSub => double(a - b),
        FMul => double(a * b),
        FDiv => double(a / b),
        FEq => Int((a == b).into()),
        FNe => Int((a != b).into()),
        FLt => Int((a < b).into()),
        FLe => Int((a <= b).into()),
        _ => return None,
    })
}
