//! Finds the values that a `match` misses and the arms that none reaches, in any language.
//!
//! This follows Maranget, "Warnings for pattern matching" (2007), but answers for all arms at once:
//! it splits the values by one test after another, until the first arm that is left has no test
//! to make, or no arm is left.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;

/// The problem is NP-hard, so each match gets this much work per test that it makes,
/// and may draw on a reserve that the whole program shares.
const WORK_PER_TEST: usize = 64;
const RESERVE: usize = 4_000_000;

/// An integer, a truth value or a variant's position. A tuple is always case 0.
pub type Case = i64;

/// The number of cases of a type that no `match` can list.
pub const ENDLESS: Case = Case::MAX;

/// A language's type, seen as a list of cases.
pub trait Family: Copy {
    /// The language's word for an arm.
    const ARM: &'static str;

    fn cases(self) -> Case;
    /// A pattern for one case, given a way to show its fields.
    fn show(self, case: Case, field: &dyn Fn(usize) -> String) -> String;
    fn show_arm(pattern: &str) -> String;
}

#[derive(Clone)]
pub enum Pattern<F> {
    Any,
    Case(F, Case, Vec<Pattern<F>>),
}

/// The place of an arm's pattern, and its alternatives.
pub type Arm<F> = (Span, Vec<Pattern<F>>);

/// Checks the matches of one program.
pub struct Coverage<'a> {
    warnings: &'a mut Diagnostics,
    reserve: usize,
}

impl<'a> Coverage<'a> {
    pub fn new(warnings: &'a mut Diagnostics) -> Self {
        Coverage { warnings, reserve: RESERVE }
    }

    pub fn check<F: Family>(&mut self, head: Span, matched: F, arms: &[Arm<F>]) {
        let families = [(0, matched)].into_iter().collect();
        let mut search = Search { families, places: FxHashMap::default(), choices: Vec::new(), work: 0 };
        let Some((reached, missing)) = search.run(arms, &mut self.reserve) else {
            let message = "this `match` is too intricate to check for missing cases";
            return self.warnings.push(Diagnostic::warning(head, message));
        };
        self.unreachable_arms(arms, &reached);
        if let Some(example) = missing.filter(|_| matched.cases() > 0) {
            let (arm, rest) = (F::show_arm(&example), F::show_arm("_"));
            let (message, advice) = match arm == rest {
                true => ("does not cover every value".into(), String::new()),
                false => (format!("has no {} for `{example}`", F::ARM), format!("`{arm}`, or ")),
            };
            let warning = Diagnostic::warning(head, format!("this `match` {message}"))
                .label("the program fails if that case comes")
                .help(format!("add {advice}`{rest}` for all that is left"));
            self.warnings.push(warning);
        }
    }

    fn unreachable_arms<F: Family>(&mut self, arms: &[Arm<F>], reached: &[bool]) {
        let mut catch_all = None;
        for ((span, alternatives), &reached) in arms.iter().zip(reached) {
            if !reached {
                let warning = Diagnostic::warning(*span, format!("this {} is never reached", F::ARM))
                    .label(format!("the {}s above match all that this does", F::ARM));
                self.warnings.push(match catch_all {
                    Some(span) => warning.secondary(span, "this matches everything"),
                    None => warning,
                });
            } else if let [Pattern::Any] = alternatives[..] {
                catch_all = Some(*span);
            }
        }
    }
}

/// A part of the matched value, as an index into [`Search::places`]. The whole value is 0.
type Place = usize;

/// A place must have this case, and its fields must match these patterns.
type Test<'p, F> = (Place, Case, &'p [Pattern<F>]);

/// An arm, and the tests that it has yet to pass.
#[derive(Clone)]
struct Row<'p, F> {
    arm: usize,
    tests: Rc<[Test<'p, F>]>,
}

/// The outcome of one test, and the index of the outcome before it.
struct Choice {
    place: Place,
    case: Case,
    previous: Option<usize>,
}

struct Search<F> {
    /// The type of each place that some pattern looks into.
    families: FxHashMap<Place, F>,
    /// The place of each field of each case of a place.
    places: FxHashMap<(Place, Case, usize), Place>,
    choices: Vec<Choice>,
    work: usize,
}

impl<F: Family> Search<F> {
    /// Which arms are reached, and an example of what none matches, unless that takes too much work.
    fn run(&mut self, arms: &[Arm<F>], reserve: &mut usize) -> Option<(Vec<bool>, Option<String>)> {
        let mut rows = Vec::new();
        for (arm, (_, alternatives)) in arms.iter().enumerate() {
            for pattern in alternatives {
                let mut tests = Vec::new();
                self.add_tests(0, pattern, &mut tests);
                rows.push(Row { arm, tests: tests.into() });
            }
        }
        let allowance = WORK_PER_TEST * self.work;
        let limit = allowance + std::mem::take(reserve);
        let (mut pending, mut reached, mut missing) = (vec![(rows, None)], vec![false; arms.len()], None);
        while let Some((rows, choice)) = pending.pop() {
            match rows.first().map(|row| (row.arm, row.tests.first())) {
                None => _ = missing.get_or_insert(choice),
                Some((arm, None)) => reached[arm] = true,
                Some((_, Some(&(place, ..)))) => {
                    for (case, rows) in self.split(&rows, place, limit)?.into_iter().rev() {
                        pending.push((rows, Some(self.choices.len())));
                        self.choices.push(Choice { place, case, previous: choice });
                    }
                }
            }
        }
        *reserve = limit.saturating_sub(self.work.max(allowance));
        let example = |last| {
            let path = std::iter::successors(last, |&index: &usize| self.choices[index].previous);
            let cases = path.map(|index| (self.choices[index].place, self.choices[index].case)).collect();
            self.example(0, &cases)
        };
        Some((reached, missing.map(example)))
    }

    /// Adds the outermost tests of a pattern. A tuple is no test, but its parts may be.
    fn add_tests<'p>(&mut self, place: Place, pattern: &'p Pattern<F>, tests: &mut Vec<Test<'p, F>>) {
        self.work += 1;
        let Pattern::Case(family, case, fields) = pattern else { return };
        self.families.insert(place, *family);
        match family.cases() {
            1 => self.add_field_tests((place, 0, fields), tests),
            _ => tests.push((place, *case, fields)),
        }
    }

    fn add_field_tests<'p>(&mut self, (place, case, fields): Test<'p, F>, tests: &mut Vec<Test<'p, F>>) {
        for (position, field) in fields.iter().enumerate() {
            let next = self.places.len() + 1;
            let place = *self.places.entry((place, case, position)).or_insert(next);
            self.add_tests(place, field, tests);
        }
    }

    /// The rows that are left in each case of `place`, unless that takes the work past `limit`.
    /// One case stands for all those that no row names.
    fn split<'p>(
        &mut self,
        rows: &[Row<'p, F>],
        place: Place,
        limit: usize,
    ) -> Option<BTreeMap<Case, Vec<Row<'p, F>>>> {
        let test_of = |row: &Row<'p, F>| row.tests.iter().find(|test| test.0 == place).copied();
        let mut branches: BTreeMap<_, _> =
            rows.iter().filter_map(test_of).map(|(_, case, _)| (case, Vec::new())).collect();
        if let Some(unnamed) = (0..self.families[&place].cases()).find(|case| !branches.contains_key(case)) {
            branches.insert(unnamed, Vec::new());
        }
        for row in rows {
            self.work += row.tests.len();
            if let Some(test @ (_, case, _)) = test_of(row) {
                let mut tests = Vec::new();
                self.add_field_tests(test, &mut tests);
                tests.extend(row.tests.iter().filter(|test| test.0 != place));
                keep(branches.entry(case).or_default(), &Row { arm: row.arm, tests: tests.into() });
            } else {
                self.work += branches.len();
                branches.values_mut().for_each(|branch| keep(branch, row));
            }
            if self.work > limit {
                return None;
            }
        }
        Some(branches)
    }

    /// A pattern for the values at `place` that have these `cases`.
    fn example(&self, place: Place, cases: &FxHashMap<Place, Case>) -> String {
        let shown =
            self.families.get(&place).and_then(|family| {
                let case = cases.get(&place).copied().or((family.cases() == 1).then_some(0))?;
                let field = |position| self.places.get(&(place, case, position));
                Some(family.show(case, &|position| {
                    field(position).map_or("_".into(), |&it| self.example(it, cases))
                }))
            });
        shown.unwrap_or_else(|| "_".into())
    }
}

/// Adds a row, unless one that always matches hides it.
fn keep<'p, F: Clone>(rows: &mut Vec<Row<'p, F>>, row: &Row<'p, F>) {
    if rows.last().is_none_or(|last| !last.tests.is_empty()) {
        rows.push(row.clone());
    }
}
