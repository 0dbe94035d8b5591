//! The code for patterns. A node of the decision graph that one branch leads to is emitted in that
//! branch. Any other follows a block that its branches break out of, so nothing is emitted twice:
//!
//! ```text
//! (0, 0) => A        block L { if a != 0 { break L }; if b != 0 { break L }; A }
//! _ => B             B
//! ```

use rustc_hash::FxHashMap;

use super::builder::{Builder, Flow, Outcome};
use super::decision::{self, Group, MOST_JOINS, fields_of};
use super::decision_graph::{Graph, Node, NodeId, Part, Path};
use super::frame::Destination;
use crate::ir::{self, Binary, Exit, Goto, Kind, Label, Op, Operand, Values};
use crate::types::typed::{Arm, ExprId, ExprKind, PatternId, PatternKind};

/// A group of arms whose code is being emitted.
struct Matching<'m> {
    subject: Outcome,
    arms: &'m [Arm],
    graph: &'m Graph,
    to: &'m Destination,
    /// Where to try more arms if none of these matches.
    next: Option<Label>,
    /// For each shared node whose code is yet to come, the block that ends before it and the number
    /// that this block gives.
    ahead: FxHashMap<NodeId, (Label, Outcome)>,
}

impl Builder<'_, '_> {
    pub fn deliver_match(&mut self, subject: ExprId, arms: &[Arm], to: &Destination) -> Flow<Exit> {
        let subject = self.subject(subject, arms)?;
        let groups = decision::plan(self.program, arms);
        let (last, before) = groups.split_last().expect("a plan has a group");
        for group in before {
            let next = self.function.new_label();
            self.enclose(next, None, |this| this.try_group(subject, group, to, Some(next)));
        }
        self.try_group(subject, last, to, None)
    }

    /// In `match (a, b)` the tuple is never built, unless an arm names it. A placeholder whose
    /// fields have all been read stands in for it.
    fn subject(&mut self, subject: ExprId, arms: &[Arm]) -> Flow<Outcome> {
        let expr = &self.program.exprs[subject];
        let named =
            arms.iter().any(|arm| matches!(self.program.patterns[arm.pattern].kind, PatternKind::Bind(_)));
        let (ExprKind::Tuple(parts), false) = (&expr.kind, named) else { return self.value(subject) };
        let parts = parts.iter().map(|&part| self.value(part)).collect::<Flow<Vec<_>>>()?;
        let tuple = self.represent(expr.ty).map(Operand::placeholder);
        for (field, part) in parts.into_iter().enumerate() {
            if let (Some(tuple), Some(part)) = (tuple, part) {
                self.projections.set((tuple, 0, field), part);
            }
        }
        Ok(tuple)
    }

    fn try_group(
        &mut self,
        subject: Outcome,
        Group { arms, graph }: &Group,
        to: &Destination,
        next: Option<Label>,
    ) -> Flow<Exit> {
        let mut matching = Matching { subject, arms, graph, to, next, ahead: FxHashMap::default() };
        let node = if graph.shared_arms.len() <= MOST_JOINS {
            self.nest(&mut matching, &graph.shared_arms, &|_, _| graph.root)
        } else {
            self.number_arms(&mut matching)
        };
        self.go_to(&mut matching, node)
    }

    /// A block that only tests leave, so that it carries no variables.
    fn enclose(
        &mut self,
        label: Label,
        result: Option<ir::Value>,
        build: impl FnOnce(&mut Self) -> Flow<Exit>,
    ) {
        let body = self.body(build);
        self.push(result.into_iter().collect(), Kind::Block(label, Box::new(body)), []);
    }

    /// Emits `start` in a block for each of the shared nodes, and each node but the last after its
    /// block. Like `start`, it gives the node at which control goes on.
    fn nest(
        &mut self,
        matching: &mut Matching,
        shared: &[NodeId],
        start: &dyn Fn(&mut Self, &mut Matching) -> NodeId,
    ) -> NodeId {
        let Some((&last, before)) = shared.split_last() else { return start(self, matching) };
        let label = self.function.new_label();
        matching.ahead.insert(last, (label, None));
        self.enclose(label, None, |this| {
            let node = this.nest(matching, before, start);
            this.go_to(matching, node)
        });
        matching.ahead.remove(&last);
        last
    }

    /// Shared arms that are too many to nest get one block, which gives a number, and a switch after it.
    fn number_arms(&mut self, matching: &mut Matching) -> NodeId {
        let Graph { root, shared_arms, .. } = matching.graph;
        let (label, chosen) = (self.function.new_label(), self.function.new_value(ir::Type::Int));
        let numbered = (0..).zip(shared_arms.iter().copied());
        matching.ahead.extend(numbered.clone().map(|(key, arm)| (arm, (label, Some(Operand::Int(key))))));
        self.enclose(label, Some(chosen), |this| this.go_to(matching, *root));
        matching.ahead.clear();
        self.switch(matching, chosen.into(), numbered.skip(1));
        shared_arms[0]
    }

    /// Emits a node and all that follows it, or a jump to it if it is shared.
    fn go_to(&mut self, matching: &mut Matching, mut node: NodeId) -> Flow<Exit> {
        let graph = matching.graph;
        loop {
            if let Some(&(label, number)) = matching.ahead.get(&node) {
                return Ok(self.exit(Goto::Break(label), number));
            }
            node = match (&graph.nodes[node], matching.next) {
                (Node::Test { part, cases, otherwise }, _) => {
                    let test = |this: &mut Self, matching: &mut Matching| {
                        this.test(matching, *part, cases, *otherwise)
                    };
                    self.nest(matching, &graph.shared_tests[node], &test)
                }
                (Node::Arm(position), _) => {
                    let arm = &matching.arms[*position];
                    self.bind(arm.pattern, matching.subject);
                    return self.deliver(arm.body, matching.to);
                }
                (Node::NoArm, Some(next)) => return Ok(self.exit(Goto::Break(next), [])),
                (Node::NoArm, None) => return Ok(self.fail("no arm matches")),
            };
        }
    }

    /// Emits a side exit for each outcome of a test but one, and gives the node of that one.
    fn test(
        &mut self,
        matching: &mut Matching,
        part: Part,
        cases: &[(i32, NodeId)],
        otherwise: NodeId,
    ) -> NodeId {
        let tested = self.part(matching, part).expect("Unit is never tested");
        let tests_more = |node| {
            matches!(matching.graph.nodes[node], Node::Test { .. }) && !matching.ahead.contains_key(&node)
        };
        match *cases {
            // The side that tests more goes last, so that a wide pattern does not nest.
            [(key, taken)] if tests_more(taken) && !tests_more(otherwise) => {
                let matches = self.has_key(tested, key);
                let differs = self.not(matches);
                self.leave_if(differs, |this| this.go_to(matching, otherwise));
                taken
            }
            [(key, taken)] => {
                let matches = self.has_key(tested, key);
                self.leave_if(matches, |this| this.go_to(matching, taken));
                otherwise
            }
            _ => {
                let key = self.key_of(tested);
                self.switch(matching, key, cases.iter().copied());
                otherwise
            }
        }
    }

    fn switch(&mut self, matching: &mut Matching, key: Operand, cases: impl Iterator<Item = (i32, NodeId)>) {
        let cases = cases.map(|(key, taken)| (vec![key], self.body(|this| this.go_to(matching, taken))));
        let switch = Kind::Switch(cases.collect());
        self.push(Values::new(), switch, [key]);
    }

    fn has_key(&mut self, tested: Operand, key: i32) -> Operand {
        match self.function.type_of(tested) {
            ir::Type::Ref(_) => self.compute(Op::Is(key as u32), [tested], ir::Type::Int),
            _ => self.binary(Binary::Eq, tested, Operand::Int(key)),
        }
    }

    fn key_of(&mut self, tested: Operand) -> Operand {
        match self.function.type_of(tested) {
            ir::Type::Ref(_) => self.compute(Op::Tag, [tested], ir::Type::Int),
            _ => tested,
        }
    }

    fn part(&mut self, matching: &Matching, part: Part) -> Outcome {
        match matching.graph.paths[part] {
            Path::Subject => matching.subject,
            Path::Field { parent, variant, field } => {
                let parent = self.part(matching, parent)?;
                self.project(parent, variant, field)
            }
        }
    }

    /// Reads a field of a tuple or a variant. Those never change, so once is enough.
    fn project(&mut self, data: Operand, variant: usize, field: usize) -> Outcome {
        self.projections.get((data, variant, field)).or_else(|| {
            let value = self.get(data, variant, field)?;
            self.projections.set((data, variant, field), value);
            Some(value)
        })
    }

    /// Declares the names in a pattern that the value is known to match.
    pub fn bind(&mut self, pattern: PatternId, value: Outcome) {
        let kind = &self.program.patterns[pattern].kind;
        if let PatternKind::Bind(local) = *kind {
            return self.declare(local, value);
        }
        let (variant, fields) = fields_of(kind);
        for (field, &pattern) in fields.iter().enumerate() {
            if self.has_names(pattern) {
                let part = value.and_then(|data| self.project(data, variant, field));
                self.bind(pattern, part);
            }
        }
    }

    fn has_names(&self, pattern: PatternId) -> bool {
        let kind = &self.program.patterns[pattern].kind;
        matches!(kind, PatternKind::Bind(_)) || fields_of(kind).1.iter().any(|&field| self.has_names(field))
    }
}
