//! Matches with many arms, each in a loop so that several are taken.

use super::Generator;
use super::number::{MAX, MIN, literal};
use super::scope::Variable;
use super::types::{Type, commas};

impl Generator {
    /// Keys in a row, as jump tables want them, often at an end of Int or across the wrap between the ends.
    pub fn match_on_keys(&mut self, _depth: usize) -> Option<String> {
        let count = self.random.pick(&[3, 5, 6, 7, 8, 12, 20, 70]);
        let stride = self.random.pick(&[1, 1, 1, 1, 2, 3, 6, 1 << 24]);
        let span = (count - 1) * stride;
        let middle = self.random.pick(&[0, 2048, 1 << 30, -(1 << 30), MAX]) - span / 2;
        let first =
            self.random.pick(&[MAX - span, MAX - span, MAX - span - 1, MIN, MIN, MIN + 1, middle, middle]);
        let mut keys: Vec<_> = (0..count).map(|at| first + at * stride).collect();
        keys.retain(|_| self.random.percent(95));
        for _ in 0..self.random.pick(&[0, 0, 0, 1, 3]) {
            let stray = self.interesting_int();
            keys.insert(self.random.below(keys.len() + 1), stray);
        }
        Some(self.match_in_loop(count + 2, |g, i| {
            let arms = keys.iter().map(|&key| format!("{} => {};", key as i32, g.int(0))).collect();
            let before_first = g.known(i64::from((first - stride) as i32));
            (format!("{before_first} + {i} * {}", literal(stride)), arms)
        }))
    }

    /// A long tuple, and arms that each test a few of its parts, so that many paths lead to one arm.
    pub fn match_on_columns(&mut self, _depth: usize) -> Option<String> {
        let (width, height) = self.random.pick(&[(3, 12), (4, 20), (6, 12), (6, 30), (10, 20), (16, 16)]);
        let kinds = [self.matchable_type(0), self.matchable_type(0), Type::Range(0, 2)];
        let columns: Vec<_> = (0..width).map(|_| self.random.pick(&kinds)).collect();
        Some(self.match_in_loop(8, |g, _| {
            let parts = commas(g.expressions(&columns, 1));
            let arms = (0..height).map(|_| g.scoped(|g| g.sparse_arm(&columns))).collect();
            (format!("({parts})"), arms)
        }))
    }

    fn sparse_arm(&mut self, columns: &[Type]) -> String {
        let tested: Vec<_> = (0..4).map(|_| self.random.below(columns.len())).collect();
        let pattern = |(at, ty)| match tested.contains(&at) {
            true => self.refutable(ty, 1),
            false if self.random.percent(15) => self.irrefutable(ty),
            false => "_".to_owned(),
        };
        let patterns = commas(columns.iter().enumerate().map(pattern));
        let depth = usize::from(self.random.percent(20));
        format!("({patterns}) => {};", self.int(depth))
    }

    /// Sums up a match over some rounds. `write` gets the counter, and gives the scrutinee and the arms.
    fn match_in_loop(
        &mut self,
        rounds: i64,
        write: impl FnOnce(&mut Self, &str) -> (String, String),
    ) -> String {
        let (i, sum, end) = (self.fresh("i"), self.fresh("sum"), self.known(rounds));
        let (scrutinee, arms) = self.scoped(|g| {
            g.context.loops += 1;
            g.locals.push(Variable::new(i.clone(), Type::Range(0, rounds - 1)));
            write(g, &i)
        });
        let otherwise = if self.dare() && !arms.is_empty() { "" } else { "_ => -1;" };
        self.locals.push(Variable::new(sum.clone(), Type::Int));
        format!(
            "let mut {sum} = 0; let mut {i} = 0;
            while {i} < {end} {{ {sum} = {sum} * 31 + (match {scrutinee} {{ {arms} {otherwise} }}); {i} = {i} + 1 }};"
        )
    }
}
