//! Warns of a `match` that misses a case, and of an arm that no value reaches.
//!
//! This follows Maranget, "Warnings for pattern matching" (2007), but answers for all arms at once:
//! it splits the values by one test after another, until the first arm that is left has no test
//! to make, or no arm is left.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::typed::{Arm, ExprKind, PatternId, PatternKind, Program, Type, TypeKind, Variant};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;

/// The problem is NP-hard, so each match gets this much work per test that it makes,
/// and may draw on a reserve that the whole program shares.
const WORK_PER_TEST: usize = 64;
const RESERVE: usize = 4_000_000;

/// A part of the matched value, as an index into [`Search::places`]. The whole value is 0.
type Place = usize;

/// An integer, a truth value or a variant's position. A tuple is always case 0.
type Case = i64;

/// An arm, and the tests that it has yet to pass.
#[derive(Clone)]
struct Row {
    arm: usize,
    tests: Rc<[(Place, PatternId)]>,
}

/// The outcome of one test, and the index of the outcome before it.
struct Choice {
    place: Place,
    case: Case,
    previous: Option<usize>,
}

struct Search<'a> {
    program: &'a Program,
    /// The type of each place that some pattern looks into.
    types: FxHashMap<Place, Type>,
    /// The place of each field of each case of a place.
    places: FxHashMap<(Place, Case, usize), Place>,
    choices: Vec<Choice>,
    work: usize,
}

pub(super) fn check(program: &Program, diagnostics: &mut Diagnostics) {
    let mut reserve = RESERVE;
    for expr in program.exprs.values() {
        if let ExprKind::Match(scrutinee, arms) = &expr.kind {
            let scrutinee = &program.exprs[*scrutinee];
            let head = Span { end: scrutinee.span.end, ..expr.span };
            let (types, places) = ([(0, scrutinee.ty)].into_iter().collect(), FxHashMap::default());
            let mut search = Search { program, types, places, choices: Vec::new(), work: 0 };
            search.warn(head, arms, &mut reserve).into_iter().for_each(|warning| diagnostics.push(warning));
        }
    }
}

impl Search<'_> {
    fn warn(&mut self, head: Span, arms: &[Arm], reserve: &mut usize) -> Vec<Diagnostic> {
        let rows = arms.iter().enumerate().map(|(arm, &Arm { pattern, .. })| {
            let mut tests = Vec::new();
            self.add_tests(0, pattern, &mut tests);
            Row { arm, tests: tests.into() }
        });
        let mut pending = vec![(rows.collect::<Vec<_>>(), None)];
        let allowance = WORK_PER_TEST * self.work;
        let (mut reached, mut missing) = (vec![false; arms.len()], None);
        while let Some((rows, choice)) = pending.pop() {
            match rows.first().map(|row| (row.arm, row.tests.first())) {
                None => _ = missing.get_or_insert(choice),
                Some((arm, None)) => reached[arm] = true,
                Some((_, Some(&(place, _)))) => {
                    let Some(branches) = self.split(&rows, place, allowance + *reserve) else {
                        *reserve = 0;
                        return vec![Diagnostic::warning(
                            head,
                            "this `match` is too intricate to check for missing cases",
                        )];
                    };
                    for (case, rows) in branches.into_iter().rev() {
                        pending.push((rows, Some(self.choices.len())));
                        self.choices.push(Choice { place, case, previous: choice });
                    }
                }
            }
        }
        *reserve = reserve.saturating_sub(self.work.saturating_sub(allowance));

        let mut warnings = self.unreachable_arms(arms, &reached);
        if let Some(last) = missing.filter(|_| self.variants(0).is_none_or(|variants| !variants.is_empty())) {
            let path = std::iter::successors(last, |&index| self.choices[index].previous);
            let cases = path.map(|index| (self.choices[index].place, self.choices[index].case)).collect();
            let example = self.example(Some(0), &cases);
            let warning = Diagnostic::warning(head, format!("this `match` has no arm for `{example}`"))
                .label("the program fails if that case comes")
                .help(format!("add an arm `{example} => …`, or `_ => …` for all that is left"));
            warnings.push(warning);
        }
        warnings
    }

    fn unreachable_arms(&self, arms: &[Arm], reached: &[bool]) -> Vec<Diagnostic> {
        let (mut warnings, mut catch_all) = (Vec::new(), None);
        for (arm, &reached) in arms.iter().zip(reached) {
            let pattern = &self.program.patterns[arm.pattern];
            if !reached {
                let warning = Diagnostic::warning(pattern.span, "this arm is never reached")
                    .label("the arms above match all that this does");
                warnings.push(match catch_all {
                    Some(span) => warning.secondary(span, "this matches everything"),
                    None => warning,
                });
            } else if let PatternKind::Wildcard | PatternKind::Bind(_) = pattern.kind {
                catch_all = Some(pattern.span);
            }
        }
        warnings
    }

    /// Adds the outermost tests of a pattern. A tuple is no test, but its parts may be.
    fn add_tests(&mut self, place: Place, id: PatternId, tests: &mut Vec<(Place, PatternId)>) {
        let pattern = &self.program.patterns[id];
        self.work += 1;
        self.types.insert(place, pattern.ty);
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Bind(_) => {}
            PatternKind::Tuple(parts) => self.add_field_tests(place, 0, parts, tests),
            _ => tests.push((place, id)),
        }
    }

    fn add_field_tests(
        &mut self,
        place: Place,
        case: Case,
        fields: &[PatternId],
        tests: &mut Vec<(Place, PatternId)>,
    ) {
        for (position, &field) in fields.iter().enumerate() {
            let next = self.places.len() + 1;
            let place = *self.places.entry((place, case, position)).or_insert(next);
            self.add_tests(place, field, tests);
        }
    }

    fn case_of(&self, test: PatternId) -> Case {
        match self.program.patterns[test].kind {
            PatternKind::Bool(value) => value.into(),
            PatternKind::Int(value) => value.into(),
            PatternKind::Variant(position, _) => position as Case,
            _ => 0,
        }
    }

    /// The rows that are left in each case of `place`, unless that takes the work past `limit`.
    /// One case stands for all those that no row names.
    fn split(&mut self, rows: &[Row], place: Place, limit: usize) -> Option<BTreeMap<Case, Vec<Row>>> {
        let test_of = |row: &Row| row.tests.iter().find(|test| test.0 == place).map(|test| test.1);
        let mut branches: BTreeMap<_, _> =
            rows.iter().filter_map(test_of).map(|test| (self.case_of(test), Vec::new())).collect();
        let cases = match self.program.types[self.types[&place]] {
            TypeKind::Bool => 2,
            _ => self.variants(place).map_or(Case::MAX, |variants| variants.len() as Case),
        };
        if let Some(unnamed) = (0..cases).find(|case| !branches.contains_key(case)) {
            branches.insert(unnamed, Vec::new());
        }
        for row in rows {
            self.work += row.tests.len();
            if let Some(test) = test_of(row) {
                let (case, mut tests) = (self.case_of(test), Vec::new());
                if let PatternKind::Variant(_, fields) = &self.program.patterns[test].kind {
                    self.add_field_tests(place, case, fields, &mut tests);
                }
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

    fn variants(&self, place: Place) -> Option<&[Variant]> {
        match self.program.types[self.types[&place]] {
            TypeKind::Enum(id, _) => Some(&self.program.enums[id].variants),
            _ => None,
        }
    }

    /// A pattern for the values at `place` that have these `cases`.
    fn example(&self, place: Option<Place>, cases: &FxHashMap<Place, Case>) -> String {
        let Some(place) = place else { return "_".into() };
        let fields = |case, count| {
            let field = |position| self.example(self.places.get(&(place, case, position)).copied(), cases);
            (0..count).map(field).collect::<Vec<_>>().join(", ")
        };
        match (&self.program.types[self.types[&place]], cases.get(&place)) {
            (TypeKind::Tuple(parts), _) => format!("({})", fields(0, parts.len())),
            (_, None) => "_".into(),
            (TypeKind::Bool, Some(&case)) => (case == 1).to_string(),
            (&TypeKind::Enum(id, _), Some(&case)) => match &self.program.enums[id].variants[case as usize] {
                Variant { name, fields: none, .. } if none.is_empty() => name.clone(),
                Variant { name, fields: some, .. } => format!("{name}({})", fields(case, some.len())),
            },
            (_, Some(case)) => case.to_string(),
        }
    }
}

/// Adds a row, unless one that always matches hides it.
fn keep(rows: &mut Vec<Row>, row: &Row) {
    if rows.last().is_none_or(|last| !last.tests.is_empty()) {
        rows.push(row.clone());
    }
}
