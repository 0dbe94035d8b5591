//! Integers whose range is known, and indices that are just in bounds or just out of them.

use super::Generator;
use super::number::{COMPARISONS, MAX, MIN, literal};
use super::types::Type;

/// An integer expression, and the least and the most that it can be.
struct Bounded(String, i64, i64);

impl Generator {
    /// A comparison that a range analysis can almost decide, or just can.
    pub fn comparison_at_edge(&mut self, depth: usize) -> String {
        let Bounded(text, low, high) = self.bounded(depth);
        let edge = self.random.pick(&[low, high, (low + high) / 2]) + self.random.between(-1, 1);
        let shift = self.random.pick(&[0, 0, 0, 0, MAX - high + 1, MIN - low - 1]);
        format!("({} {} {})", plus(&text, shift), self.random.pick(COMPARISONS), literal(edge + shift))
    }

    pub fn index(&mut self, length: i64, depth: usize) -> String {
        if let Some(index) = self.random.percent(30).then(|| self.strided_index(length)).flatten() {
            return index;
        }
        if !self.dare() {
            let is_plain = self.random.percent(85);
            return if is_plain {
                self.within(0, length - 1, depth.min(1))
            } else {
                self.expression(&Type::Range(0, length - 1), depth)
            };
        }
        match self.random.below(6) {
            0 => format!("({} % {length})", self.int(depth)),
            1 => self.int(0),
            2 => self.within(-1, length - 2, depth),
            3 => self.known(length),
            _ => self.within(1, length, depth),
        }
    }

    /// `i * width + j`, as into a flat matrix. A daring one wraps, and so is in bounds again every few rounds.
    fn strided_index(&mut self, length: i64) -> Option<String> {
        let is_short =
            |ty: &Type| matches!(ty, Type::Range(low, high) if (1..length).contains(&(high - low)));
        let (row, Type::Range(low, high)) = self.readable(0, is_short)? else { return None };
        let width = self.random.between(1, (length - 1) / (high - low));
        let column = self.within(0, length - 1 - width * (high - low), 0);
        let width = width + if self.dare() { self.random.pick(&[1, 1 << 30, MIN]) } else { 0 };
        let (row, width) = (plus(&row, -low), self.known(width));
        Some(match self.random.below(4) {
            0 => format!("({} - {width} * {row} - {column})", self.known(length - 1)),
            _ => format!("({row} * {width} + {column})"),
        })
    }

    /// An integer from `min` to `max`.
    pub fn within(&mut self, min: i64, max: i64, depth: usize) -> String {
        if min == max {
            return self.known(min);
        }
        let Bounded(text, low, high) = self.bounded(depth);
        if high - low > max - min {
            return plus(&format!("({} % {})", plus(&text, -low), self.known(max - min + 1)), min);
        }
        let (least, most) = (min - low, max - high);
        match self.random.below(8) {
            0 => format!("({} - {text})", self.known(max + low)),
            1 => plus(&text, least),
            2 => plus(&text, most),
            _ => plus(&text, 0.clamp(least, most)),
        }
    }

    /// An integer with a narrow range, by interval arithmetic.
    fn bounded(&mut self, depth: usize) -> Bounded {
        let k = self.random.between(2, 5);
        if depth == 0 || self.random.percent(45) {
            let varies = |ty: &Type| matches!(ty, Type::Range(low, high) if low < high && high - low < 1000);
            return match self.readable(depth, varies) {
                Some((text, Type::Range(low, high))) if self.random.percent(85) => Bounded(text, low, high),
                _ => Bounded(self.known(k - 2), k - 2, k - 2),
            };
        }
        let Bounded(text, low, high) = self.bounded(depth - 1);
        let combined = match self.random.below(7) {
            0 | 1 => Bounded(format!("({} % {k})", self.int(depth - 1)), 1 - k, k - 1),
            2 => Bounded(format!("({text} * {k})"), low * k, high * k),
            3 => Bounded(format!("({text} / {k})"), low / k, high / k),
            4 => Bounded(format!("({} / {})", self.int(depth - 1), 1 << 29), -4, 3),
            form => match self.bounded(depth - 1) {
                Bounded(other, least, most) if form == 5 => {
                    Bounded(format!("({text} + {other})"), low + least, high + most)
                }
                Bounded(other, least, most) => {
                    Bounded(format!("({text} - {other})"), low - most, high - least)
                }
            },
        };
        if MIN <= combined.1 && combined.2 <= MAX { combined } else { Bounded(text, low, high) }
    }
}

pub fn plus(text: &str, offset: i64) -> String {
    match offset {
        0 => text.to_owned(),
        ..0 => format!("({text} - {})", literal(-offset)),
        _ => format!("({text} + {})", literal(offset)),
    }
}
