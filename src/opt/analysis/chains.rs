//! Finds the references that hold more and more for as long as they are kept.
//!
//! Most objects point only to older ones, so one that is kept too long wastes a fixed amount. But
//! where `tail.next = node` links an old object to a new one, a forgotten head holds every node since.

use cranelift_entity::{EntityRef, EntitySet};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::effects::{Effect, Effects, Location, Locations};
use crate::ir::*;

pub struct Chains {
    /// The locations that are written, and that lie on a cycle of shapes.
    links: Locations,
    /// The shapes from which a link can be reached.
    heads: EntitySet<Shape>,
}

impl Chains {
    /// What closures capture is not followed.
    pub fn new(module: &Module, effects: &Effects) -> Chains {
        let node = |shape: Shape| NodeIndex::new(shape.index());
        let mut graph = DiGraph::<(), ()>::new();
        for _ in module.shapes.keys() {
            graph.add_node(());
        }
        for shape in module.shapes.keys() {
            for (_, target) in references(module, shape) {
                graph.add_edge(node(shape), node(target), ());
            }
        }
        let mut chains = Chains { links: 0, heads: EntitySet::new() };
        // A component comes after all that it points to.
        for component in petgraph::algo::kosaraju_scc(&graph) {
            let cycle: FxHashSet<Shape> = component.iter().map(|node| Shape::new(node.index())).collect();
            let mut leads_to_link = false;
            for (location, target) in cycle.iter().flat_map(|&shape| references(module, shape)) {
                let link = if cycle.contains(&target) { effects.bit(location) } else { 0 };
                chains.links |= link;
                leads_to_link |= link != 0 || chains.heads.contains(target);
            }
            if leads_to_link {
                chains.heads.extend(cycle);
            }
        }
        chains
    }

    /// Whether code with this effect may add to a chain.
    pub fn grow_by(&self, effect: Effect) -> bool {
        effect.writes & self.links != 0
    }

    /// Whether a value of this type may hold a chain.
    pub fn held_by(&self, ty: Type) -> bool {
        matches!(ty, Type::Ref(shape) if self.heads.contains(shape))
    }
}

/// Where objects of this shape hold references, and to what.
fn references(module: &Module, shape: Shape) -> Vec<(Location, Shape)> {
    let mut references = Vec::new();
    module.shapes[shape].clone().each_slot_mut(|slot, ty| match (slot, *ty) {
        (Slot::Field(variant, field), Type::Ref(target)) => {
            references.push((Location::Field(shape, variant, field), target));
        }
        (Slot::Element, Type::Ref(target)) => references.push((Location::Elements(shape), target)),
        _ => {}
    });
    references
}
