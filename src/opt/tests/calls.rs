//! The passes that work across calls.

use super::*;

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
