//! The code for patterns. An arm that one leaf of the decision tree reaches is emitted at that leaf.
//! Any other follows a block that its leaves break out of, so no arm is emitted twice.

use rustc_hash::FxHashMap;

use super::builder::{Builder, Flow, Outcome};
use super::control::Destination;
use super::decision::{Node, NodeId, Part, Path, Tree, fields_of};
use crate::ir::{self, Binary, Exit, Goto, Kind, Label, Op, Operand, Values};
use crate::types::typed::{Arm, ExprId, ExprKind, PatternId, PatternKind};

/// Up to this many shared arms get a block each. More share one block, and a switch after it.
const MAX_NESTED_ARMS: usize = 16;

/// A `match` whose code is being emitted.
struct Matching<'m> {
    subject: Outcome,
    arms: &'m [Arm],
    tree: Tree,
    to: &'m Destination,
    /// Where to try more arms if none of these matches.
    next: Option<Label>,
    /// For each shared arm, the block that ends before it and the number that this block gives.
    shared: FxHashMap<usize, (Label, Outcome)>,
}

impl Builder<'_, '_> {
    pub fn deliver_match(&mut self, subject: ExprId, arms: &[Arm], to: &Destination) -> Flow<Exit> {
        let subject = self.subject(subject, arms)?;
        self.try_arms(subject, arms, to, None)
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

    fn try_arms(
        &mut self,
        subject: Outcome,
        arms: &[Arm],
        to: &Destination,
        next: Option<Label>,
    ) -> Flow<Exit> {
        let Some(tree) = Tree::new(self.program, arms) else {
            // Trying one half and then the other repeats some tests, but keeps the code small.
            let ((first, second), label) = (arms.split_at(arms.len() / 2), self.function.new_label());
            self.enclose(label, None, |this| this.try_arms(subject, first, to, Some(label)));
            return self.try_arms(subject, second, to, next);
        };
        let mut leaves = vec![0; arms.len() + 1];
        for node in tree.nodes.values() {
            if let Node::Arm(arm) = *node {
                leaves[arm] += 1;
            }
        }
        let shared: Vec<_> = (0..arms.len()).filter(|&arm| leaves[arm] > 1).collect();
        let mut matching = Matching { subject, arms, tree, to, next, shared: FxHashMap::default() };
        if shared.len() <= MAX_NESTED_ARMS {
            self.nest_arms(&mut matching, &shared)
        } else {
            self.number_arms(&mut matching, &shared)
        }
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

    fn nest_arms(&mut self, matching: &mut Matching, shared: &[usize]) -> Flow<Exit> {
        let Some((&last, before)) = shared.split_last() else {
            return self.decide(matching, matching.tree.root);
        };
        let label = self.function.new_label();
        matching.shared.insert(last, (label, None));
        self.enclose(label, None, |this| this.nest_arms(matching, before));
        self.arm(matching, last)
    }

    fn number_arms(&mut self, matching: &mut Matching, shared: &[usize]) -> Flow<Exit> {
        let (label, chosen) = (self.function.new_label(), self.function.new_value(ir::Type::Int));
        let numbered = (0..).zip(shared.iter().copied());
        matching.shared.extend(numbered.clone().map(|(key, arm)| (arm, (label, Some(Operand::Int(key))))));
        self.enclose(label, Some(chosen), |this| this.decide(matching, matching.tree.root));
        let cases = numbered.skip(1).map(|(key, arm)| (vec![key], self.body(|this| this.arm(matching, arm))));
        let switch = Kind::Switch(cases.collect());
        self.push(Values::new(), switch, [chosen.into()]);
        self.arm(matching, shared[0])
    }

    fn arm(&mut self, matching: &Matching, position: usize) -> Flow<Exit> {
        match (matching.arms.get(position), matching.next) {
            (Some(arm), _) => {
                self.bind(arm.pattern, matching.subject);
                self.deliver(arm.body, matching.to)
            }
            (None, Some(next)) => Ok(self.exit(Goto::Break(next), [])),
            (None, None) => Ok(self.fail("no arm matches")),
        }
    }

    fn decide(&mut self, matching: &Matching, mut node: NodeId) -> Flow<Exit> {
        let is_leaf = |node| matches!(matching.tree.nodes[node], Node::Arm(_));
        loop {
            let (part, cases, otherwise) = match &matching.tree.nodes[node] {
                Node::Test { part, cases, otherwise } => (*part, &cases[..], *otherwise),
                Node::Arm(arm) => match matching.shared.get(arm) {
                    Some(&(label, number)) => return Ok(self.exit(Goto::Break(label), number)),
                    None => return self.arm(matching, *arm),
                },
            };
            let tested = self.part(matching, part).expect("Unit is never tested");
            node = match *cases {
                // The side that tests more goes last, so that a wide pattern does not nest.
                [(key, taken)] if is_leaf(otherwise) && !is_leaf(taken) => {
                    let matches = self.has_key(tested, key);
                    let differs = self.not(matches);
                    self.leave_if(differs, |this| this.decide(matching, otherwise));
                    taken
                }
                [(key, taken)] => {
                    let matches = self.has_key(tested, key);
                    self.leave_if(matches, |this| this.decide(matching, taken));
                    otherwise
                }
                _ => {
                    let key = self.key_of(tested);
                    let case = |&(key, taken)| (vec![key], self.body(|this| this.decide(matching, taken)));
                    let switch = Kind::Switch(cases.iter().map(case).collect());
                    self.push(Values::new(), switch, [key]);
                    otherwise
                }
            };
        }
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
        match matching.tree.paths[part] {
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
