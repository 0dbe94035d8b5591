//! The passes that change how objects are stored.

use super::*;
use crate::opt::heap::pool_globals;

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
    pool_globals_makes_an_array_for_each_type,
    AS_LOWERED,
    [Pass { run: |module, _| pool_globals::pool(module, 1), ..POOL_GLOBALS }],
    "
let first = [1]
let number = read_int()
let second = [2]
let other = [3.0]
let third = [4]
fn sum() -> Int { first[0] + number + second[0] + truncate(other[0]) + third[0] }
fn main { print_int(sum()) }"
);
