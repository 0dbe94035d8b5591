//! The tests that choose an arm of a `match`, as a graph without cycles.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part(u32);
entity_impl!(Part);

/// How to reach a part of the subject.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Path {
    Subject,
    Field { parent: Part, variant: usize, field: usize },
}

/// A node has a higher number than those that it leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);
entity_impl!(NodeId);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// The arm at this position matches.
    Arm(usize),
    /// None does.
    NoArm,
    /// The keys are numbers, or the positions of variants.
    Test { part: Part, cases: Vec<(i32, NodeId)>, otherwise: NodeId },
}

pub struct Graph {
    pub root: NodeId,
    pub nodes: PrimaryMap<NodeId, Node>,
    pub paths: PrimaryMap<Part, Path>,
    /// The arms that several branches lead to, in the order of the source.
    pub shared_arms: Vec<NodeId>,
    /// Each test that several branches lead to, listed under its immediate dominator: the last node
    /// that every path to it passes. One that leads to another comes before it.
    pub shared_tests: SecondaryMap<NodeId, Vec<NodeId>>,
}

impl Node {
    fn successors(&self) -> impl Iterator<Item = NodeId> {
        let (cases, otherwise) = match self {
            Node::Test { cases, otherwise, .. } => (&cases[..], Some(*otherwise)),
            Node::Arm(_) | Node::NoArm => (&[][..], None),
        };
        cases.iter().map(|&(_, taken)| taken).chain(otherwise)
    }
}

impl Graph {
    pub fn new(root: NodeId, nodes: PrimaryMap<NodeId, Node>, paths: PrimaryMap<Part, Path>) -> Graph {
        let mut arrivals = SecondaryMap::<NodeId, usize>::new();
        let mut dominators = SecondaryMap::with_default(root);
        let (mut shared_arms, mut shared_tests) = (Vec::new(), SecondaryMap::<_, Vec<_>>::new());
        for (id, node) in nodes.iter().rev() {
            match *node {
                Node::Arm(position) if arrivals[id] > 1 => shared_arms.push((position, id)),
                Node::Test { .. } if arrivals[id] > 1 => shared_tests[dominators[id]].push(id),
                _ => {}
            }
            for next in node.successors() {
                arrivals[next] += 1;
                if let Node::Test { .. } = nodes[next] {
                    let so_far = if arrivals[next] == 1 { id } else { dominators[next] };
                    dominators[next] = common_dominator(&dominators, so_far, id);
                }
            }
        }
        shared_arms.sort_unstable();
        let shared_arms = shared_arms.into_iter().map(|(_, id)| id).collect();
        Graph { root, nodes, paths, shared_arms, shared_tests }
    }
}

fn common_dominator(dominators: &SecondaryMap<NodeId, NodeId>, mut a: NodeId, mut b: NodeId) -> NodeId {
    while a != b {
        let later = if a < b { &mut a } else { &mut b };
        *later = dominators[*later];
    }
    a
}
