//! The optimiser, which every target shares. docs/performance.md says what each pass is for.

mod analysis;
mod calls;
mod constants;
mod edit;
mod heap;
mod local;
mod loops;
mod prune;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use self::analysis::effects::Effects;
use self::analysis::fingerprint::fingerprint;
use self::calls::{
    accumulate, fill_holes, inline, signatures, specialise, split, stale_locals, tail_loops, tail_position,
};
use self::heap::{
    columns, defunctionalise, fixed_arrays, immediates, merge_shapes, pool_globals, singletons, split_shapes,
    unbox, unbuilt, unread,
};
use self::local::{dead_code, jumps, select, simplify, sink};
use self::loops::{hoist, idle, nest, outline, peel, registers, rotate, unroll, version};
use crate::ir::{self, Function, Module};
use crate::{Level, Target};

/// No pass gives a function more results than this.
const MOST_RESULTS: usize = 8;
/// Engines compile a function slowly past this size, so a larger cycle of tail calls stays a cycle
/// where the language allows it.
const LARGEST_CYCLE: usize = 20_000;

/// The levels of a nest of loops that one round unrolls.
const DEEPEST_UNROLLING: usize = 2;

/// A larger program gets one round of choosing representations instead of three.
const LARGEST_FOR_ALL_ROUNDS: usize = 25_000;
/// A larger program is only cleaned, so that compiling it still takes seconds.
const LARGEST_FOR_ALL_PASSES: usize = 120_000;

pub fn run(module: &mut Module, target: Target, level: Level) {
    let mut optimiser = Optimiser::new(module, target, level);
    let has_tail_calls = matches!(target, Target::WasmGc | Target::Riscv);
    if level != Level::O0 {
        optimiser.drop_unreachable();
    }
    if level == Level::O2 {
        optimiser.pass("immediates", immediates::run);
    }
    if level != Level::O0 || !has_tail_calls {
        let largest = if has_tail_calls { LARGEST_CYCLE } else { usize::MAX };
        optimiser.pass("tail loops", |module| tail_loops::run(module, largest));
    }
    if level != Level::O0 {
        optimiser.optimise();
    }
    if !has_tail_calls && optimiser.module.proper_tail_calls {
        optimiser.remove_closure_tail_calls();
    }
    optimiser.fit_engines();
}

struct Optimiser<'a> {
    module: &'a mut Module,
    target: Target,
    level: Level,
    /// The fingerprints of the functions in which cleaning finds nothing to do.
    settled: FxHashSet<u64>,
}

impl<'a> Optimiser<'a> {
    fn new(module: &'a mut Module, target: Target, level: Level) -> Self {
        Optimiser { module, target, level, settled: FxHashSet::default() }
    }

    fn optimise(&mut self) {
        let size = self.module.size();
        self.pass("unmark tail calls", tail_position::unmark);
        self.clean();
        if size > LARGEST_FOR_ALL_PASSES {
            self.pass("mark tail calls", tail_position::mark);
        } else if self.remove_closures() {
            self.choose_representations(if size > LARGEST_FOR_ALL_ROUNDS { 1 } else { 3 });
            self.recursion_to_loops();
            if self.level == Level::O2 {
                self.pass("inline recursion", inline::into_themselves);
                self.clean();
                self.tune_loops();
            }
            self.finish();
        }
    }

    /// Ends with a program that has no closures and no cycle of tail calls, so that later passes
    /// need not care for either. Until then, every call in tail position stays there.
    fn remove_closures(&mut self) -> bool {
        self.inline();
        if self.level == Level::O2 {
            self.pass("specialise", specialise::run);
        }
        self.split_shapes();
        self.pass("defunctionalise", defunctionalise::run);
        self.pass("prune", prune::run);
        self.pass("mark tail calls", tail_position::mark);
        let has_no_cycle = self.pass("tail loops", |module| tail_loops::run(module, LARGEST_CYCLE));
        if has_no_cycle {
            self.pass("unmark tail calls", tail_position::unmark);
            self.clean();
        }
        has_no_cycle
    }

    /// Where closures are left, a tail call through one becomes a direct one, which can be a loop.
    fn remove_closure_tail_calls(&mut self) {
        let has_one = |function: &Function| function.body.count_exits(ir::Goto::TailCallClosure) > 0;
        if self.module.functions.values().any(has_one) {
            self.pass("unmark tail calls", tail_position::unmark);
            self.pass("defunctionalise", defunctionalise::run);
            self.pass("mark tail calls", tail_position::mark);
            self.pass("tail loops", |module| tail_loops::run(module, LARGEST_CYCLE));
        }
    }

    /// Each step opens the way for the others: a constant length makes an array a record, which is
    /// unboxed, which makes a function small enough to inline.
    fn choose_representations(&mut self, rounds: usize) {
        for round in 0..rounds {
            let size = self.module.size();
            self.inline();
            self.split_shapes();
            self.pass("constants", constants::run);
            self.clean();
            if self.level == Level::O2 {
                self.unroll();
            }
            self.pass("fixed arrays", fixed_arrays::run);
            self.pass("singletons", singletons::run);
            self.pass("unread", unread::run);
            if self.level == Level::O2 {
                self.pass("columns", columns::run);
            }
            self.pass("unbox", unbox::run);
            self.clean();
            self.pass("signatures", signatures::run);
            self.each_function("idle loops", idle::run);
            if round > 0 && self.module.size() == size {
                break;
            }
        }
        self.clean();
    }

    fn find_nests(&mut self) {
        self.each_function("nest", |function, effects| {
            if nest::run(function) {
                local::clean(function, effects);
                hoist::run(function, effects);
                local::clean(function, effects);
            }
        });
    }

    fn tune_loops(&mut self) {
        self.find_nests();
        if self.target.is_wasm() {
            self.pass("outline", outline::run);
        }
        self.each_function("hoist", hoist::run);
        self.clean();
        let checks_are_ours = self.target != Target::WasmGc;
        self.each_function("version", |function, effects| version::run(function, effects, checks_are_ours));
        self.registers();
        self.clean();
        self.each_function("hoist", hoist::run);
        if self.target == Target::WasmGc {
            self.each_function("peel", |function, _| peel::run(function));
        }
    }

    /// Leaves the forms that the other passes expect for those that run best.
    fn finish(&mut self) {
        let rotates = self.level == Level::O2 && self.target != Target::Js;
        self.each_function("select and rotate", |function, effects| {
            select::run(function, effects);
            if rotates {
                rotate::run(function);
            }
            jumps::run(function);
            simplify::run(function, effects);
            dead_code::run(function, effects);
            jumps::run(function);
            sink::run(function, effects);
        });
        if matches!(self.target, Target::WasmGc | Target::Js) {
            self.pass("stale locals", stale_locals::run);
        }
        if self.target == Target::Riscv {
            self.pass("mark tail calls", tail_position::mark);
        }
        self.pass("prune", prune::run);
        self.pass("merge shapes", merge_shapes::run);
    }

    /// Reshapes what is too large for an engine to compile quickly, or at all.
    fn fit_engines(&mut self) {
        if self.target.is_wasm() {
            self.pass("pool globals", |module| pool_globals::run(module, pool_globals::MOST_GLOBALS));
        }
        self.pass("split", split::run);
        self.pass("prune", prune::run);
    }

    fn inline(&mut self) {
        let level = self.level;
        self.drop_unreachable();
        self.pass("inline", |module| inline::run(module, level));
    }

    fn drop_unreachable(&mut self) {
        self.pass("unbuilt variants", unbuilt::run);
        self.pass("prune", prune::run);
    }

    fn split_shapes(&mut self) {
        self.pass("prune", prune::run);
        let count = self.module.shapes.len();
        self.pass("split shapes", split_shapes::run);
        self.pass("prune shapes", prune::shapes);
        if self.module.shapes.len() != count {
            // Fewer things alias now, so more loads can go.
            self.settled.clear();
        }
    }

    fn recursion_to_loops(&mut self) {
        let may_copy = self.level == Level::O2;
        self.pass("recursion modulo operations", |module| {
            let effects = Effects::new(module);
            for func in module.functions.keys() {
                accumulate::run(func, &mut module.functions[func], &effects);
                if may_copy {
                    fill_holes::run(module, func, &effects);
                }
            }
        });
        self.clean();
    }

    fn registers(&mut self) {
        self.pass("registers", |module| {
            let effects = Effects::new(module);
            module
                .functions
                .values_mut()
                .for_each(|function| registers::run(function, &mut module.shapes, &effects));
        });
    }

    fn unroll(&mut self) {
        self.each_function("unroll", |function, effects| {
            for _ in 0..DEEPEST_UNROLLING {
                if !unroll::run(function) {
                    break;
                }
                local::clean(function, effects);
            }
        });
    }

    fn clean(&mut self) {
        let mut settled = std::mem::take(&mut self.settled);
        self.each_function("clean", |function, effects| {
            let before = fingerprint(function);
            if !settled.contains(&before) {
                local::clean(function, effects);
                settled.extend((fingerprint(function) == before).then_some(before));
            }
        });
        self.settled = settled;
    }

    fn each_function(&mut self, name: &str, mut pass: impl FnMut(&mut Function, &Effects)) {
        self.pass(name, |module| {
            let effects = Effects::new(module);
            module.functions.values_mut().for_each(|function| pass(function, &effects));
        });
    }

    fn pass<T>(&mut self, name: &str, pass: impl FnOnce(&mut Module) -> T) -> T {
        let result = pass(self.module);
        if cfg!(debug_assertions)
            && let Err(fault) = ir::verify(self.module)
        {
            panic!("the pass `{name}` broke the IR {fault}");
        }
        result
    }
}
