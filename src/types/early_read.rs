//! Refuses a step of start-up that mentions a global before its `let` has run.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::mention::{Item, Mention};
use super::typed::{FunctionId, GlobalId, Program, Startup};
use crate::diagnostic::{Diagnostic, Diagnostics};

/// How many functions on the way to the read an error shows.
const MOST_SHOWN: usize = 4;

pub(super) fn check(program: &Program, mentions: &[Mention], diagnostics: &mut Diagnostics) {
    let mut unvisited: FxHashMap<Item, Vec<Mention>> = FxHashMap::default();
    for &mention in mentions {
        unvisited.entry(mention.from).or_default().push(mention);
    }
    let mut ready = EntitySet::new();
    for &step in &program.startup {
        let start = match step {
            Startup::Initialise(global, _) => Item::Global(global),
            Startup::Run(function) => Item::Function(function),
        };
        // A function that is safe for one step is safe for the later ones, so each is visited once.
        let mut reached_by: FxHashMap<FunctionId, Mention> = FxHashMap::default();
        let mut pending = vec![start];
        let mut early = None;
        while let Some(item) = pending.pop() {
            for mention in unvisited.remove(&item).unwrap_or_default() {
                match mention.to {
                    Item::Global(global) if !ready.contains(global) => {
                        _ = early.get_or_insert((global, mention))
                    }
                    Item::Global(_) => {}
                    Item::Function(function) => {
                        reached_by.entry(function).or_insert(mention);
                        pending.push(mention.to);
                    }
                }
            }
        }
        if let Some((global, read)) = early {
            let path = std::iter::successors(Some(read), |mention| match mention.from {
                Item::Function(function) => reached_by.get(&function).copied(),
                Item::Global(_) => None,
            });
            diagnostics.push(error(program, global, start, path.collect()));
        }
        if let Item::Global(global) = start {
            ready.insert(global);
        }
    }
}

/// `path` leads from the read back to the step of start-up.
fn error(program: &Program, global: GlobalId, start: Item, mut path: Vec<Mention>) -> Diagnostic {
    let name = &program.globals[global].name;
    let span = |mention: &Mention| program.exprs[mention.expr].span;
    let message = format!("`{name}` is read before it has a value");
    let read = path.remove(0);
    let error = match path.pop() {
        None => Diagnostic::error(span(&read), message).label("read here"),
        Some(first) => {
            let error = Diagnostic::error(span(&first), message).label(format!("this leads to `{name}`"));
            let through = path.iter().rev().take(MOST_SHOWN);
            let error = through.fold(error, |error, mention| error.secondary(span(mention), "through this"));
            error.secondary(span(&read), "read here")
        }
    };
    if start == Item::Global(global) {
        return error.help(format!("the value of `{name}` cannot depend on itself"));
    }
    error
        .secondary(program.globals[global].span, "it gets its value here, later")
        .help(format!("top-level `let`s and `fn init` run in source order, so move `let {name}` up"))
}
