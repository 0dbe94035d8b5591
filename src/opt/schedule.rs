//! The order of the passes. One that is not for this level or target is passed over.

use super::manager::{Cleaning, Context};
use super::passes::*;
use crate::ir::{Goto, Module, Promise};

/// A larger program gets one round of choosing representations instead of three.
const LARGEST_FOR_ALL_ROUNDS: usize = 25_000;
/// A larger program is only cleaned, so that compiling it still takes seconds.
const LARGEST_FOR_ALL_PASSES: usize = 120_000;

pub const CLEANING: Cleaning = Cleaning {
    driver: CLEAN,
    first: &[BRANCH_FOLDING],
    each_round: &[
        SIMPLIFY,
        DEAD_CODE,
        SCALAR_REPLACEMENT,
        JUMP_THREADING,
        LOOP_CANONICALISATION,
        BRANCH_FOLDING,
    ],
};

/// Why most passes were left out, if they were. The module is ready for a back end either way.
pub type Outcome = Result<(), &'static str>;

pub fn run(module: &mut Module, context: &mut Context) -> Outcome {
    let setting = context.setting;
    module.promises.insert(Promise::ImmutableEnums);
    if setting.optimises() {
        context.run(module, &[RAPID_TYPE_ANALYSIS, TREE_SHAKING]);
    }
    context.run(module, &[IMMEDIATES, TAIL_CALL_ELIMINATION]);
    let outcome = if setting.optimises() { optimise(module, context) } else { Ok(()) };
    if setting.must_loop_closure_calls() {
        loop_closure_calls(module, context);
    }
    context.run(module, &[POOL_GLOBALS, SPLIT_FUNCTIONS, TREE_SHAKING]);
    outcome
}

fn optimise(module: &mut Module, context: &mut Context) -> Outcome {
    let size = module.size();
    context.run(module, &[UNMARK_TAIL_CALLS, CLEAN]);
    if size > LARGEST_FOR_ALL_PASSES {
        context.run(module, &[MARK_TAIL_CALLS]);
        return Err("the program is too large");
    }
    remove_closures(module, context)?;
    choose_representations(module, context, if size > LARGEST_FOR_ALL_ROUNDS { 1 } else { 3 });
    context.function_by_function(module, |module, context| {
        context.run(module, &[ACCUMULATOR_INTRODUCTION, TAIL_MODULO_CONS]);
    });
    context.run(module, &[CLEAN]);
    if context.setting.wants_speed() {
        context.run(module, &[INLINE_RECURSION, CLEAN]);
        context.function_by_function(module, find_nests);
        context.run(module, &[LOOP_OUTLINING, LICM, CLEAN]);
        context.run(module, &[LOOP_VERSIONING, SCALAR_PROMOTION, CLEAN, LICM, LOOP_PEELING]);
    }
    // From here on, code leaves the forms that passes expect for those that run best.
    context.function_by_function(module, |module, context| {
        context.run(module, &[IF_CONVERSION, LOOP_ROTATION]);
        context.run(module, &[BRANCH_FOLDING, SIMPLIFY, DEAD_CODE, BRANCH_FOLDING, CODE_SINKING]);
    });
    context.run(module, &[STALE_LOCALS]);
    if context.setting.machine.prefers_tail_calls {
        context.run(module, &[MARK_TAIL_CALLS]);
    }
    context.run(module, &[TREE_SHAKING, MERGE_SHAPES]);
    Ok(())
}

/// The passes up to here keep each call in tail position there. Those that follow do not, so they
/// may run only if no closure and no cycle of tail calls is left.
fn remove_closures(module: &mut Module, context: &mut Context) -> Outcome {
    context.run(module, &[RAPID_TYPE_ANALYSIS, TREE_SHAKING, INLINE, SPECIALISE, TREE_SHAKING, SPLIT_SHAPES]);
    context.run(module, &[DEFUNCTIONALISE, TREE_SHAKING, MARK_TAIL_CALLS, TAIL_CALL_ELIMINATION]);
    if !module.promises.contains(&Promise::NoClosures) {
        return Err("they need `defunctionalise`");
    } else if module.has_tail_cycle() {
        return Err("a cycle of tail calls did not become a loop");
    }
    context.run(module, &[UNMARK_TAIL_CALLS, CLEAN]);
    Ok(())
}

/// Each step opens the way for the others: a constant length makes an array a record, which is
/// unboxed, which makes a function small enough to inline.
fn choose_representations(module: &mut Module, context: &mut Context, rounds: usize) {
    for round in 0..rounds {
        let size = module.size();
        context.run(module, &[RAPID_TYPE_ANALYSIS, TREE_SHAKING, INLINE, TREE_SHAKING, SPLIT_SHAPES]);
        context.run(module, &[CONSTANT_PROPAGATION, CLEAN, LOOP_UNROLLING]);
        context.run(module, &[ARRAYS_TO_RECORDS, HEAP_TO_GLOBALS, DEAD_FIELDS, STRUCTURE_OF_ARRAYS]);
        context.run(module, &[UNBOX, CLEAN, DEAD_ARGUMENTS, LOOP_DELETION]);
        if round > 0 && module.size() == size {
            break;
        }
    }
    context.run(module, &[CLEAN]);
}

pub fn find_nests(module: &mut Module, context: &mut Context) {
    if context.run(module, &[LOOP_NESTING]) {
        context.run(module, &[CLEAN, LICM, CLEAN]);
    }
}

/// Where closures are left, a tail call through one becomes a direct one, which can be a loop.
fn loop_closure_calls(module: &mut Module, context: &mut Context) {
    if module.functions.values().any(|function| function.body.count_exits(Goto::TailCallClosure) > 0) {
        context.run(module, &[UNMARK_TAIL_CALLS, DEFUNCTIONALISE, MARK_TAIL_CALLS]);
    }
    if !module.promises.contains(&Promise::NoTailCycles) {
        context.run(module, &[TAIL_CALL_ELIMINATION]);
    }
}
