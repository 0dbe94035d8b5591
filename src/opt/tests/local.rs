//! The passes that tidy one function.

use super::*;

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
    if_conversion_shares_what_both_sides_compute,
    CLEANED,
    [IF_CONVERSION, CLEAN],
    "
fn steps(n: Int, k: Int) -> Int {
  if n <= 1 { k } else if n / 2 * 2 == n { steps(n / 2, k + 1) } else { steps(3 * n + 1, k + 1) }
}
fn main { print_int(steps(read_int(), 0)) }"
);
