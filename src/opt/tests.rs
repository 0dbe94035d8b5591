//! Each test shows a program's IR before and after one pass.

use super::local::{promote, straighten, thread};
use super::*;
use crate::options::Options;
use crate::source::{Files, Source};

fn lowered(program: &str) -> Module {
    crate::front_end(&mut Files::new(&Source::new("test.mbt", program)), &Options::default())
        .expect("it lowers")
        .0
}

/// Lowers the program, runs `prepare`, and takes a snapshot around `pass`, which must change something.
fn around(
    name: &str,
    program: &str,
    prepare: impl FnOnce(&mut Optimiser),
    pass: impl FnOnce(&mut Optimiser),
) {
    let mut module = lowered(program);
    let mut optimiser = Optimiser::new(&mut module, Target::Wasm1, Level::O2);
    let mut text_after = |step: Box<dyn FnOnce(&mut Optimiser) + '_>| {
        step(&mut optimiser);
        optimiser.pass("prune", prune::run);
        optimiser.module.to_string()
    };
    let (before, after) = (text_after(Box::new(prepare)), text_after(Box::new(pass)));
    assert_ne!(before, after);
    let text = format!("{}\n\n---- before ----\n{before}\n---- after ----\n{after}", program.trim());
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn as_lowered(_: &mut Optimiser) {}

fn unmarked(it: &mut Optimiser) {
    it.pass("tail loops", |module| tail_loops::run(module, usize::MAX));
    it.pass("unmark", tail_position::unmark);
}

fn cleaned(it: &mut Optimiser) {
    unmarked(it);
    it.clean();
}

fn split(it: &mut Optimiser) {
    cleaned(it);
    it.split_shapes();
}

/// A pass over each function, and then the cleaning that makes its work legible.
fn local(pass: impl Fn(&mut Function, &Effects)) -> impl FnOnce(&mut Optimiser) {
    |it| {
        it.each_function("the pass", pass);
        it.clean();
    }
}

fn global(pass: impl FnOnce(&mut Module)) -> impl FnOnce(&mut Optimiser) {
    |it| {
        it.pass("the pass", pass);
        it.clean();
    }
}

macro_rules! pass_test {
    ($name:ident, $prepare:expr, $pass:expr, $program:expr) => {
        #[test]
        fn $name() {
            around(stringify!($name), $program, $prepare, $pass);
        }
    };
}

fn only(pass: fn(&mut Function, &Effects) -> bool) -> impl FnOnce(&mut Optimiser) {
    move |it| it.each_function("the pass", |function, effects| _ = pass(function, effects))
}

pass_test!(
    simplify_folds_and_shares,
    unmarked,
    only(simplify::run),
    "
fn main {
  let x = read_int()
  print_int((x + 1 + 2) * (6 / 2) + (x + 3) * 3)
}"
);

pass_test!(
    simplify_forwards_stores_and_proves_checks,
    unmarked,
    only(simplify::run),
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
    unmarked,
    |it| it.each_function("dead code", dead_code::run),
    "
fn main {
  let a = [1, 2]
  let mut _unused = 0
  while read_int() > 0 { _unused = _unused + a[read_int()] }
}"
);

pass_test!(
    jumps_dissolve_blocks,
    unmarked,
    only(|function, _| jumps::run(function)),
    "
fn sign(x: Int) -> Int {
  let size = if x == 0 { return 0 } else { x * x }
  x / size
}
fn main { print_int(sign(read_int())) }"
);

pass_test!(
    thread_a_constructor_into_its_match,
    unmarked,
    local(|function, _| _ = thread::run(function)),
    "
enum Option { None; Some(Int) }
fn main {
  let x = read_int()
  match (if x < 0 { None } else { Some(x) }) { None => print_endline(); Some(y) => print_int(y) }
}"
);

pass_test!(
    straighten_a_loop,
    unmarked,
    only(|function, _| straighten::run(function)),
    "
fn count(i: Int) -> Unit { if i < 9 { count(i + 1) } else { print_int(i) } }
fn main { count(read_int()) }"
);

pass_test!(
    promote_a_local_struct,
    unmarked,
    local(|function, _| _ = promote::run(function)),
    "
struct Total { sum: Int; limit: Int }
fn main {
  let total = Total::{ sum: 0, limit: read_int() }
  while total.sum < total.limit { total.sum = total.sum + read_int() }
  print_int(total.sum)
}"
);

pass_test!(
    select_a_maximum,
    cleaned,
    local(select::run),
    "
fn max(a: Int, b: Int) -> Int { if a < b { b } else { a } }
fn main { print_int(max(read_int(), read_int())) }"
);

pass_test!(
    tail_loops_nest_helpers,
    as_lowered,
    |it| _ = it.pass("loops", |module| tail_loops::run(module, 99)),
    "
fn rows(i: Int) -> Unit {
  fn cells(j: Int) -> Unit { if j == i { rows(i - 1) } else { cells(j + 1) } }
  if i > 0 { cells(0) }
}
fn main { rows(read_int()) }"
);

pass_test!(
    tail_loops_merge_a_cycle,
    as_lowered,
    |it| _ = it.pass("loops", |module| tail_loops::run(module, 99)),
    "
fn even(n: Int) -> Int { if n == 0 { 1 } else { odd(n - 1) } }
fn odd(n: Int) -> Int { if n == 0 { 0 } else { even(n - 1) } }
fn main { print_int(even(read_int()) + odd(read_int())) }"
);

pass_test!(
    tail_position_through_blocks,
    cleaned,
    |it| it.pass("mark", tail_position::mark),
    "
fn show(n: Int) -> Unit { print_int(n) }
fn main { if read_int() > 0 { show(1) } else { show(2) } }"
);

pass_test!(
    inline_fuses_closures,
    cleaned,
    |it| it.inline(),
    "
fn twice(f: (Int) -> Int) -> (Int) -> Int { fn both(x) { f(f(x)) }; both }
fn main {
  let step = read_int()
  fn add(x) { x + step }
  print_int(twice(twice(add))(0))
}"
);

pass_test!(inline_recursion, cleaned, global(inline::into_themselves), "
fn show(n: Int) -> Unit { if n > 9 { show(n / 10); print_char(44); print_int(n % 10); print_int(n % 7); print_int(n % 5); print_int(n % 3); show(n / 100) } }
fn main { show(read_int()) }");

pass_test!(
    specialise_a_recursive_function,
    cleaned,
    global(specialise::run),
    "
fn down(n: Int, visit: (Int) -> Unit) -> Unit { if n > 0 { down(n - 1, visit); visit(n) } }
fn main {
  let scale = read_int()
  fn show(x) { print_int(x * scale) }
  down(read_int(), show)
}"
);

pass_test!(
    accumulate_a_product,
    cleaned,
    |it| it.recursion_to_loops(),
    "
fn factorial(n: Int) -> Int { if n == 0 { 1 } else { n * factorial(n - 1) } }
fn main { print_int(factorial(read_int())) }"
);

pass_test!(
    fill_holes_in_a_list,
    cleaned,
    |it| it.recursion_to_loops(),
    "
enum List { Nil; Cons(Int, List) }
fn down(n: Int) -> List { if n == 0 { Nil } else { Cons(n, down(n - 1)) } }
fn main { match down(read_int()) { Nil => (); Cons(x, _) => print_int(x) } }"
);

pass_test!(
    signatures_lose_what_is_unused,
    cleaned,
    global(signatures::run),
    "
fn walk(n: Int, unused: Double) -> Int { if n > 0 { walk(n - 1, unused); print_int(n) }; n }
fn main { let _ = walk(read_int(), 1.5) }"
);

pass_test!(
    constants_cross_functions,
    split,
    global(constants::run),
    "
let size = 4
let table = Array::make(size, 7)
fn show(i: Int, scale: Int) -> Unit { print_int(table[i] * scale + size) }
fn main { show(read_int(), 2); show(read_int(), 2) }"
);

pass_test!(
    split_shapes_that_never_meet,
    cleaned,
    |it| it.split_shapes(),
    "
fn show(a: Array[Int]) -> Unit { print_int(a[0]) }
let alone = [1]
fn main { show([2]); show([3]); print_int(alone[0]) }"
);

pass_test!(
    merge_shapes_that_look_alike,
    split,
    |it| it.pass("merge", merge_shapes::run),
    "
let first = [[1]]
let second = [[2]]
fn main { print_int(first[0][0] + second[0][0]) }"
);

pass_test!(
    defunctionalise_two_targets,
    split,
    global(defunctionalise::run),
    "
fn main {
  let n = read_int()
  fn add(x) { x + n }
  fn negate(x: Int) -> Int { 0 - x }
  print_int([add, negate][read_int()](1))
}"
);

pass_test!(
    fixed_arrays_become_records,
    cleaned,
    global(fixed_arrays::run),
    "
fn main {
  let pair = Array::make(2, 1)
  while read_int() > 0 { pair[1] = pair[0] + pair[1] }
  print_int(pair[1])
}"
);

pass_test!(
    singletons_become_globals,
    |it| {
        cleaned(it);
        it.pass("main", |module| inline::run(module, Level::Os))
    },
    global(singletons::run),
    "
fn main {
  let mut calls = 0
  fn walk(n: Int) -> Unit { if n > 0 { walk(n - 1); calls = calls + 1 } }
  walk(read_int())
  print_int(calls)
}"
);

pass_test!(
    unread_fields_and_globals,
    cleaned,
    global(unread::run),
    "
struct Item { weight: Int; colour: Double }
let unused = Array::make(1000000, 0)
fn weigh(item: Item) -> Int { item.colour = 0.5; item.weight }
fn main { print_int(weigh(Item::{ weight: read_int(), colour: 1.0 })) }"
);

pass_test!(
    unbox_tuples_and_enums,
    cleaned,
    global(unbox::run),
    "
enum Answer { None; Some((Int, Int)) }
fn divide(a: Int, b: Int) -> Answer { if b <= 0 { None } else { Some((a / b, a % b)) } }
fn main { match divide(read_int(), read_int()) { None => (); Some((q, r)) => print_int(q + r) } }"
);

pass_test!(
    idle_loops_go_unless_endless,
    cleaned,
    local(idle::run),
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
    unroll_a_short_loop,
    cleaned,
    |it| it.unroll(),
    "
fn main {
  let mut i = 6
  while i > 0 { print_int(i); i = i - 2 }
}"
);

pass_test!(
    hoist_what_does_not_change,
    cleaned,
    local(hoist::run),
    "
let scale = read_int()
fn show(a: Array[Int], by: Int) -> Unit { while read_int() > 0 { print_int(a[scale * by] / by) } }
fn main { show([1], 2) }"
);

pass_test!(
    version_a_row_sweep,
    |it| {
        cleaned(it);
        it.each_function("hoist", hoist::run)
    },
    local(|function, effects| version::run(function, effects, true)),
    "
fn clear(m: Array[Array[Int]], i: Int, n: Int) -> Unit {
  let mut j = 0
  while j < n { m[i][j + 1] = 0; j = j + 1 }
}
fn main { clear([[1, 2]], 0, 1) }"
);

pass_test!(
    registers_hold_a_field,
    cleaned,
    |it| {
        it.registers();
        it.clean()
    },
    "
struct Random { state: Int }
fn skip(random: Random, n: Int) -> Unit {
  let mut i = 0
  while i < n { random.state = random.state * 5 + 1; i = i + 1 }
}
fn main { skip(Random::{ state: 1 }, 9) }"
);

pass_test!(
    rotate_a_loop,
    cleaned,
    |it| it.each_function("rotate", |function, _| rotate::run(function)),
    "
fn main {
  let mut n = read_int()
  while n > 0 { print_int(n); n = n - 1 }
}"
);

pass_test!(
    outline_a_loop_entered_once,
    cleaned,
    global(outline::run),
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
    sink_an_allocation,
    cleaned,
    |it| it.each_function("sink", sink::run),
    "
fn pair(x: Int, other: (Int, Int)) -> (Int, Int) {
  let fresh = (x, x * x)
  if x < 0 { other } else { fresh }
}
fn main { let (_, b) = pair(read_int(), (0, 0)); print_int(b) }"
);

pass_test!(
    simplify_shares_a_choice,
    unmarked,
    only(simplify::run),
    "
fn main {
  let x = read_int()
  print_int((if x < 0 { 0 - x } else { x }) + (if x < 0 { 0 - x } else { x }))
}"
);

pass_test!(
    unbuilt_variants_lose_their_code,
    as_lowered,
    |it| it.drop_unreachable(),
    "
enum Number { Small(Int); Large(Double); Missing }
fn double(n: Number) -> Number {
  match n { Small(x) => Small(x * 2); Large(x) => Large(x * 2.0); Missing => Missing }
}
fn main { let _ = double(Small(read_int())) }"
);

#[test]
fn split_leaves_only_small_functions() {
    let steps: String = (0..6000).map(|step| format!("let x = x * 31 + {step}\n")).collect();
    let mut module = lowered(&format!("fn main {{ let x = read_int()\n{steps}print_int(x) }}"));
    let size = module.size();
    run(&mut module, Target::WasmGc, Level::O0);
    assert!(module.size() >= size);
    assert!(module.functions.values().all(|function| function.body.size() <= 1100));
}

#[test]
fn split_starts_sooner_where_many_globals_are_written() {
    let globals: String = (0..1500).map(|number| format!("let g{number} = [{number}]\n")).collect();
    let mut module = lowered(&format!("{globals}fn main {{ print_int(g0[0]) }}"));
    assert!((3000..8000).contains(&module.size()));
    run(&mut module, Target::WasmGc, Level::O0);
    assert!(module.functions.values().all(|function| function.body.size() <= 1100));
}

#[test]
fn recursion_through_a_closure_stays_small() {
    let mut module = lowered(
        "fn fix(step: ((Int) -> Int, Int) -> Int) -> (Int) -> Int { fn again(n) { step(again, n) }; again }
         fn count(go: (Int) -> Int, n: Int) -> Int { if n < 2 { n } else { go(n - 1) - go(n - 2) } }
         fn main { print_int(fix(count)(read_int())) }",
    );
    run(&mut module, Target::WasmGc, Level::O2);
    assert!(module.size() < 500, "{}", module.size());
}

pass_test!(
    unroll_a_triangle,
    cleaned,
    |it| it.unroll(),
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
    nest_rows_and_columns,
    cleaned,
    |it| it.find_nests(),
    "
fn go(i: Int, j: Int, n: Int) -> Unit {
  if i < n { if j < n { print_int(i * n + j); go(i, j + 1, n) } else { go(i + 1, 0, n) } }
}
fn main { go(0, 0, read_int()) }"
);

pass_test!(
    peel_the_first_round,
    cleaned,
    local(|function, _| peel::run(function)),
    "
fn show(a: Array[Int], n: Int) -> Unit { if n > 0 { print_int(a[n]); show(a, n - 1) } }
fn main { show([1, 2, 3], read_int()) }"
);

pass_test!(
    immediates_leave_the_heap,
    as_lowered,
    |it| it.pass("immediates", immediates::run),
    "
enum Tree { Leaf(Int); Node(Tree, Tree) }
fn first(tree: Tree) -> Int { match tree { Leaf(n) => n; Node(left, _) => first(left) } }
fn main { print_int(first(Node(Leaf(read_int()), Leaf(2)))) }"
);

pass_test!(
    columns_for_an_array_of_pairs,
    split,
    global(|module| {
        columns::run(module);
        unbox::run(module);
    }),
    "
fn main {
  let a = Array::make(read_int(), (0, 0.5))
  a[read_int()] = (1, 1.5)
  let (i, d) = a[1]
  print_int(i + int_of_float(d))
}"
);

pass_test!(
    select_shares_what_both_sides_compute,
    cleaned,
    local(select::run),
    "
fn steps(n: Int, k: Int) -> Int {
  if n <= 1 { k } else if n / 2 * 2 == n { steps(n / 2, k + 1) } else { steps(3 * n + 1, k + 1) }
}
fn main { print_int(steps(read_int(), 0)) }"
);

pass_test!(
    pool_globals_makes_an_array_for_each_type,
    as_lowered,
    |it| it.pass("the pass", |module| pool_globals::run(module, 1)),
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
    cleaned,
    |it| it.pass("the pass", stale_locals::run),
    "
enum Link { End; To(Node) }
struct Node { next: Link }
fn grow(queue: Array[Node]) -> Unit {
  while read_int() > 0 { let node = Node::{ next: End }; queue[0].next = To(node); queue[0] = node }
}
fn main { let queue = [Node::{ next: End }]; grow(queue); print_int(0) }"
);
