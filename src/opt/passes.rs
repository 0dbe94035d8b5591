//! The table of passes. It gives `--print-after` and `--skip` their names, and docs/performance.md its list.

use super::calls::*;
use super::heap::*;
use super::local::*;
use super::loops::*;
use super::manager::Pass;
use super::setting::Setting;
use super::{constant_propagation, tree_shaking};
use crate::ir::Promise::{ImmutableEnums, NoClosures, NoTailCalls};

/// Makes a constant of each row, and lists them. A pass has the name of the module that holds its `run`.
macro_rules! passes {
    ($(
        #[doc = $summary:literal]
        $constant:ident = $file:ident { $($field:ident: $value:expr),* $(,)? }
    )*) => {
        $(
            #[doc = $summary]
            #[allow(clippy::needless_update, reason = "a row may give every field")]
            pub const $constant: Pass =
                Pass { name: stringify!($file), run: $file::run, $($field: $value,)* ..USUAL };
        )*
        pub const PASSES: &[Pass] = &[$($constant),*];
        #[cfg(test)]
        pub const SUMMARIES: &[&str] = &[$($summary),*];
    };
}

/// Unless its row says otherwise, a pass runs at `-O2` and `-Os`, may be skipped, and takes any module.
const USUAL: Pass =
    Pass { name: "", run: |_, _| {}, runs: Setting::optimises, required: |_| None, needs: &[] };

passes! {
    /// Drops the code for variants that are never built
    RAPID_TYPE_ANALYSIS = rapid_type_analysis {}
    /// Drops the functions, globals, imports and shapes that are never reached
    TREE_SHAKING = tree_shaking {
        runs: |_| true,
        required: |_| Some("it removes what other passes leave behind"),
    }
    /// Splits an enum into a reference and a word, so that a variant such as `Number(Int)` allocates nothing
    IMMEDIATES = immediates { runs: Setting::wants_speed, needs: &[ImmutableEnums] }
    /// Turns self and mutual tail calls into loops, nested where the functions were
    TAIL_CALL_ELIMINATION = tail_call_elimination {
        runs: |it| it.optimises() || !it.machine.has_tail_calls,
        required: |it| (!it.machine.has_tail_calls).then_some("this target has no tail calls of its own"),
    }
    /// Spells each tail call as a call and a return, the only form that most passes know
    UNMARK_TAIL_CALLS = unmark_tail_calls {
        runs: |it| it.optimises() || it.must_loop_closure_calls(),
        required: |_| Some("most passes know only plain calls"),
    }

    /// Repeats the next six until a function settles. It runs after most other passes, and during some
    CLEAN = clean {}
    /// Folds constants, shares subexpressions, forwards stores, and proves checks and branches from ranges
    SIMPLIFY = simplify {}
    /// Removes what no effect depends on
    DEAD_CODE = dead_code {}
    /// Turns objects that do not escape into variables
    SCALAR_REPLACEMENT = scalar_replacement {}
    /// Folds a known constant or constructor into the branch or `match` that follows
    JUMP_THREADING = jump_threading {}
    /// Gives loops the form that the loop passes expect
    LOOP_CANONICALISATION = loop_canonicalisation {}
    /// Removes needless blocks, jumps and branches
    BRANCH_FOLDING = branch_folding {}

    /// Inlines small functions and those called once, and at `-O2` those given a known closure
    INLINE = inline { needs: &[NoTailCalls] }
    /// Copies a recursive function for each closure that it is given
    SPECIALISE = specialise { runs: Setting::wants_speed }
    /// Separates references that never meet, for alias analysis and for the passes below
    SPLIT_SHAPES = split_shapes { needs: &[NoTailCalls] }
    /// Turns closures into enums, and their calls into direct ones
    DEFUNCTIONALISE = defunctionalise {
        runs: |it| it.optimises() || it.must_loop_closure_calls(),
        required: |it| it.must_loop_closure_calls().then_some("this language's tail calls would take stack"),
        needs: &[NoTailCalls],
    }
    /// Turns each call whose results are returned at once into a tail call
    MARK_TAIL_CALLS = mark_tail_calls {
        runs: |it| it.optimises() || it.must_loop_closure_calls(),
        required: |_| Some("tail calls would take stack"),
    }

    /// Finds parameters, results, globals, fields, tags and array lengths that are constant
    CONSTANT_PROPAGATION = constant_propagation { needs: &[NoClosures, NoTailCalls] }
    /// Unrolls short loops with a constant number of rounds, and nests of them
    LOOP_UNROLLING = loop_unrolling { runs: Setting::wants_speed }
    /// Turns short arrays with constant indices into records
    ARRAYS_TO_RECORDS = arrays_to_records {}
    /// Turns the numbers in an object that is made only once into globals
    HEAP_TO_GLOBALS = heap_to_globals {}
    /// Removes the fields that nothing reads, and the writes to such globals and elements
    DEAD_FIELDS = dead_fields {}
    /// Turns an array of pairs or triples of numbers into an array for each field
    STRUCTURE_OF_ARRAYS = structure_of_arrays { runs: Setting::wants_speed }
    /// Passes, returns and stores small immutable tuples, structs and enums as their fields
    UNBOX = unbox { needs: &[NoClosures] }
    /// Removes unused parameters and results
    DEAD_ARGUMENTS = dead_arguments { needs: &[NoClosures, NoTailCalls] }
    /// Removes loops that end and leave nothing behind
    LOOP_DELETION = loop_deletion {}

    /// Turns `x + f(y)` and `x * f(y)` into loops
    ACCUMULATOR_INTRODUCTION = accumulator_introduction { needs: &[NoTailCalls] }
    /// Turns `Cons(x, f(y))` into a loop
    TAIL_MODULO_CONS = tail_modulo_cons { runs: Setting::wants_speed, needs: &[NoTailCalls] }
    /// Copies small recursive functions into themselves
    INLINE_RECURSION = inline_recursion { runs: Setting::wants_speed, needs: &[NoTailCalls] }

    /// Finds the two loops in a function that calls `go(i, j + 1)` and `go(i + 1, 0)`
    LOOP_NESTING = loop_nesting { runs: Setting::wants_speed }
    /// Moves a long loop that is entered once into a function that is entered often, so that V8 optimises it
    LOOP_OUTLINING = loop_outlining {
        runs: |it| it.wants_speed() && it.machine.tiers_up_at_calls,
        needs: &[NoClosures, NoTailCalls],
    }
    /// Moves invariant arithmetic, lengths, fields and tests out of loops
    LICM = licm { runs: Setting::wants_speed }
    /// Runs a guarded copy of a loop without checks or row loads. On wasm-gc a moving index keeps its check
    LOOP_VERSIONING = loop_versioning { runs: Setting::wants_speed }
    /// Keeps a global, a field or `m[i][j]` in a variable across a loop
    SCALAR_PROMOTION = scalar_promotion { runs: Setting::wants_speed, needs: &[NoTailCalls] }
    /// Copies a loop's first round, so that wasmtime tests each array once
    LOOP_PEELING = loop_peeling { runs: |it| it.wants_speed() && it.machine.checks_arrays }

    /// Replaces a branch between cheap integers with a `select`
    IF_CONVERSION = if_conversion {}
    /// Moves a loop's test to its end
    LOOP_ROTATION = loop_rotation { runs: |it| it.wants_speed() && it.machine.keeps_loop_layout }
    /// Moves a computation or allocation into the branch that needs it
    CODE_SINKING = code_sinking {}
    /// Moves the code above a call that grows a linked structure into a frame that V8 then forgets
    STALE_LOCALS = stale_locals {
        runs: |it| it.optimises() && it.machine.scans_dead_variables,
        needs: &[NoClosures, NoTailCalls],
    }
    /// Joins shapes that still look alike
    MERGE_SHAPES = merge_shapes {}
    /// Keeps the tail of a long list of globals in arrays, which wasmtime compiles quickly
    POOL_GLOBALS = pool_globals { runs: |it| it.machine.slows_with_globals }
    /// Cuts a huge function into parts that engines compile quickly
    SPLIT_FUNCTIONS = split_functions {
        runs: |_| true,
        required: |_| Some("engines and the register allocator cannot take a huge function"),
    }
}
