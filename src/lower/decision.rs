//! From the patterns of a `match` to a decision tree, in which no path tests anything twice.
//!
//! This follows Maranget, "Compiling Pattern Matching to Good Decision Trees" (2008), and always
//! tests the leftmost part that the first remaining arm needs.

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::types::typed::{Arm, PatternId, PatternKind, Program, TypeKind};

/// A tree can be exponentially larger than its patterns. Building one is given up after this much
/// work for each pattern in it.
const WORK_PER_PATTERN: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part(u32);
entity_impl!(Part);

/// How to reach a part of the subject.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Path {
    Subject,
    Field { parent: Part, variant: usize, field: usize },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NodeId(u32);
entity_impl!(NodeId);

pub enum Node {
    /// An arm's position. One past the last arm means that none matches.
    Arm(usize),
    /// The keys are numbers, or the positions of variants.
    Test { part: Part, cases: Vec<(i32, NodeId)>, otherwise: NodeId },
}

pub struct Tree {
    pub root: NodeId,
    pub nodes: PrimaryMap<NodeId, Node>,
    pub paths: PrimaryMap<Part, Path>,
}

/// An arm that may still match, and the tests that it has yet to pass, leftmost last.
#[derive(Clone)]
struct Row {
    arm: usize,
    tests: Vec<(Part, PatternId)>,
}

type RowsByKey = BTreeMap<i32, Vec<Row>>;

impl Tree {
    /// Gives nothing if the tree would be too large, which for one arm it never is.
    pub fn new(program: &Program, arms: &[Arm]) -> Option<Tree> {
        let patterns: usize = arms.iter().map(|arm| size(program, arm.pattern)).sum();
        let mut planner = Planner {
            program,
            nodes: PrimaryMap::new(),
            paths: PrimaryMap::new(),
            parts: FxHashMap::default(),
            fuel: WORK_PER_PATTERN * patterns,
        };
        let subject = planner.part(Path::Subject);
        let mut rows: Vec<_> = (0..=arms.len()).map(|arm| Row { arm, tests: Vec::new() }).collect();
        rows.iter_mut().zip(arms).for_each(|(row, arm)| planner.require(row, subject, arm.pattern));
        let root = planner.decide(rows)?;
        Some(Tree { root, nodes: planner.nodes, paths: planner.paths })
    }
}

/// The variant that a pattern opens, and the patterns inside it.
pub fn fields_of(kind: &PatternKind) -> (usize, &[PatternId]) {
    match kind {
        PatternKind::Tuple(parts) => (0, parts),
        PatternKind::Variant(variant, fields) => (*variant, fields),
        _ => (0, &[]),
    }
}

fn size(program: &Program, pattern: PatternId) -> usize {
    1 + fields_of(&program.patterns[pattern].kind).1.iter().map(|&field| size(program, field)).sum::<usize>()
}

struct Planner<'a> {
    program: &'a Program,
    nodes: PrimaryMap<NodeId, Node>,
    paths: PrimaryMap<Part, Path>,
    parts: FxHashMap<Path, Part>,
    fuel: usize,
}

impl Planner<'_> {
    fn part(&mut self, path: Path) -> Part {
        *self.parts.entry(path).or_insert_with(|| self.paths.push(path))
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    /// How many different keys there are for the type that a pattern tests.
    fn choices(&self, pattern: PatternId) -> usize {
        let pattern = &self.program.patterns[pattern];
        match (&pattern.kind, &self.program.types[pattern.ty]) {
            (PatternKind::Int(_), _) => usize::MAX,
            (PatternKind::Bool(_), _) => 2,
            (PatternKind::Variant(..), TypeKind::Enum(id, _)) => self.program.enums[*id].variants.len(),
            _ => 1,
        }
    }

    fn key(&self, pattern: PatternId) -> i32 {
        match &self.program.patterns[pattern].kind {
            PatternKind::Int(number) => *number,
            PatternKind::Bool(truth) => i32::from(*truth),
            other => fields_of(other).0 as i32,
        }
    }

    fn require(&mut self, row: &mut Row, part: Part, pattern: PatternId) {
        if self.choices(pattern) > 1 {
            row.tests.push((part, pattern))
        } else {
            self.open(row, part, pattern)
        }
    }

    /// Adds the tests inside a pattern whose own test has passed.
    fn open(&mut self, row: &mut Row, parent: Part, pattern: PatternId) {
        let (variant, fields) = fields_of(&self.program.patterns[pattern].kind);
        for (field, &pattern) in fields.iter().enumerate().rev() {
            let part = self.part(Path::Field { parent, variant, field });
            self.require(row, part, pattern);
        }
    }

    /// The last row needs no test, so there always is a first.
    fn decide(&mut self, mut rows: Vec<Row>) -> Option<NodeId> {
        let Some(&(part, pattern)) = rows[0].tests.last() else {
            return Some(self.nodes.push(Node::Arm(rows[0].arm)));
        };
        rows.truncate(rows.iter().position(|row| row.tests.is_empty())? + 1);
        let (mut by_key, mut others) = self.split(rows, part)?;
        if by_key.len() == self.choices(pattern) {
            others = by_key.pop_last()?.1;
        }
        let cases =
            by_key.into_iter().map(|(key, rows)| Some((key, self.decide(rows)?))).collect::<Option<_>>()?;
        let otherwise = self.decide(others)?;
        Some(self.nodes.push(Node::Test { part, cases, otherwise }))
    }

    /// The rows that remain for each key that some row asks of `part`, and for any other key.
    fn split(&mut self, rows: Vec<Row>, part: Part) -> Option<(RowsByKey, Vec<Row>)> {
        let (mut by_key, mut others) = (RowsByKey::new(), Vec::new());
        let mut size_of_others = 0;
        for mut row in rows {
            let found = row.tests.iter().rposition(|&(tested, _)| tested == part);
            self.spend(1 + row.tests.len() - found.unwrap_or(0))?;
            if let Some(position) = found {
                let (_, pattern) = row.tests.remove(position);
                self.open(&mut row, part, pattern);
                let key = self.key(pattern);
                if !by_key.contains_key(&key) {
                    self.spend(size_of_others)?;
                }
                by_key.entry(key).or_insert_with(|| others.clone()).push(row);
            } else {
                self.spend(by_key.len() * (1 + row.tests.len()))?;
                by_key.values_mut().for_each(|rows| rows.push(row.clone()));
                size_of_others += 1 + row.tests.len();
                others.push(row);
            }
        }
        Some((by_key, others))
    }
}
