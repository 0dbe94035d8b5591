//! Inlining: copies functions into their callers, callees first.
//!
//! ```text
//! fn double(x) { return x + x }; y = call double a   =>   y = block L { break L(a + a) }
//! ```
//!
//! Each caller is cleaned as it goes. That can turn a closure's call into a known one, so a chain of
//! closures fuses link by link.

use std::mem::take;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::analysis::call_graph::CallGraph;
use crate::opt::edit::instantiate;
use crate::opt::manager::Context;
use crate::options::Level;

/// Past this size a function takes in only what is no larger than a call: engines compile large
/// functions slowly.
const LARGEST_CALLER: usize = 2500;
/// The longest chain of closures that fuses.
const MOST_ROUNDS: usize = 16;
/// Recursion through closures uncovers calls without end, so later rounds copy only this much of one callee.
const MOST_UNCOVERED: usize = 50;

pub fn run(module: &mut Module, context: &mut Context) {
    let (graph, effects) = (CallGraph::new(module), context.effects(module));
    let mut inliner = Inliner {
        level: context.setting.level,
        mentions: graph.mentions,
        sizes: SecondaryMap::new(),
        copied: FxHashMap::default(),
        budget: 60_000,
    };
    for (func, function) in &module.functions {
        inliner.measure(func, function);
        inliner.budget += 3 * function.body.size();
    }
    for func in graph.groups.into_iter().flatten() {
        inliner.sizes[func] = None;
        for round in 0..MOST_ROUNDS {
            if round <= 1 {
                inliner.copied.clear();
            }
            let is_hot = graph.recursive.contains(func);
            let mut function = take(&mut module.functions[func]);
            let changed = function.edit(|function, body| {
                let (size, allocations) = (body.size(), FxHashMap::default());
                let mut caller = Caller {
                    inliner: &mut inliner,
                    round,
                    module,
                    function,
                    size,
                    allocations,
                    changed: false,
                };
                caller.body(body, is_hot);
                caller.changed
            });
            module.functions[func] = function;
            if !changed {
                break;
            }
            module.functions[func].body.each_func(&mut |callee| inliner.forget(callee));
            context.clean(module, func, &effects);
            module.functions[func].body.each_func(&mut |callee| inliner.mentions[callee] += 1);
        }
        inliner.measure(func, &module.functions[func]);
    }
}

struct Inliner {
    level: Level,
    mentions: SecondaryMap<Func, usize>,
    /// The sizes of the functions that may be inlined.
    sizes: SecondaryMap<Func, Option<usize>>,
    /// How much of each callee the current function has taken in, in its first round or since.
    copied: FxHashMap<Func, usize>,
    /// How much more may be copied, which keeps the whole pass linear.
    budget: usize,
}

impl Inliner {
    fn measure(&mut self, func: Func, function: &Function) {
        let mut calls_itself = false;
        function.body.each_stmt(&mut |stmt| calls_itself |= stmt.op() == Some(Op::Call(func)));
        self.sizes[func] = (!calls_itself && !function.cold).then(|| function.body.size());
    }

    fn forget(&mut self, callee: Func) {
        self.mentions[callee] = self.mentions[callee].saturating_sub(1);
    }
}

struct Caller<'a> {
    inliner: &'a mut Inliner,
    module: &'a mut Module,
    function: &'a mut Function,
    round: usize,
    size: usize,
    allocations: FxHashMap<Operand, Op>,
    changed: bool,
}

impl Caller<'_> {
    fn body(&mut self, body: &mut Body, is_hot: bool) {
        for stmt in &mut body.stmts {
            let is_hot = is_hot || matches!(stmt.kind, Kind::Loop(..));
            for inner in stmt.bodies_mut() {
                self.body(inner, is_hot);
            }
            match stmt.op() {
                Some(op @ (Op::New(_) | Op::Closure(_))) => {
                    _ = self.allocations.insert(stmt.result().into(), op)
                }
                Some(Op::Call(callee)) => self.call(callee, stmt, is_hot),
                _ => {}
            }
        }
    }

    fn call(&mut self, callee: Func, call: &mut Stmt, is_hot: bool) {
        let limit = self.largest_callee(callee, call, is_hot).min(self.inliner.budget);
        let Some(size) = self.inliner.sizes[callee].filter(|&size| size <= limit) else { return };
        let copied = self.inliner.copied.entry(callee).or_default();
        if self.round > 0 && *copied > 0 && *copied + size > MOST_UNCOVERED {
            return;
        }
        *copied += size;
        self.inliner.budget -= size;
        self.size += size;
        self.changed = true;
        let code = &self.module.functions[callee];
        self.inliner.forget(callee);
        if self.inliner.mentions[callee] > 0 {
            code.body.each_func(&mut |inner| self.inliner.mentions[inner] += 1);
        }
        let sites = self.module.sites.len();
        expand(call, code, self.function, &mut self.module.sites);
        // Code that was inlined many levels deep is small, but its chains of sites are not.
        self.inliner.budget = self.inliner.budget.saturating_sub(self.module.sites.len() - sites);
    }

    fn largest_callee(&self, callee: Func, call: &Stmt, is_hot: bool) -> usize {
        let known = || call.args.iter().filter_map(|arg| self.allocations.get(arg));
        let no_larger_than_call = call.args.len() + 2;
        let room = LARGEST_CALLER.saturating_sub(self.size);
        let mentions = self.inliner.mentions[callee];
        let worthwhile = match self.inliner.level {
            _ if mentions == 1 => room,
            Level::Os => 0,
            // With many callers, one specialised copy for each closure is smaller.
            _ if known().any(|op| matches!(op, Op::Closure(_))) => (600 / mentions.max(1)).clamp(70, 200),
            _ if is_hot && known().next().is_some() => 120,
            _ if is_hot => 70,
            _ => 30,
        };
        worthwhile.min(room).max(no_larger_than_call)
    }
}

/// Turns a call into a block that holds the callee's code.
pub fn expand(
    call: &mut Stmt,
    callee: &Function,
    into: &mut Function,
    sites: &mut PrimaryMap<Site, SiteData>,
) {
    let (label, mut code) = (into.new_label(), instantiate(callee, &take(&mut call.args), into));
    code.retarget(Goto::Return, Goto::Break(label));
    let mut nested = NestedSites { sites, call: call.site, copies: FxHashMap::default() };
    code.each_body_mut(&mut |body| {
        for site in body.stmts.iter_mut().map(|stmt| &mut stmt.site).chain([&mut body.exit.site]) {
            *site = nested.copy(*site);
        }
    });
    call.kind = Kind::Block(label, Box::new(code));
}

/// Makes sites that remember the call that they were inlined through.
struct NestedSites<'a> {
    sites: &'a mut PrimaryMap<Site, SiteData>,
    call: Option<Site>,
    copies: FxHashMap<Site, Site>,
}

impl NestedSites<'_> {
    fn copy(&mut self, site: Option<Site>) -> Option<Site> {
        let (Some(site), Some(_)) = (site, self.call) else { return site.or(self.call) };
        if let Some(&copy) = self.copies.get(&site) {
            return Some(copy);
        }
        let inlined_at = self.copy(self.sites[site].inlined_at);
        let copy = self.sites.push(SiteData { inlined_at, ..self.sites[site].clone() });
        self.copies.insert(site, copy);
        Some(copy)
    }
}
