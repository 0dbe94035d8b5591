//! Affine indices: those that move in step with a loop's induction variable, each by its own stride.
//! Such an index is in bounds in every round if it is in the first and the last, and does not wrap between.

use rustc_hash::FxHashMap;

use super::Guards;
use crate::ir::Binary::*;
use crate::ir::Operand::Int;
use crate::ir::*;
use crate::opt::analysis::induction::{InductionVariable, Relation};
use crate::opt::loops::licm::Invariants;

/// With a stride and a distance both below this, their product fits.
const SMALL: i32 = 46_340;

/// How far a value moves when the induction variable moves by one.
#[derive(Clone, Copy)]
enum Stride {
    Constant(i32),
    Invariant(Operand),
}

pub struct AffineIndices {
    induction: InductionVariable,
    strides: FxHashMap<Operand, Stride>,
    definitions: FxHashMap<Operand, (Binary, Operand, Operand)>,
    /// What the guards know of the lowest round, and of the highest: the variable, and more on demand.
    ends: Option<[FxHashMap<Operand, Operand>; 2]>,
}

impl AffineIndices {
    pub fn new(induction: InductionVariable) -> AffineIndices {
        let strides = [(induction.value.into(), Stride::Constant(1))].into_iter().collect();
        AffineIndices { induction, strides, definitions: FxHashMap::default(), ends: None }
    }

    /// Learns the stride of a statement's result, if it has one.
    pub fn note(&mut self, stmt: &Stmt, invariants: &Invariants) {
        let (Some(Op::Binary(binary)), &[a, b]) = (stmt.op(), &stmt.args[..]) else { return };
        let stride = |x| {
            if invariants.holds(&[x]) { Some(Stride::Constant(0)) } else { self.strides.get(&x).copied() }
        };
        let Some(strides) = stride(a).zip(stride(b)) else { return };
        use Stride::*;
        let stride = match (binary, strides, b) {
            (Add | Sub, (stride, Constant(0)), _) | (Add, (Constant(0), stride), _) => Some(stride),
            (Add, (Constant(x), Constant(y)), _) => x.checked_add(y).map(Constant),
            (Sub, (Constant(x), Constant(y)), _) => x.checked_sub(y).map(Constant),
            (Mul, (Constant(x), _), Int(by)) => x.checked_mul(by).map(Constant),
            (Mul, (Constant(1), _), _) if invariants.holds(&[b]) => Some(Invariant(b)),
            (Mul, (_, Constant(1)), _) if invariants.holds(&[a]) => Some(Invariant(a)),
            _ => None,
        };
        if let Some(stride) = stride {
            self.strides.insert(stmt.result().into(), stride);
            self.definitions.insert(stmt.result().into(), (binary, a, b));
        }
    }

    /// Guards that `index` stays below `length`, and says whether it could. Behind a branch, as in
    /// `if i > 0 { a[i - 1] }`, the guard would often fail, so only the variable itself is tried.
    pub fn guard(&mut self, index: Operand, length: Operand, is_certain: bool, guards: &mut Guards) -> bool {
        let induction = Operand::Value(self.induction.value);
        let Some(&stride) = self.strides.get(&index).filter(|_| is_certain || index == induction) else {
            return false;
        };
        let ends = self.ends.get_or_insert_with(|| {
            ends(&self.induction, guards).map(|end| [(induction, end)].into_iter().collect())
        });
        let [low, high] = ends.each_mut().map(|known| evaluate(index, &self.definitions, known, guards));
        let distance = guards.out.int(Sub, ends[1][&induction], ends[0][&induction]);
        match stride {
            Stride::Constant(-1..=1) => {}
            Stride::Constant(stride) => {
                guards.require(LeU, distance, Int((i32::MAX as u32 / stride.unsigned_abs()) as i32))
            }
            Stride::Invariant(stride) => {
                for x in [stride, distance] {
                    guards.require(LeU, x, Int(SMALL));
                }
            }
        }
        let (least, most) = if matches!(stride, Stride::Constant(..0)) { (high, low) } else { (low, high) };
        guards.require(LeU, least, most);
        guards.require(LtU, most, length);
        true
    }
}

/// Bounds on the induction variable in the rounds that pass the test, with guards that there is such a round
/// and that the variable does not wrap.
fn ends(induction: &InductionVariable, guards: &mut Guards) -> [Operand; 2] {
    let InductionVariable { first, step, limit, .. } = *induction;
    let ascends = induction.ascends();
    let in_order = |from, to| if ascends { [from, to] } else { [to, from] };
    let is_strict = !matches!(induction.relation, Relation::AtMost | Relation::AtLeast);
    let [a, b] = in_order(first, limit);
    guards.require(if is_strict { Lt } else { Le }, a, b);
    let mut last =
        if is_strict { guards.out.int(Add, limit, Int(if ascends { -1 } else { 1 })) } else { limit };
    if !is_strict || !matches!(step, Int(1 | -1)) {
        if ascends {
            guards.require(Lt, Int(0), step);
        }
        let furthest = guards.out.int(Sub, Int(if ascends { i32::MAX } else { i32::MIN }), step);
        let [a, b] = in_order(last, furthest);
        guards.require(Le, a, b);
    }
    if let Int(..-1 | 2..) = step {
        let [a, b] = in_order(first, last);
        let distance = guards.out.int(Sub, b, a);
        guards.require(Le, Int(0), distance);
        let overshoot = guards.out.int(Rem, distance, step);
        last = guards.out.int(if ascends { Sub } else { Add }, last, overshoot);
    }
    in_order(first, last)
}

/// Computes a value of the loop among the guards, from those that are `known` there.
fn evaluate(
    operand: Operand,
    definitions: &FxHashMap<Operand, (Binary, Operand, Operand)>,
    known: &mut FxHashMap<Operand, Operand>,
    guards: &mut Guards,
) -> Operand {
    match (known.get(&operand), definitions.get(&operand)) {
        (Some(&value), _) => value,
        (None, None) => operand,
        (None, Some(&(binary, a, b))) => {
            let [a, b] = [a, b].map(|arg| evaluate(arg, definitions, known, guards));
            let value = guards.out.int(binary, a, b);
            known.insert(operand, value);
            value
        }
    }
}
