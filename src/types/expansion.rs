//! Refuses generics that would need endlessly many copies, such as `f[T]` calling `f[(T, T)]`.
//!
//! In a graph of types, an edge leads from each part to its whole, and from each type argument to
//! its parameter. Instantiation is endless if a cycle passes through a whole (Kennedy and Pierce,
//! "On Decidability of Nominal Subtyping with Variance", 2007, on expansive inheritance).

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::mention::{Item, Mention};
use super::typed::{EnumId, ExprKind, FunctionId, Program, StructId, Type, TypeKind};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Generic {
    Function(FunctionId),
    Struct(StructId),
    Enum(EnumId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Param(Generic, usize),
    Whole(Generic, Type),
}

/// A use of `used`, inside `owner`, whose type argument is more than a bare parameter.
struct Growth {
    owner: Generic,
    used: Generic,
    argument: Type,
    span: Span,
    edge: (NodeIndex, NodeIndex),
}

struct Flow<'a> {
    program: &'a Program,
    graph: DiGraph<(), ()>,
    nodes: FxHashMap<Node, NodeIndex>,
    growths: Vec<Growth>,
}

pub(super) fn check(program: &Program, mentions: &[Mention], diagnostics: &mut Diagnostics) {
    let mut flow = Flow { program, graph: DiGraph::new(), nodes: FxHashMap::default(), growths: Vec::new() };
    for (id, declaration) in &program.structs {
        for field in &declaration.fields {
            flow.node_of(Generic::Struct(id), field.ty, field.span);
        }
    }
    for (id, declaration) in &program.enums {
        for variant in &declaration.variants {
            variant.fields.iter().for_each(|&ty| _ = flow.node_of(Generic::Enum(id), ty, variant.span));
        }
    }
    for mention in mentions {
        let expr = &program.exprs[mention.expr];
        if let (Item::Function(owner), ExprKind::Function(used, arguments)) = (mention.from, &expr.kind) {
            flow.instantiate(Generic::Function(owner), Generic::Function(*used), arguments, expr.span);
        }
    }

    let mut component = vec![0; flow.graph.node_count()];
    for (number, members) in kosaraju_scc(&flow.graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| component[member.index()] = number);
    }
    let mut reported = FxHashSet::default();
    for growth in &flow.growths {
        let cycle = component[growth.edge.0.index()];
        if cycle == component[growth.edge.1.index()] && reported.insert(cycle) {
            diagnostics.push(error(program, growth));
        }
    }
}

impl Flow<'_> {
    fn node(&mut self, node: Node) -> NodeIndex {
        *self.nodes.entry(node).or_insert_with(|| self.graph.add_node(()))
    }

    /// The node of a type that `owner` writes at `span`, unless it has no parameter in it.
    fn node_of(&mut self, owner: Generic, ty: Type, span: Span) -> Option<NodeIndex> {
        let types = &self.program.types;
        if !types.is_generic(ty) {
            return None;
        } else if let TypeKind::Param(position) = types[ty] {
            return Some(self.node(Node::Param(owner, position)));
        } else if let Some(&known) = self.nodes.get(&Node::Whole(owner, ty)) {
            return Some(known);
        }
        let whole = self.node(Node::Whole(owner, ty));
        for part in types[ty].parts() {
            if let Some(part) = self.node_of(owner, part, span) {
                self.graph.add_edge(part, whole, ());
            }
        }
        match &types[ty] {
            TypeKind::Struct(id, arguments) => self.instantiate(owner, Generic::Struct(*id), arguments, span),
            TypeKind::Enum(id, arguments) => self.instantiate(owner, Generic::Enum(*id), arguments, span),
            _ => {}
        }
        Some(whole)
    }

    fn instantiate(&mut self, owner: Generic, used: Generic, arguments: &[Type], span: Span) {
        for (position, &argument) in arguments.iter().enumerate() {
            let Some(from) = self.node_of(owner, argument, span) else { continue };
            let to = self.node(Node::Param(used, position));
            self.graph.add_edge(from, to, ());
            if !matches!(self.program.types[argument], TypeKind::Param(_)) {
                self.growths.push(Growth { owner, used, argument, span, edge: (from, to) });
            }
        }
    }
}

fn error(program: &Program, growth: &Growth) -> Diagnostic {
    let describe = |generic| match generic {
        Generic::Function(id) => (&program.functions[id].name, &program.functions[id].type_params),
        Generic::Struct(id) => (&program.structs[id].name, &program.structs[id].type_params),
        Generic::Enum(id) => (&program.enums[id].name, &program.enums[id].type_params),
    };
    let (used, argument) = (describe(growth.used).0, program.show(growth.argument, describe(growth.owner).1));
    Diagnostic::error(growth.span, format!("`{used}` would need endlessly many copies"))
        .label(format!("this uses `{used}` with {argument}, a larger type each time round"))
        .note("a generic function or type is compiled once for each type that it is used with")
}
