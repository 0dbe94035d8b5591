//! `--emit ast`, on a program with every kind of node.

use mbt2wasm::{Emit, Options, Source};

const PROGRAM: &str = "\
struct Box[T] { mut value: T }
enum Shape { Dot; Line(Double, (Int, Bool)) }
let limit: Int = -3

fn[T] apply(f: (T) -> Unit, box: Box[T]) -> Unit { f(box.value) }

fn main {
  let mut i = 1 + 2 * 3 - 4
  let (a, _) = ([1.5], ())
  while !(i < limit) { i = i - 1 }
  if true { return } else if false { a[0] = 2. } else { { apply(print_int, Box::{ value: i }) } }
  match Shape::Dot { Line(_, (-1, true)) => (); other => () }
}
";

#[test]
fn outline() {
    let mut options = Options::default();
    options.emit = Some(Emit::Ast);
    let output = mbt2wasm::compile(&Source::new("test.mbt", PROGRAM), &options).unwrap();
    insta::assert_snapshot!(String::from_utf8(output.bytes).unwrap());
}
