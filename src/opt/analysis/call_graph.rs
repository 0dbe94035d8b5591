//! Who calls whom.

use cranelift_entity::{EntitySet, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::*;

pub struct CallGraph {
    /// Groups of functions that call each other, callees before their callers.
    pub groups: Vec<Vec<Func>>,
    pub recursive: EntitySet<Func>,
    /// How many calls and closures name each function.
    pub mentions: SecondaryMap<Func, usize>,
}

impl CallGraph {
    pub fn new(module: &Module) -> CallGraph {
        CallGraph::with_edges(module, |function, edge| function.body.each_func(&mut |callee| edge(callee)))
    }

    /// The graph of only those calls that `edges` reports.
    pub fn with_edges(module: &Module, edges: impl Fn(&Function, &mut dyn FnMut(Func))) -> CallGraph {
        let node = |func: Func| NodeIndex::new(func.as_u32() as usize);
        let mut graph = DiGraph::<Func, ()>::new();
        for func in module.functions.keys() {
            graph.add_node(func);
        }
        let (mut recursive, mut mentions) = (EntitySet::new(), SecondaryMap::new());
        for (caller, function) in &module.functions {
            edges(function, &mut |callee| {
                graph.add_edge(node(caller), node(callee), ());
                mentions[callee] += 1;
                if caller == callee {
                    recursive.insert(caller);
                }
            });
        }
        let funcs = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| graph[node]).collect();
        let groups: Vec<Vec<Func>> = petgraph::algo::kosaraju_scc(&graph).into_iter().map(funcs).collect();
        recursive.extend(groups.iter().filter(|group| group.len() > 1).flatten().copied());
        CallGraph { groups, recursive, mentions }
    }
}
