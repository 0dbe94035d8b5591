//! Makes a failing case small, by trying edits that know nothing of types and keeping those after which it still
//! fails (Regehr et al., "Test-Case Reduction for C Compiler Bugs").

use mbt2wasm::Options;

use crate::case::Case;
use crate::tree::{Kind, Node};

/// An edit's results when it is applied at the node with this number, in preorder.
type Edit = fn(&Node, usize) -> Vec<Node>;

/// The edits that remove most for the least work come first.
const EDITS: &[Edit] = &[remove_statement, hoist_child, use_literal, inline_let, remove_parameter];

/// The smallest well-typed case found for which `still_fails` holds.
pub fn shrink(mut case: Case, still_fails: impl Fn(&Case) -> bool) -> Case {
    let improve = |case: &mut Case, tree: Node, input: String| {
        let is_smaller = (size(&tree), input.len()) < (size(&case.tree), case.input.len());
        let candidate = is_smaller.then(|| case.edited(tree, input)).flatten();
        let is_well_typed = |case: &Case| mbt2wasm::check(&case.source(), &Options::default()).is_ok();
        candidate.filter(is_well_typed).filter(&still_fails).map(|smaller| *case = smaller).is_some()
    };
    loop {
        let before = (case.tree.clone(), case.input.clone());
        for edit in EDITS {
            // An edit leaves definitions unused, so each is followed by a sweep for them.
            for edit in [*edit, remove_statement] {
                let mut at = 0;
                while at < case.tree.descendants().len() {
                    let (trees, input) = (edit(&case.tree, at), case.input.clone());
                    at += usize::from(!trees.into_iter().any(|tree| improve(&mut case, tree, input.clone())));
                }
            }
        }
        while with_less_input(&case).into_iter().any(|(tree, input)| improve(&mut case, tree, input)) {}
        if before == (case.tree.clone(), case.input.clone()) {
            return case;
        }
    }
}

/// Every edit that is kept makes this smaller, so shrinking ends.
fn size(tree: &Node) -> usize {
    let weight = |node: &Node| match &node.kind {
        Kind::Int(0) | Kind::Double(0.0) | Kind::Bool(_) | Kind::Tuple => 1,
        Kind::Int(1) | Kind::Double(1.0) => 2,
        Kind::Int(_) | Kind::Double(_) => 3,
        Kind::Function(signature) => 4 + signature.parameters.len(),
        _ => 4,
    };
    tree.descendants().into_iter().map(weight).sum()
}

/// A copy of the tree in which `replace` may put any number of nodes in a node's place.
fn rewritten(tree: &Node, replace: &impl Fn(&Node) -> Option<Vec<Node>>) -> Node {
    let children = tree
        .children
        .iter()
        .flat_map(|child| replace(child).unwrap_or_else(|| vec![rewritten(child, replace)]));
    tree.kind.clone().of(children.collect::<Vec<_>>())
}

fn replaced(tree: &Node, old: &Node, new: Vec<Node>) -> Node {
    rewritten(tree, &|node| std::ptr::eq(node, old).then(|| new.clone()))
}

fn parent<'a>(tree: &'a Node, node: &Node) -> Option<&'a Node> {
    tree.descendants()
        .into_iter()
        .find(|parent| parent.children.iter().any(|child| std::ptr::eq(child, node)))
}

/// The node with this number, if any expression could stand in its place.
fn expression(tree: &Node, at: usize) -> Option<&Node> {
    let node = tree.descendants()[at];
    let parent = parent(tree, node)?;
    let is_first = std::ptr::eq(&parent.children[0], node);
    let is_fixed = match parent.kind {
        Kind::Program | Kind::Function(_) | Kind::Struct(_) => true,
        Kind::If | Kind::While | Kind::Match => !is_first,
        Kind::Let { .. } | Kind::Arm | Kind::Assign => is_first,
        _ => matches!(node.kind, Kind::Let { .. } | Kind::Function(_)),
    };
    (!is_fixed).then_some(node)
}

/// Removes an item, a statement, an arm, an element or an `else`.
fn remove_statement(tree: &Node, at: usize) -> Vec<Node> {
    let node = tree.descendants()[at];
    let is_optional = parent(tree, node).is_some_and(|parent| match parent.kind {
        Kind::Program | Kind::Block | Kind::Array => true,
        Kind::Match => node.kind == Kind::Arm,
        Kind::If => parent.children.get(2).is_some_and(|otherwise| std::ptr::eq(otherwise, node)),
        _ => false,
    });
    if is_optional { vec![replaced(tree, node, Vec::new())] } else { Vec::new() }
}

/// Puts a part of an expression in the place of the whole, or an inner block's statements in the outer one.
fn hoist_child(tree: &Node, at: usize) -> Vec<Node> {
    let Some(node) = expression(tree, at) else { return Vec::new() };
    let is_statement = parent(tree, node).is_some_and(|parent| parent.kind == Kind::Block);
    let splice = (node.kind == Kind::Block && is_statement).then(|| node.children.clone());
    let parts = node.children.iter().filter_map(|child| match child.kind {
        Kind::Arm | Kind::Initialiser(_) => child.children.last(),
        Kind::Let { .. } | Kind::Function(_) => None,
        _ => Some(child),
    });
    splice
        .into_iter()
        .chain(parts.map(|part| vec![part.clone()]))
        .map(|new| replaced(tree, node, new))
        .collect()
}

fn use_literal(tree: &Node, at: usize) -> Vec<Node> {
    use Kind::{Bool, Double, Int, Tuple};
    let Some(node) = expression(tree, at) else { return Vec::new() };
    let literals = [Int(0), Int(1), Int(2), Double(0.0), Double(1.0), Bool(true), Bool(false), Tuple];
    literals.into_iter().map(|literal| replaced(tree, node, vec![literal.of([])])).collect()
}

/// Replaces a variable by its value.
fn inline_let(tree: &Node, at: usize) -> Vec<Node> {
    let definition = tree.descendants()[at];
    let (Kind::Let { .. }, [name, value]) = (&definition.kind, &definition.children[..]) else {
        return Vec::new();
    };
    vec![rewritten(&replaced(tree, definition, Vec::new()), &|node| {
        (node == name).then(|| vec![value.clone()])
    })]
}

/// Removes a parameter, and its argument from the calls that name the function.
fn remove_parameter(tree: &Node, at: usize) -> Vec<Node> {
    fn remove(node: &mut Node, function: &str, position: usize) {
        let is_call = node.kind == Kind::Call && node.children[0].kind == Kind::Name(function.to_owned());
        match &mut node.kind {
            Kind::Function(signature)
                if signature.name == function && position < signature.parameters.len() =>
            {
                signature.parameters.remove(position);
            }
            _ if is_call && position + 1 < node.children.len() => drop(node.children.remove(position + 1)),
            _ => {}
        }
        node.children.iter_mut().for_each(|child| remove(child, function, position));
    }
    let Kind::Function(signature) = &tree.descendants()[at].kind else { return Vec::new() };
    let without = |position| {
        let mut tree = tree.clone();
        remove(&mut tree, &signature.name, position);
        tree
    };
    (0..signature.parameters.len()).map(without).collect()
}

/// Drops the end of the input, or writes a number in the place of the `read_int()` that may read it.
fn with_less_input(Case { tree, input, .. }: &Case) -> Vec<(Node, String)> {
    let numbers: Vec<_> = input.split_whitespace().collect();
    let read = Kind::Call.of([Kind::Name("read_int".to_owned()).of([])]);
    let reads: Vec<_> = tree.descendants().into_iter().filter(|node| **node == read).collect();
    let without = |at: usize| [&numbers[..at], &numbers[at + 1..]].concat().join(" ");
    let inlined = reads.iter().zip(&numbers).enumerate().filter_map(|(at, (read, number))| {
        Some((replaced(tree, read, vec![Kind::Int(number.parse().ok()?).of([])]), without(at)))
    });
    let prefixes = (0..numbers.len()).map(|kept| (tree.clone(), numbers[..kept].join(" ")));
    prefixes.chain(inlined).collect()
}
