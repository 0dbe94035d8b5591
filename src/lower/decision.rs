//! From the patterns of a `match` to the tests that choose its arm.
//!
//! This follows Maranget, "Compiling Pattern Matching to Good Decision Trees" (2008), and always
//! tests the leftmost part that the first remaining arm needs. No path of such a tree tests anything
//! twice, but the tree can be exponentially larger than its patterns:
//!
//! ```text
//! (0, 0, _, _) => A        if a == 0 { if b == 0 { A } else { TEST c AND d } }
//! (_, _, 0, 0) => B        else { TEST c AND d }
//! ```
//!
//! So only a small tree is kept as it is. In a larger one, equal subtrees become one node. Where that
//! is not enough either, the arms are cut into groups that are tried in turn, which repeats some tests.

use std::collections::BTreeMap;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::decision_graph::{Graph, Node, NodeId, Part, Path};
use crate::types::typed::{Arm, PatternId, PatternKind, Program, TypeKind};

/// A tree with up to this many cases shares no tests, so that each path keeps the fields it has read.
const SMALL_TREE: usize = 128;
/// Any other graph may have this many cases for each test that its patterns ask for.
const CASES_PER_TEST: usize = 3;
/// A graph is given up after this much work for each of those tests.
const WORK_PER_TEST: usize = 200;
/// How many shared nodes may follow one test. Each costs a level of nesting.
pub const MOST_JOINS: usize = 16;

/// Consecutive arms, and the graph that chooses among them.
pub struct Group<'a> {
    pub arms: &'a [Arm],
    pub graph: Graph,
}

/// The groups to try, in order. Together, their graphs are linear in the size of the patterns.
pub fn plan<'a>(program: &Program, arms: &'a [Arm]) -> Vec<Group<'a>> {
    match graph(program, arms, Sharing::Leaves) {
        Some(graph) => vec![Group { arms, graph }],
        None => groups(program, arms),
    }
}

/// The graph of a single arm is never too large.
fn groups<'a>(program: &Program, arms: &'a [Arm]) -> Vec<Group<'a>> {
    if let Some(graph) = graph(program, arms, Sharing::Subtrees) {
        return vec![Group { arms, graph }];
    }
    let (first, second) = arms.split_at(arms.len() / 2);
    [first, second].into_iter().flat_map(|half| groups(program, half)).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Sharing {
    Leaves,
    Subtrees,
}

/// Gives nothing if the graph would be too large.
fn graph(program: &Program, arms: &[Arm], sharing: Sharing) -> Option<Graph> {
    let tests: usize = arms.iter().map(|arm| count_tests(program, arm.pattern)).sum();
    let mut planner = Planner {
        program,
        sharing,
        nodes: PrimaryMap::new(),
        known: FxHashMap::default(),
        paths: PrimaryMap::new(),
        parts: FxHashMap::default(),
        fuel: WORK_PER_TEST * tests,
        room: match sharing {
            Sharing::Leaves => SMALL_TREE,
            Sharing::Subtrees => CASES_PER_TEST * tests,
        },
    };
    let subject = planner.part(Path::Subject);
    let mut rows: Vec<_> = (0..arms.len()).map(|arm| Row { arm, tests: Vec::new() }).collect();
    for (row, arm) in rows.iter_mut().zip(arms) {
        planner.require(row, subject, arm.pattern);
    }
    let root = planner.decide(rows)?;
    let graph = Graph::new(root, planner.nodes, planner.paths);
    let is_shallow = graph.shared_tests.values().all(|joins| joins.len() <= MOST_JOINS);
    is_shallow.then_some(graph)
}

/// An arm that may still match, and the tests that it has yet to pass, leftmost last.
#[derive(Clone)]
struct Row {
    arm: usize,
    tests: Vec<(Part, PatternId)>,
}

type RowsByKey = BTreeMap<i32, Vec<Row>>;

/// The variant that a pattern opens, and the patterns inside it.
pub fn fields_of(kind: &PatternKind) -> (usize, &[PatternId]) {
    match kind {
        PatternKind::Tuple(parts) => (0, parts),
        PatternKind::Variant(variant, fields) => (*variant, fields),
        _ => (0, &[]),
    }
}

/// How many different keys there are for the type that a pattern tests.
fn choices(program: &Program, pattern: PatternId) -> usize {
    let pattern = &program.patterns[pattern];
    match (&pattern.kind, &program.types[pattern.ty]) {
        (PatternKind::Int(_), _) => usize::MAX,
        (PatternKind::Bool(_), _) => 2,
        (PatternKind::Variant(..), TypeKind::Enum(id, _)) => program.enums[*id].variants.len(),
        _ => 1,
    }
}

fn count_tests(program: &Program, pattern: PatternId) -> usize {
    let (_, fields) = fields_of(&program.patterns[pattern].kind);
    let inside: usize = fields.iter().map(|&field| count_tests(program, field)).sum();
    usize::from(choices(program, pattern) > 1) + inside
}

struct Planner<'a> {
    program: &'a Program,
    sharing: Sharing,
    nodes: PrimaryMap<NodeId, Node>,
    /// The nodes that may be shared.
    known: FxHashMap<Node, NodeId>,
    paths: PrimaryMap<Part, Path>,
    parts: FxHashMap<Path, Part>,
    /// How much more work may be done, and how many more cases the graph may have.
    fuel: usize,
    room: usize,
}

impl Planner<'_> {
    fn part(&mut self, path: Path) -> Part {
        *self.parts.entry(path).or_insert_with(|| self.paths.push(path))
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(work)?;
        Some(())
    }

    /// Adds a node, unless an equal one can be shared.
    fn node(&mut self, node: Node) -> Option<NodeId> {
        if let Some(&known) = self.known.get(&node) {
            return Some(known);
        }
        if let Node::Test { cases, .. } = &node {
            self.room = self.room.checked_sub(cases.len())?;
            if self.sharing == Sharing::Leaves {
                return Some(self.nodes.push(node));
            }
        }
        let id = self.nodes.push(node.clone());
        self.known.insert(node, id);
        Some(id)
    }

    fn key(&self, pattern: PatternId) -> i32 {
        match &self.program.patterns[pattern].kind {
            PatternKind::Int(number) => *number,
            PatternKind::Bool(truth) => i32::from(*truth),
            other => fields_of(other).0 as i32,
        }
    }

    fn require(&mut self, row: &mut Row, part: Part, pattern: PatternId) {
        if choices(self.program, pattern) > 1 {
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

    fn decide(&mut self, mut rows: Vec<Row>) -> Option<NodeId> {
        let Some(first) = rows.first() else { return self.node(Node::NoArm) };
        let Some(&(part, pattern)) = first.tests.last() else { return self.node(Node::Arm(first.arm)) };
        if let Some(certain) = rows.iter().position(|row| row.tests.is_empty()) {
            rows.truncate(certain + 1);
        }
        let (mut by_key, mut others) = self.split(rows, part)?;
        if by_key.len() == choices(self.program, pattern) {
            others = by_key.pop_last()?.1;
        }
        let cases =
            by_key.into_iter().map(|(key, rows)| Some((key, self.decide(rows)?))).collect::<Option<_>>()?;
        let otherwise = self.decide(others)?;
        self.node(Node::Test { part, cases, otherwise })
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
                for rows in by_key.values_mut() {
                    rows.push(row.clone());
                }
                size_of_others += 1 + row.tests.len();
                others.push(row);
            }
        }
        Some((by_key, others))
    }
}
