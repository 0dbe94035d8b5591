//! Identities that make an operation cheaper or more regular. Each is exact, for doubles too.

use super::Simplifier;
use crate::ir::Binary::*;
use crate::ir::Operand::{Double, Int};
use crate::ir::{Binary, Op, Operand};

impl Simplifier<'_> {
    pub(super) fn binary(&mut self, binary: Binary, a: Operand, b: Operand) -> Operand {
        self.compute(Op::Binary(binary), [a, b][..].into(), None)
    }

    pub(super) fn algebra(&mut self, op: Op, args: &[Operand]) -> Option<Operand> {
        match (op, args) {
            (Op::Binary(binary), &[a, b]) if binary.takes_doubles() => self.doubles(binary, a, b),
            (Op::Binary(binary), &[a, b]) if binary.is_comparison() => self.comparison(binary, a, b),
            (Op::Binary(binary), &[a, b]) => self.arithmetic(binary, a, b),
            (Op::Select, &[condition, a, b]) => self.select(condition, a, b),
            (Op::Is(_), &[data]) if self.effects.variant_count(self.function.type_of(data).shape()) == 1 => {
                Some(Int(1))
            }
            (Op::Is(variant), _) => {
                let tag = self.facts.lookup(Op::Tag, args, 0)?;
                self.facts.compare(Eq, tag, Int(variant as i32)).map(|truth| Int(truth.into()))
            }
            _ => None,
        }
    }

    /// The operation, and its arguments, if it is binary.
    fn parts(&self, operand: Operand) -> Option<(Binary, Operand, Operand)> {
        match self.facts.definition(operand)? {
            (Op::Binary(binary), args) if let [a, b] = args[..] => Some((binary, a, b)),
            _ => None,
        }
    }

    /// The power of two `n`, if `rounded` is `number / n * n`. The 2024 edition has no `%`.
    fn rounding_of(&self, number: Operand, rounded: Operand) -> Option<Operand> {
        let (Mul, quotient, by @ Int(n @ 2..)) = self.parts(rounded)? else { return None };
        let divisions = [(Div, number, by), (Shr, number, Int(n.ilog2() as i32))];
        (n.count_ones() == 1 && divisions.contains(&self.parts(quotient)?)).then_some(by)
    }

    fn arithmetic(&mut self, binary: Binary, a: Operand, b: Operand) -> Option<Operand> {
        let is_natural = self.facts.range(a).is_natural();
        let is_power = |number: i32| number > 0 && number.count_ones() == 1;
        Some(match (binary, self.parts(a), b) {
            (Add | Or | Shl | Shr, _, Int(0)) | (Mul | Div, _, Int(1)) => a,
            (Mul | And, _, Int(0)) | (Rem, _, Int(1 | -1)) => Int(0),
            (Sub, ..) if a == b => Int(0),
            (Sub, _, Int(number)) => self.binary(Add, a, Int(number.wrapping_neg())),
            (Sub, Some((Add, x, y) | (Add, y, x)), _) if y == b => x,
            (Sub, ..) if let Some(by) = self.rounding_of(a, b) => self.binary(Rem, a, by),
            (Add, Some((Add, x, Int(first))), Int(second)) => {
                self.binary(Add, x, Int(first.wrapping_add(second)))
            }
            (Mul, Some((Mul, x, Int(first))), Int(second)) => {
                self.binary(Mul, x, Int(first.wrapping_mul(second)))
            }
            (Mul | Div, _, Int(-1)) => self.binary(Sub, Int(0), a),
            (Div, _, Int(by)) if is_natural && is_power(by) => self.binary(Shr, a, Int(by.ilog2() as i32)),
            (Rem, _, Int(by)) if is_natural && is_power(by) => self.binary(And, a, Int(by - 1)),
            (Rem, ..) if is_natural && self.facts.compare(Lt, a, b) == Some(true) => a,
            _ => return None,
        })
    }

    fn comparison(&mut self, binary: Binary, a: Operand, b: Operand) -> Option<Operand> {
        if let Some(truth) = self.facts.compare(binary, a, b) {
            return Some(Int(truth.into()));
        }
        if let (Eq | Ne, Some(by)) = (binary, self.rounding_of(a, b)) {
            let remainder = self.binary(Rem, a, by);
            return Some(self.binary(binary, remainder, Int(0)));
        }
        let (Eq | Ne, Int(number)) = (binary, b) else { return None };
        let is_bool = self.facts.range(a).is_bool();
        if let (Eq, Some((Op::Tag, data))) = (binary, self.facts.definition(a)) {
            return Some(self.compute(Op::Is(u32::try_from(number).ok()?), data, None));
        }
        Some(match (binary, self.parts(a), number) {
            (Ne, _, 0) | (Eq, _, 1) if is_bool => a,
            (Ne, _, 1) if is_bool => self.binary(Eq, a, Int(0)),
            (Eq, Some((inner, x, y)), 0) if inner.is_comparison() => self.binary(inner.opposite()?, y, x),
            (_, Some((Rem, x, Int(by @ 1..))), 0) if by.count_ones() == 1 => {
                let low_bits = self.binary(And, x, Int(by - 1));
                self.binary(binary, low_bits, b)
            }
            _ => return None,
        })
    }

    fn doubles(&mut self, binary: Binary, a: Operand, b: Operand) -> Option<Operand> {
        let Double(bits) = b else { return None };
        let number = f64::from_bits(bits);
        let is_power_of_two = bits << 12 == 0 && number.is_normal() && number.recip().is_normal();
        match binary {
            FMul if number == 1.0 => Some(a),
            FDiv if is_power_of_two => Some(self.binary(FMul, a, Operand::double(number.recip()))),
            _ => None,
        }
    }

    fn select(&mut self, condition: Operand, a: Operand, b: Operand) -> Option<Operand> {
        if let Some(truth) = self.facts.truth(condition) {
            return Some(if truth { a } else { b });
        }
        Some(match (self.parts(condition), a, b) {
            _ if a == b => a,
            (_, Int(1), Int(0)) => self.binary(Ne, condition, Int(0)),
            (_, Int(0), Int(1)) => self.binary(Eq, condition, Int(0)),
            (Some((Eq, inner, Int(0))), ..) => self.compute(Op::Select, [inner, b, a].into(), None),
            _ => return None,
        })
    }
}
