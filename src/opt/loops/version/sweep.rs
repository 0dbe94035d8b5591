//! Indices that move in step with a loop's counter. Such an index is in bounds in every round if
//! it is in the first and the last, and does not wrap on the way.

use rustc_hash::FxHashMap;

use super::Guards;
use crate::ir::Binary::*;
use crate::ir::Operand::Int;
use crate::ir::*;
use crate::opt::analysis::counter::{Counter, Relation};
use crate::opt::loops::hoist::Invariants;

/// With a slope and a distance both below this, their product fits.
const SMALL: i32 = 46_340;

/// How far a value moves when the counter moves by one.
#[derive(Clone, Copy)]
enum Slope {
    Constant(i32),
    Invariant(Operand),
}

pub struct Sweep {
    counter: Counter,
    slopes: FxHashMap<Operand, Slope>,
    definitions: FxHashMap<Operand, (Binary, Operand, Operand)>,
    /// What the guards know of the lowest round, and of the highest: the counter, and more on demand.
    ends: Option<[FxHashMap<Operand, Operand>; 2]>,
}

impl Sweep {
    pub fn new(counter: Counter) -> Sweep {
        let slopes = [(counter.value.into(), Slope::Constant(1))].into_iter().collect();
        Sweep { counter, slopes, definitions: FxHashMap::default(), ends: None }
    }

    /// Learns the slope of a statement's result, if it has one.
    pub fn note(&mut self, stmt: &Stmt, invariants: &Invariants) {
        let (Some(Op::Binary(binary)), &[a, b]) = (stmt.op(), &stmt.args[..]) else { return };
        let slope =
            |x| if invariants.holds(&[x]) { Some(Slope::Constant(0)) } else { self.slopes.get(&x).copied() };
        let Some(slopes) = slope(a).zip(slope(b)) else { return };
        use Slope::*;
        let slope = match (binary, slopes, b) {
            (Add | Sub, (slope, Constant(0)), _) | (Add, (Constant(0), slope), _) => Some(slope),
            (Add, (Constant(x), Constant(y)), _) => x.checked_add(y).map(Constant),
            (Sub, (Constant(x), Constant(y)), _) => x.checked_sub(y).map(Constant),
            (Mul, (Constant(x), _), Int(by)) => x.checked_mul(by).map(Constant),
            (Mul, (Constant(1), _), _) if invariants.holds(&[b]) => Some(Invariant(b)),
            (Mul, (_, Constant(1)), _) if invariants.holds(&[a]) => Some(Invariant(a)),
            _ => None,
        };
        if let Some(slope) = slope {
            self.slopes.insert(stmt.results[0].into(), slope);
            self.definitions.insert(stmt.results[0].into(), (binary, a, b));
        }
    }

    /// Guards that `index` stays below `length`, and says whether it could. Behind a branch, as in
    /// `if i > 0 { a[i - 1] }`, the guard would often fail, so only the counter itself is tried.
    pub fn guard(&mut self, index: Operand, length: Operand, is_certain: bool, guards: &mut Guards) -> bool {
        let counter = Operand::Value(self.counter.value);
        let Some(&slope) = self.slopes.get(&index).filter(|_| is_certain || index == counter) else {
            return false;
        };
        let ends = self.ends.get_or_insert_with(|| {
            ends(&self.counter, guards).map(|end| [(counter, end)].into_iter().collect())
        });
        let [low, high] = ends.each_mut().map(|known| evaluate(index, &self.definitions, known, guards));
        let distance = guards.out.int(Sub, ends[1][&counter], ends[0][&counter]);
        match slope {
            Slope::Constant(-1..=1) => {}
            Slope::Constant(slope) => {
                guards.require(LeU, distance, Int((i32::MAX as u32 / slope.unsigned_abs()) as i32))
            }
            Slope::Invariant(slope) => {
                [slope, distance].into_iter().for_each(|x| guards.require(LeU, x, Int(SMALL)))
            }
        }
        let (least, most) = if matches!(slope, Slope::Constant(..0)) { (high, low) } else { (low, high) };
        guards.require(LeU, least, most);
        guards.require(LtU, most, length);
        true
    }
}

/// Bounds on the counter in the rounds that pass the test, with guards that there is such a round
/// and that the counter does not wrap.
fn ends(counter: &Counter, guards: &mut Guards) -> [Operand; 2] {
    let Counter { first, step, limit, .. } = *counter;
    let ascends = counter.ascends();
    let in_order = |from, to| if ascends { [from, to] } else { [to, from] };
    let is_strict = !matches!(counter.relation, Relation::AtMost | Relation::AtLeast);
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
