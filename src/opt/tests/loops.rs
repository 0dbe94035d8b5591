//! The passes over loops.

use super::*;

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
