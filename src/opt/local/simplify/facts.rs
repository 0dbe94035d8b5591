//! What is known at the current point of the simplifier's walk.

use cranelift_entity::SecondaryMap;

use super::choices::Token;
use super::range::Range;
use super::scoped_map::ScopedMap;
use crate::ir::Binary::*;
use crate::ir::*;
use crate::opt::analysis::effects::{Effects, Locations, subject_shape};

type Time = u32;

/// An operation, its arguments, and when the memory that it reads was last written.
type Expression = (Op, [Operand; 3], Time);

pub struct Facts<'a> {
    effects: &'a Effects,
    clock: Time,
    births: SecondaryMap<Value, Time>,
    definitions: SecondaryMap<Value, Option<(Op, Operands)>>,
    results: ScopedMap<Expression, Operand>,
    pub choices: ScopedMap<Vec<Token>, Operand>,
    ranges: SecondaryMap<Value, Range>,
    earlier_ranges: Vec<(Value, Range)>,
    last_writes: [Time; Locations::BITS as usize],
    earlier_writes: Vec<(usize, Time)>,
    /// The locations written on any path through the current block so far.
    pub written: Locations,
}

/// The length of each record of changes, to go back to.
pub struct Mark {
    results: usize,
    choices: usize,
    ranges: usize,
    writes: usize,
}

impl<'a> Facts<'a> {
    pub fn new(effects: &'a Effects) -> Facts<'a> {
        Facts {
            effects,
            clock: 0,
            births: SecondaryMap::new(),
            definitions: SecondaryMap::new(),
            results: ScopedMap::new(),
            choices: ScopedMap::new(),
            ranges: SecondaryMap::new(),
            earlier_ranges: Vec::new(),
            last_writes: [0; Locations::BITS as usize],
            earlier_writes: Vec::new(),
            written: 0,
        }
    }

    pub fn enter(&self) -> Mark {
        Mark {
            results: self.results.mark(),
            choices: self.choices.mark(),
            ranges: self.earlier_ranges.len(),
            writes: self.earlier_writes.len(),
        }
    }

    pub fn leave(&mut self, Mark { results, choices, ranges, writes }: Mark) {
        self.results.restore(results);
        self.choices.restore(choices);
        for (value, range) in self.earlier_ranges.drain(ranges..).rev() {
            self.ranges[value] = range;
        }
        for (bit, time) in self.earlier_writes.drain(writes..).rev() {
            self.last_writes[bit] = time;
        }
    }

    pub fn now(&mut self) -> Time {
        self.clock += 1;
        self.clock
    }

    pub fn introduce(&mut self, value: Value) {
        self.births[value] = self.now();
    }

    pub fn is_older(&self, operand: Operand, time: Time) -> bool {
        operand.value().is_none_or(|value| self.births[value] < time)
    }

    pub fn define(&mut self, function: &Function, value: Value, op: Op, args: &[Operand]) {
        self.introduce(value);
        self.ranges[value] = match op {
            Op::Binary(binary) if let [a, b] = *args => {
                Range::of_binary(binary, self.range(a), self.range(b))
            }
            Op::Select if let [_, a, b] = *args => self.range(a).union(self.range(b)),
            Op::Length => Range::NATURAL,
            Op::Is(_) => Range::BOOL,
            Op::Tag => {
                Range::new(0, i64::from(self.effects.variant_count(subject_shape(function, args))) - 1)
            }
            _ => Range::ANY,
        };
        self.definitions[value] = Some((op, args.into()));
    }

    pub fn definition(&self, operand: Operand) -> Option<(Op, Operands)> {
        self.definitions[operand.value()?].clone()
    }

    /// Notes that the locations may have changed, which hides all earlier reads of them.
    pub fn overwrite(&mut self, mut locations: Locations) {
        self.written |= locations;
        while locations != 0 {
            let (bit, now) = (locations.trailing_zeros() as usize, self.now());
            self.earlier_writes.push((bit, std::mem::replace(&mut self.last_writes[bit], now)));
            locations &= locations - 1;
        }
    }

    fn expression(&self, op: Op, args: &[Operand], reads: Locations) -> Option<Expression> {
        let mut padded = [Operand::Int(0); 3];
        padded.get_mut(..args.len())?.copy_from_slice(args);
        if matches!(op, Op::Binary(binary) if binary.commutes()) {
            padded[..2].sort_unstable();
        }
        Some((op, padded, self.last_writes.get(reads.trailing_zeros() as usize).copied().unwrap_or(0)))
    }

    pub fn lookup(&self, op: Op, args: &[Operand], reads: Locations) -> Option<Operand> {
        Some(self.sharpen(self.results.get(&self.expression(op, args, reads)?)?))
    }

    pub fn record(&mut self, op: Op, args: &[Operand], reads: Locations, result: Operand) {
        if let Some(expression) = self.expression(op, args, reads) {
            self.results.insert(expression, result);
        }
    }

    pub fn range(&self, operand: Operand) -> Range {
        match operand {
            Operand::Int(number) => Range::exactly(number),
            Operand::Value(value) => self.ranges[value],
            _ => Range::ANY,
        }
    }

    /// The constant that an operand must be here, or else the operand.
    pub fn sharpen(&self, operand: Operand) -> Operand {
        self.range(operand).only().map_or(operand, Operand::Int)
    }

    pub fn narrow(&mut self, operand: Operand, to: Range) {
        if let Operand::Value(value) = operand
            && let Some(narrower) = self.ranges[value].intersection(to)
            && narrower != self.ranges[value]
        {
            self.earlier_ranges.push((value, std::mem::replace(&mut self.ranges[value], narrower)));
        }
    }

    pub fn truth(&self, condition: Operand) -> Option<bool> {
        self.compare(Ne, condition, Operand::Int(0))
    }

    /// The outcome of comparing two integers, when it is known.
    pub fn compare(&self, comparison: Binary, a: Operand, b: Operand) -> Option<bool> {
        let (x, y) = (self.range(a), self.range(b));
        if a == b {
            return Some(matches!(comparison, Eq | Le | LeU));
        }
        let recorded =
            |comparison, a, b| self.lookup(Op::Binary(comparison), &[a, b], 0) == Some(Operand::Int(1));
        let naturals = x.is_natural() && y.is_natural();
        let holds = |comparison, a, b| {
            recorded(comparison, a, b)
                || match comparison {
                    Le => recorded(Lt, a, b),
                    Ne => recorded(Lt, a, b) || recorded(Lt, b, a),
                    LtU => naturals && recorded(Lt, a, b),
                    LeU => naturals && (recorded(Le, a, b) || recorded(Lt, a, b)),
                    _ => false,
                }
        };
        x.compare(comparison, y)
            .or_else(|| holds(comparison, a, b).then_some(true))
            .or_else(|| holds(comparison.opposite()?, b, a).then_some(false))
    }

    pub fn proves(&self, check: Check, args: &[Operand]) -> bool {
        match (check, args) {
            (Check::Index, &[_, index, length]) => self.compare(LtU, index, length) == Some(true),
            (Check::Divisor, &[divisor]) => self.truth(divisor) == Some(true),
            (Check::Length, &[length]) => self.range(length).is_natural(),
            (Check::Quotient, &[dividend, divisor]) => {
                !self.range(dividend).contains(i32::MIN)
                    || !self.range(divisor).contains(-1)
                    || self.lookup(Op::Check(check), args, 0).is_some()
            }
            _ => false,
        }
    }

    pub fn assume_passed(&mut self, check: Check, args: &[Operand]) {
        match (check, args) {
            (Check::Index, &[_, index, length]) => {
                self.narrow(length, Range::NATURAL);
                self.assume_holds(LtU, index, length);
            }
            (Check::Divisor, &[divisor]) => self.assume_holds(Ne, divisor, Operand::Int(0)),
            (Check::Length, &[length]) => self.narrow(length, Range::NATURAL),
            _ => self.record(Op::Check(check), args, 0, Operand::Int(1)),
        }
    }

    pub fn assume(&mut self, function: &Function, condition: Operand, truth: bool) {
        self.narrow(condition, if truth { self.range(condition).without(0) } else { Range::exactly(0) });
        let Some((op, args)) = self.definition(condition) else { return };
        match (op, &args[..]) {
            (Op::Binary(Eq), &[negated, Operand::Int(0)]) if self.range(negated).is_bool() => {
                self.assume(function, negated, !truth);
            }
            (Op::Binary(comparison), &[a, b])
                if comparison.is_comparison() && !comparison.takes_doubles() =>
            {
                match comparison.opposite().filter(|_| !truth) {
                    Some(opposite) => self.assume_holds(opposite, b, a),
                    None => self.assume_holds(comparison, a, b),
                }
            }
            (Op::Is(variant), _) if truth => self.record(Op::Tag, &args, 0, Operand::Int(variant as i32)),
            (Op::Is(variant), _) if self.effects.variant_count(subject_shape(function, &args)) == 2 => {
                self.record(Op::Tag, &args, 0, Operand::Int(1 - variant as i32));
            }
            _ => {}
        }
    }

    fn assume_holds(&mut self, comparison: Binary, a: Operand, b: Operand) {
        let (x, y) = self.range(a).given(comparison, self.range(b));
        self.narrow(a, x);
        self.narrow(b, y);
        // Both sides are natural now, and `compare` finds the unsigned fact from the signed one.
        let comparison = if comparison == LtU && self.range(b).is_natural() { Lt } else { comparison };
        self.record(Op::Binary(comparison), &[a, b], 0, Operand::Int(1));
    }
}
