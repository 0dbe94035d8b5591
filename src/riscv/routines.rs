//! Decides which pieces of code a module needs, names them, and orders them.

use std::collections::BTreeMap;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::assembly::{Symbol, Symbols};
use crate::ir::{Func, Goto, Module, Op};

/// A way into a function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Routine {
    pub func: Func,
    /// For the code of a closure, how many of the function's parameters the closure holds.
    pub captures: Option<usize>,
}

pub struct Routines {
    symbols: BTreeMap<Routine, Symbol>,
    order: Vec<Func>,
}

/// A routine that is written only if the program uses it. Each may use those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    /// Gives an array of `a0` elements of this many bytes, each a copy of `a1`.
    NewArray(u32),
    /// Gives an array of `a0` elements in `a2` bytes, filled with the eight bytes of `a1`.
    Fill,
    /// Moves the heap to a new chunk if the newest object does not fit. Its link is the scratch
    /// register, and it keeps every other, so that allocation needs no frame and no spill.
    Refill,
    /// Gives `a0` bytes, and keeps every other register.
    Malloc,
    /// Ends the program after a failure, unless the host will. Its link is the scratch register.
    Fail,
}

impl Support {
    pub fn name(self) -> String {
        match self {
            Support::NewArray(stride) => format!("heap.array{stride}"),
            Support::Fill => "heap.fill".into(),
            Support::Refill => "heap.refill".into(),
            Support::Malloc => "heap.malloc".into(),
            Support::Fail => "host.fail".into(),
        }
    }
}

impl Routine {
    pub fn direct(func: Func) -> Routine {
        Routine { func, captures: None }
    }
}

impl Routines {
    pub fn find(module: &Module, symbols: &mut Symbols) -> Routines {
        let node = |func: Func| NodeIndex::new(func.as_u32() as usize);
        let mut graph = DiGraph::<Func, ()>::new();
        for func in module.functions.keys() {
            graph.add_node(func);
        }
        for (func, function) in &module.functions {
            function.body.each_func(&mut |other| _ = graph.add_edge(node(func), node(other), ()));
        }
        let mut routines = Routines { symbols: BTreeMap::new(), order: Vec::new() };
        let mut add = |routine: Routine| {
            routines.symbols.entry(routine).or_insert_with(|| symbols.named(name(module, routine)));
        };
        add(Routine::direct(module.entry));
        let mut search = DfsPostOrder::new(&graph, node(module.entry));
        while let Some(found) = search.next(&graph) {
            routines.order.push(graph[found]);
            module.functions[graph[found]].body.each_body(&mut |body| {
                for stmt in &body.stmts {
                    match stmt.op() {
                        Some(Op::Call(func)) => add(Routine::direct(func)),
                        Some(Op::Closure(func)) => add(Routine { func, captures: Some(stmt.args.len()) }),
                        _ => {}
                    }
                }
                if let Goto::TailCall(func) = body.exit.to {
                    add(Routine::direct(func));
                }
            });
        }
        routines
    }

    pub fn callees_first(&self) -> Vec<Routine> {
        self.order.iter().flat_map(|&func| self.of(func)).collect()
    }

    fn of(&self, func: Func) -> impl Iterator<Item = Routine> {
        let last = Routine { func, captures: Some(usize::MAX) };
        self.symbols.range(Routine::direct(func)..=last).map(|(&routine, _)| routine)
    }

    pub fn symbol(&self, routine: Routine) -> Symbol {
        self.symbols[&routine]
    }

    /// A closure's code goes on to the function's direct routine if there is one. Otherwise it
    /// holds the body itself.
    pub fn forwards_to(&self, routine: Routine) -> Option<Symbol> {
        routine.captures.and_then(|_| self.symbols.get(&Routine::direct(routine.func)).copied())
    }
}

/// The dot keeps a name apart from every register and every symbol of C's.
fn name(module: &Module, Routine { func, captures }: Routine) -> String {
    let name = module.functions[func].name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let prefix = if name.starts_with(|c: char| !c.is_ascii_digit()) { "" } else { "_" };
    let suffix = captures.map(|captures| format!(".closure{captures}")).unwrap_or_default();
    format!("{prefix}{name}.{}{suffix}", func.as_u32())
}
