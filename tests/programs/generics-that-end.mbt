// Generics may swap their parameters or start again from a fixed type, for that ends.
fn show(n: Int) -> Unit { print_int(n); print_char(32) }

enum Zigzag[A, B] { End; Step(A, Zigzag[B, A]) }
struct Tagged[T] { value: T; tags: Array[Tagged[Int]] }

fn[A, B] total(path: Zigzag[A, B], first: (A) -> Int, second: (B) -> Int) -> Int {
  match path { End => 0; Step(head, rest) => first(head) + total(rest, second, first) }
}
fn[T] depth(value: T, n: Int) -> Int {
  fn keep() -> T { value }
  let _ = keep();
  if n == 0 { 0 } else { 1 + depth((n, 0.5), n - 1) }
}
fn[T] nothing() -> Array[T] { [] }

fn main {
  fn same(n: Int) -> Int { n }
  show(total(Step(1, Step(20.5, Step(300, End))), same, int_of_float));
  show(depth((), 4));
  show(Tagged::{ value: true, tags: [Tagged::{ value: 7, tags: nothing() }] }.tags[0].value);
  let _never_settled = nothing();
}
