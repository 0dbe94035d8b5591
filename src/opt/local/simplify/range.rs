//! Intervals of 32-bit integers. An operation that may wrap gives the widest one.

use crate::ir::Binary::{self, *};
use crate::opt::analysis::induction::Relation;

const MIN: i64 = i32::MIN as i64;
const MAX: i64 = i32::MAX as i64;

/// Both ends are included.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    low: i64,
    high: i64,
}

impl Default for Range {
    fn default() -> Range {
        Range::ANY
    }
}

impl Range {
    pub const ANY: Range = Range { low: MIN, high: MAX };
    pub const NATURAL: Range = Range { low: 0, high: MAX };
    pub const BOOL: Range = Range { low: 0, high: 1 };

    pub fn new(low: i64, high: i64) -> Range {
        if MIN <= low && low <= high && high <= MAX { Range { low, high } } else { Range::ANY }
    }

    pub fn exactly(number: i32) -> Range {
        Range { low: number.into(), high: number.into() }
    }

    pub fn only(self) -> Option<i32> {
        (self.low == self.high).then_some(self.low as i32)
    }

    pub fn count(self) -> i64 {
        self.high - self.low + 1
    }

    pub fn contains(self, number: i32) -> bool {
        (self.low..=self.high).contains(&number.into())
    }

    pub fn is_natural(self) -> bool {
        self.low >= 0
    }

    pub fn is_bool(self) -> bool {
        self.low >= 0 && self.high <= 1
    }

    pub fn union(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersection(self, other: Range) -> Option<Range> {
        Some(Range { low: self.low.max(other.low), high: self.high.min(other.high) })
            .filter(|range| range.count() > 0)
    }

    /// Only a number at either end can be left out.
    pub fn without(self, number: i32) -> Range {
        let number = i64::from(number);
        Range::new(self.low + i64::from(self.low == number), self.high - i64::from(self.high == number))
    }

    fn magnitude(self) -> i64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn of_binary(binary: Binary, a: Range, b: Range) -> Range {
        let corners = |op: fn(i64, i64) -> i64| {
            let all = [op(a.low, b.low), op(a.low, b.high), op(a.high, b.low), op(a.high, b.high)];
            Range::new(all.into_iter().fold(i64::MAX, i64::min), all.into_iter().fold(i64::MIN, i64::max))
        };
        match binary {
            _ if binary.is_comparison() => Range::BOOL,
            Add => corners(|x, y| x + y),
            Sub => corners(|x, y| x - y),
            Mul => corners(|x, y| x * y),
            Div if !b.contains(0) => corners(|x, y| x / y),
            Rem => Range::new(
                a.low.clamp((1 - b.magnitude()).min(0), 0),
                a.high.clamp(0, (b.magnitude() - 1).max(0)),
            ),
            And if b.is_natural() => Range::new(0, b.high),
            Or if a.is_bool() && b.is_bool() => Range::BOOL,
            Shr if b.is_natural() && b.high < 32 => corners(|x, y| x >> y),
            _ => Range::ANY,
        }
    }

    /// The values of an induction variable, the one that fails the test included, unless it may wrap.
    pub fn of_induction(first: Range, step: Range, relation: Relation, limit: Range) -> Option<Range> {
        let reach = |end: i64| (MIN..=MAX).contains(&end).then(|| first.union(Range::new(end, end)));
        let up = |last: i64| {
            Some(Range::new(first.low, reach(last + step.high).filter(|_| step.is_natural())?.high))
        };
        let down = |last: i64| Some(Range::new(reach(last + step.low)?.low, first.high));
        match relation {
            Relation::Below => up(limit.high - 1),
            Relation::AtMost => up(limit.high),
            Relation::Above => down(limit.low + 1),
            Relation::AtLeast => down(limit.low),
            Relation::Differs if step.low > 0 && first.high <= limit.low => up(limit.high - 1),
            Relation::Differs if step.high < 0 && first.low >= limit.high => down(limit.low + 1),
            Relation::Differs => None,
        }
    }

    pub fn compare(self, comparison: Binary, other: Range) -> Option<bool> {
        let decide = |holds: bool, fails: bool| (holds || fails).then_some(holds);
        let naturals = self.is_natural() && other.is_natural();
        match comparison {
            Eq => decide(self.only().is_some() && self == other, self.intersection(other).is_none()),
            Ne => self.compare(Eq, other).map(|equal| !equal),
            Lt => decide(self.high < other.low, self.low >= other.high),
            Le => decide(self.high <= other.low, self.low > other.high),
            LtU if naturals => self.compare(Lt, other),
            LeU if naturals => self.compare(Le, other),
            _ => None,
        }
    }

    /// Bounds on both sides of a comparison that holds.
    pub fn given(self, comparison: Binary, other: Range) -> (Range, Range) {
        let gap = i64::from(matches!(comparison, Lt | LtU));
        let apart = |range: Range, from: Range| from.only().map_or(range, |number| range.without(number));
        match comparison {
            Eq => (other, self),
            Ne => (apart(self, other), apart(other, self)),
            Lt | Le => (Range::new(MIN, other.high - gap), Range::new(self.low + gap, MAX)),
            LtU | LeU if other.is_natural() => {
                (Range::new(0, other.high - gap), Range::new(self.low.max(0) + gap, MAX))
            }
            _ => (self, other),
        }
    }
}
