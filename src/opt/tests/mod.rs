//! Each test shows a program's IR before and after one pass.

mod table;

use super::passes::*;
use super::*;
use crate::ir::Promise;
use crate::options::{Level, Target};
use crate::source::{Files, Source};

fn lowered(program: &str) -> Module {
    crate::front_end(&mut Files::new(&Source::new("test.mbt", program)), &Options::default())
        .expect("it lowers")
        .0
}

/// A module on its way through some passes.
struct Bench {
    module: Module,
    context: Context,
}

impl Bench {
    fn new(program: &str) -> Bench {
        let setting = Setting::new(Target::Wasm1, Level::O2, false);
        let context = Context::new(setting, schedule::CLEANING, Vec::new(), Trace::default());
        Bench { module: lowered(program), context }
    }

    /// Runs the passes whatever their levels and targets. The verifier checks that their needs are met.
    fn run(&mut self, passes: &[Pass]) -> &mut Bench {
        for &pass in passes {
            self.module.promises.extend(pass.needs);
            self.context.run(&mut self.module, &[Pass { runs: |_| true, ..pass }]);
        }
        self
    }

    fn text(&mut self) -> String {
        self.run(&[TREE_SHAKING]).module.to_string()
    }
}

/// Lowers the program, runs `prepare`, and takes a snapshot around `passes`, which must change something.
fn around(name: &str, program: &str, prepare: &[Pass], passes: &[Pass]) {
    let mut bench = Bench::new(program);
    let (before, after) = (bench.run(prepare).text(), bench.run(passes).text());
    assert_ne!(before, after);
    let text = format!("{}\n\n---- before ----\n{before}\n---- after ----\n{after}", program.trim());
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

const AS_LOWERED: &[Pass] = &[];
const UNMARKED: &[Pass] = &[TAIL_CALL_ELIMINATION, UNMARK_TAIL_CALLS];
const CLEANED: &[Pass] = &[TAIL_CALL_ELIMINATION, UNMARK_TAIL_CALLS, CLEAN];
const SPLIT: &[Pass] = &[TAIL_CALL_ELIMINATION, UNMARK_TAIL_CALLS, CLEAN, TREE_SHAKING, SPLIT_SHAPES];

macro_rules! pass_test {
    ($name:ident, $prepare:expr, $passes:expr, $program:expr) => {
        #[test]
        fn $name() {
            around(stringify!($name), $program, $prepare, &$passes);
        }
    };
}

fn optimise(module: &mut Module, target: Target, level: Level) {
    super::run(module, &Options { target, level, ..Options::default() });
}

pass_test!(
    simplify_folds_and_shares,
    UNMARKED,
    [SIMPLIFY],
    "
fn main {
  let x = read_int()
  print_int((x + 1 + 2) * (6 / 2) + (x + 3) * 3)
}"
);

pass_test!(
    simplify_forwards_stores_and_proves_checks,
    UNMARKED,
    [SIMPLIFY],
    "
fn main {
  let n = read_int()
  let a = Array::make(n, 0)
  let mut i = 0
  while i < n { a[i] = i / 2; print_int(a[i]); i = i + 1 }
}"
);

pass_test!(
    dead_code_keeps_checks,
    UNMARKED,
    [DEAD_CODE],
    "
fn main {
  let a = [1, 2]
  let mut _unused = 0
  while read_int() > 0 { _unused = _unused + a[read_int()] }
}"
);

pass_test!(
    branch_folding_dissolves_blocks,
    UNMARKED,
    [BRANCH_FOLDING],
    "
fn sign(x: Int) -> Int {
  let size = if x == 0 { return 0 } else { x * x }
  x / size
}
fn main { print_int(sign(read_int())) }"
);

pass_test!(
    jump_threading_of_a_constructor,
    UNMARKED,
    [JUMP_THREADING, CLEAN],
    "
enum Option { None; Some(Int) }
fn main {
  let x = read_int()
  match (if x < 0 { None } else { Some(x) }) { None => print_endline(); Some(y) => print_int(y) }
}"
);

pass_test!(
    loop_canonicalisation_of_a_tail_call,
    UNMARKED,
    [LOOP_CANONICALISATION],
    "
fn count(i: Int) -> Unit { if i < 9 { count(i + 1) } else { print_int(i) } }
fn main { count(read_int()) }"
);

pass_test!(
    scalar_replacement_of_a_struct,
    UNMARKED,
    [SCALAR_REPLACEMENT, CLEAN],
    "
struct Total { sum: Int; limit: Int }
fn main {
  let total = Total::{ sum: 0, limit: read_int() }
  while total.sum < total.limit { total.sum = total.sum + read_int() }
  print_int(total.sum)
}"
);

pass_test!(
    if_conversion_of_a_maximum,
    CLEANED,
    [IF_CONVERSION, CLEAN],
    "
fn max(a: Int, b: Int) -> Int { if a < b { b } else { a } }
fn main { print_int(max(read_int(), read_int())) }"
);

pass_test!(
    tail_call_elimination_nests_helpers,
    AS_LOWERED,
    [TAIL_CALL_ELIMINATION],
    "
fn rows(i: Int) -> Unit {
  fn cells(j: Int) -> Unit { if j == i { rows(i - 1) } else { cells(j + 1) } }
  if i > 0 { cells(0) }
}
fn main { rows(read_int()) }"
);

pass_test!(
    tail_call_elimination_merges_a_cycle,
    AS_LOWERED,
    [TAIL_CALL_ELIMINATION],
    "
fn even(n: Int) -> Int { if n == 0 { 1 } else { odd(n - 1) } }
fn odd(n: Int) -> Int { if n == 0 { 0 } else { even(n - 1) } }
fn main { print_int(even(read_int()) + odd(read_int())) }"
);

pass_test!(
    mark_tail_calls_through_blocks,
    CLEANED,
    [MARK_TAIL_CALLS],
    "
fn show(n: Int) -> Unit { print_int(n) }
fn main { if read_int() > 0 { show(1) } else { show(2) } }"
);

pass_test!(
    inline_fuses_closures,
    CLEANED,
    [RAPID_TYPE_ANALYSIS, TREE_SHAKING, INLINE],
    "
fn twice(f: (Int) -> Int) -> (Int) -> Int { fn both(x) { f(f(x)) }; both }
fn main {
  let step = read_int()
  fn add(x) { x + step }
  print_int(twice(twice(add))(0))
}"
);

pass_test!(
    inline_recursion,
    CLEANED,
    [INLINE_RECURSION, CLEAN],
    "
fn show(n: Int) -> Unit { if n > 9 { show(n / 10); print_char(44); print_int(n % 10); print_int(n % 7); print_int(n % 5); print_int(n % 3); show(n / 100) } }
fn main { show(read_int()) }");

pass_test!(
    specialise_a_recursive_function,
    CLEANED,
    [SPECIALISE, CLEAN],
    "
fn down(n: Int, visit: (Int) -> Unit) -> Unit { if n > 0 { down(n - 1, visit); visit(n) } }
fn main {
  let scale = read_int()
  fn show(x) { print_int(x * scale) }
  down(read_int(), show)
}"
);

pass_test!(
    accumulator_introduction_for_a_product,
    CLEANED,
    [ACCUMULATOR_INTRODUCTION, CLEAN],
    "
fn factorial(n: Int) -> Int { if n == 0 { 1 } else { n * factorial(n - 1) } }
fn main { print_int(factorial(read_int())) }"
);

pass_test!(
    tail_modulo_cons_builds_a_list,
    CLEANED,
    [TAIL_MODULO_CONS, CLEAN],
    "
enum List { Nil; Cons(Int, List) }
fn down(n: Int) -> List { if n == 0 { Nil } else { Cons(n, down(n - 1)) } }
fn main { match down(read_int()) { Nil => (); Cons(x, _) => print_int(x) } }"
);

pass_test!(
    dead_arguments_and_results,
    CLEANED,
    [DEAD_ARGUMENTS, CLEAN],
    "
fn walk(n: Int, unused: Double) -> Int { if n > 0 { walk(n - 1, unused); print_int(n) }; n }
fn main { let _ = walk(read_int(), 1.5) }"
);

pass_test!(
    constant_propagation_crosses_functions,
    SPLIT,
    [CONSTANT_PROPAGATION, CLEAN],
    "
let size = 4
let table = Array::make(size, 7)
fn show(i: Int, scale: Int) -> Unit { print_int(table[i] * scale + size) }
fn main { show(read_int(), 2); show(read_int(), 2) }"
);

pass_test!(
    split_shapes_that_never_meet,
    CLEANED,
    [SPLIT_SHAPES],
    "
fn show(a: Array[Int]) -> Unit { print_int(a[0]) }
let alone = [1]
fn main { show([2]); show([3]); print_int(alone[0]) }"
);

pass_test!(
    merge_shapes_that_look_alike,
    SPLIT,
    [MERGE_SHAPES],
    "
let first = [[1]]
let second = [[2]]
fn main { print_int(first[0][0] + second[0][0]) }"
);

pass_test!(
    defunctionalise_two_targets,
    SPLIT,
    [DEFUNCTIONALISE, CLEAN],
    "
fn main {
  let n = read_int()
  fn add(x) { x + n }
  fn negate(x: Int) -> Int { 0 - x }
  print_int([add, negate][read_int()](1))
}"
);

pass_test!(
    arrays_to_records_for_a_pair,
    CLEANED,
    [ARRAYS_TO_RECORDS, CLEAN],
    "
fn main {
  let pair = Array::make(2, 1)
  while read_int() > 0 { pair[1] = pair[0] + pair[1] }
  print_int(pair[1])
}"
);

pass_test!(
    heap_to_globals_for_a_shared_variable,
    &[CLEANED, &[INLINE]].concat(),
    [HEAP_TO_GLOBALS, CLEAN],
    "
fn main {
  let mut calls = 0
  fn walk(n: Int) -> Unit { if n > 0 { walk(n - 1); calls = calls + 1 } }
  walk(read_int())
  print_int(calls)
}"
);

pass_test!(
    dead_fields_and_globals,
    CLEANED,
    [DEAD_FIELDS, CLEAN],
    "
struct Item { weight: Int; colour: Double }
let unused = Array::make(1000000, 0)
fn weigh(item: Item) -> Int { item.colour = 0.5; item.weight }
fn main { print_int(weigh(Item::{ weight: read_int(), colour: 1.0 })) }"
);

pass_test!(
    unbox_tuples_and_enums,
    CLEANED,
    [UNBOX, CLEAN],
    "
enum Answer { None; Some((Int, Int)) }
fn divide(a: Int, b: Int) -> Answer { if b <= 0 { None } else { Some((a / b, a % b)) } }
fn main { match divide(read_int(), read_int()) { None => (); Some((q, r)) => print_int(q + r) } }"
);

pass_test!(
    loop_deletion_spares_an_endless_loop,
    CLEANED,
    [LOOP_DELETION, CLEAN],
    "
fn main {
  let n = read_int()
  let mut i = 0
  while i < n { i = i + 1 }
  let mut j = 0
  while j <= n { j = j + 1 }
}"
);

pass_test!(
    loop_unrolling_of_a_short_loop,
    CLEANED,
    [LOOP_UNROLLING],
    "
fn main {
  let mut i = 6
  while i > 0 { print_int(i); i = i - 2 }
}"
);

pass_test!(
    licm_moves_what_does_not_change,
    CLEANED,
    [LICM, CLEAN],
    "
let scale = read_int()
fn show(a: Array[Int], by: Int) -> Unit { while read_int() > 0 { print_int(a[scale * by] / by) } }
fn main { show([1], 2) }"
);

pass_test!(
    loop_versioning_along_a_row,
    &[CLEANED, &[LICM]].concat(),
    [LOOP_VERSIONING, CLEAN],
    "
fn clear(m: Array[Array[Int]], i: Int, n: Int) -> Unit {
  let mut j = 0
  while j < n { m[i][j + 1] = 0; j = j + 1 }
}
fn main { clear([[1, 2]], 0, 1) }"
);

pass_test!(
    scalar_promotion_of_a_field,
    CLEANED,
    [SCALAR_PROMOTION, CLEAN],
    "
struct Random { state: Int }
fn skip(random: Random, n: Int) -> Unit {
  let mut i = 0
  while i < n { random.state = random.state * 5 + 1; i = i + 1 }
}
fn main { skip(Random::{ state: 1 }, 9) }"
);

pass_test!(
    loop_rotation_of_a_countdown,
    CLEANED,
    [LOOP_ROTATION],
    "
fn main {
  let mut n = read_int()
  while n > 0 { print_int(n); n = n - 1 }
}"
);

pass_test!(
    loop_outlining_of_a_loop_entered_once,
    CLEANED,
    [LOOP_OUTLINING, CLEAN],
    "
fn main {
  let n = read_int()
  let mut i = 0
  let mut sum = 0
  while i < n { sum = sum + i * i; i = i + 1 }
  print_int(sum)
}"
);

pass_test!(
    code_sinking_of_an_allocation,
    CLEANED,
    [CODE_SINKING],
    "
fn pair(x: Int, other: (Int, Int)) -> (Int, Int) {
  let fresh = (x, x * x)
  if x < 0 { other } else { fresh }
}
fn main { let (_, b) = pair(read_int(), (0, 0)); print_int(b) }"
);

pass_test!(
    simplify_shares_a_choice,
    UNMARKED,
    [SIMPLIFY],
    "
fn main {
  let x = read_int()
  print_int((if x < 0 { 0 - x } else { x }) + (if x < 0 { 0 - x } else { x }))
}"
);

pass_test!(
    rapid_type_analysis_drops_unbuilt_variants,
    AS_LOWERED,
    [RAPID_TYPE_ANALYSIS],
    "
enum Number { Small(Int); Large(Double); Missing }
fn double(n: Number) -> Number {
  match n { Small(x) => Small(x * 2); Large(x) => Large(x * 2.0); Missing => Missing }
}
fn main { let _ = double(Small(read_int())) }"
);

#[test]
fn split_functions_leaves_only_small_functions() {
    let steps: String = (0..6000).map(|step| format!("let x = x * 31 + {step}\n")).collect();
    let mut module = lowered(&format!("fn main {{ let x = read_int()\n{steps}print_int(x) }}"));
    let size = module.size();
    optimise(&mut module, Target::WasmGc, Level::O0);
    assert!(module.size() >= size);
    assert!(module.functions.values().all(|function| function.body.size() <= 1100));
}

#[test]
fn split_functions_starts_sooner_where_many_globals_are_written() {
    let globals: String = (0..1500).map(|number| format!("let g{number} = [{number}]\n")).collect();
    let mut module = lowered(&format!("{globals}fn main {{ print_int(g0[0]) }}"));
    assert!((3000..8000).contains(&module.size()));
    optimise(&mut module, Target::WasmGc, Level::O0);
    assert!(module.functions.values().all(|function| function.body.size() <= 1100));
}

#[test]
fn recursion_through_a_closure_stays_small() {
    let mut module = lowered(
        "fn fix(step: ((Int) -> Int, Int) -> Int) -> (Int) -> Int { fn again(n) { step(again, n) }; again }
         fn count(go: (Int) -> Int, n: Int) -> Int { if n < 2 { n } else { go(n - 1) - go(n - 2) } }
         fn main { print_int(fix(count)(read_int())) }",
    );
    optimise(&mut module, Target::WasmGc, Level::O2);
    assert!(module.size() < 500, "{}", module.size());
}

pass_test!(
    loop_unrolling_of_a_triangle,
    CLEANED,
    [LOOP_UNROLLING],
    "
fn main {
  let mut i = 0
  while i < 3 {
    let mut j = i + 1
    while j < 3 { print_int(i * 10 + j); j = j + 1 }
    i = i + 1
  }
}"
);

pass_test!(
    loop_nesting_of_rows_and_columns,
    CLEANED,
    [LOOP_NESTING, CLEAN, LICM, CLEAN],
    "
fn go(i: Int, j: Int, n: Int) -> Unit {
  if i < n { if j < n { print_int(i * n + j); go(i, j + 1, n) } else { go(i + 1, 0, n) } }
}
fn main { go(0, 0, read_int()) }"
);

pass_test!(
    loop_peeling_of_the_first_round,
    CLEANED,
    [LOOP_PEELING, CLEAN],
    "
fn show(a: Array[Int], n: Int) -> Unit { if n > 0 { print_int(a[n]); show(a, n - 1) } }
fn main { show([1, 2, 3], read_int()) }"
);

pass_test!(
    immediates_leave_the_heap,
    AS_LOWERED,
    [IMMEDIATES],
    "
enum Tree { Leaf(Int); Node(Tree, Tree) }
fn first(tree: Tree) -> Int { match tree { Leaf(n) => n; Node(left, _) => first(left) } }
fn main { print_int(first(Node(Leaf(read_int()), Leaf(2)))) }"
);

pass_test!(
    structure_of_arrays_for_pairs,
    SPLIT,
    [STRUCTURE_OF_ARRAYS, UNBOX, CLEAN],
    "
fn main {
  let a = Array::make(read_int(), (0, 0.5))
  a[read_int()] = (1, 1.5)
  let (i, d) = a[1]
  print_int(i + int_of_float(d))
}"
);

pass_test!(
    if_conversion_shares_what_both_sides_compute,
    CLEANED,
    [IF_CONVERSION, CLEAN],
    "
fn steps(n: Int, k: Int) -> Int {
  if n <= 1 { k } else if n / 2 * 2 == n { steps(n / 2, k + 1) } else { steps(3 * n + 1, k + 1) }
}
fn main { print_int(steps(read_int(), 0)) }"
);

pass_test!(
    pool_globals_makes_an_array_for_each_type,
    AS_LOWERED,
    [Pass { run: |module, _| heap::pool_globals::pool(module, 1), ..POOL_GLOBALS }],
    "
let first = [1]
let number = read_int()
let second = [2]
let other = [3.0]
let third = [4]
fn sum() -> Int { first[0] + number + second[0] + truncate(other[0]) + third[0] }
fn main { print_int(sum()) }"
);

pass_test!(
    stale_locals_leave_the_frame,
    CLEANED,
    [STALE_LOCALS],
    "
enum Link { End; To(Node) }
struct Node { next: Link }
fn grow(queue: Array[Node]) -> Unit {
  while read_int() > 0 { let node = Node::{ next: End }; queue[0].next = To(node); queue[0] = node }
}
fn main { let queue = [Node::{ next: End }]; grow(queue); print_int(0) }"
);

pass_test!(
    unmark_tail_calls_to_calls_and_returns,
    AS_LOWERED,
    [UNMARK_TAIL_CALLS],
    "
fn apply(f: (Int) -> Int, n: Int) -> Int { if n > 0 { apply(f, n - 1) } else { f(n) } }
fn main { fn same(n: Int) -> Int { n }; print_int(apply(same, 1)) }"
);

#[test]
fn the_verifier_finds_each_broken_promise() {
    let program = "
        enum List { Nil; Cons(Int, List) }
        fn down(n: Int) -> List { if n == 0 { Nil } else { Cons(n, down(n - 1)) } }
        fn even(n: Int) -> Int { if n == 0 { 1 } else { odd(n - 1) } }
        fn odd(n: Int) -> Int { if n == 0 { 0 } else { even(n - 1) } }
        fn main { let _ = down([even, odd][read_int()](9)) }";
    let mut module = Bench::new(program)
        .run(&[UNMARK_TAIL_CALLS, CLEAN, TAIL_MODULO_CONS, MARK_TAIL_CALLS])
        .module
        .clone();
    for promise in [Promise::ImmutableEnums, Promise::NoClosures, Promise::NoTailCalls, Promise::NoTailCycles]
    {
        module.promises = [promise].into();
        assert!(crate::ir::verify(&module).unwrap_err().ends_with(&format!("{promise:?} does not hold")));
    }
}

#[test]
fn a_target_without_tail_calls_is_promised_no_cycle_of_them() {
    for level in [Level::O0, Level::O2, Level::Os] {
        let mut module = lowered(
            "fn again(go: Array[(Int) -> Int], n: Int) -> Int { if n == 0 { 0 } else { go[n % 2](n - 1) } }
             fn main { fn same(n: Int) -> Int { n }; let go = [same, same]
                       fn step(n) { again(go, n) }; go[read_int()] = step; print_int(step(9)) }",
        );
        module.proper_tail_calls = true;
        optimise(&mut module, Target::Wasm1, level);
        assert!(
            module.promises.is_superset(&[Promise::NoClosures, Promise::NoTailCycles].into()),
            "{level:?}"
        );
    }
}
