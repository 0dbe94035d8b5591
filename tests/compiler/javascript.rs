//! The text of `--target js`, unoptimised so that it shows the back end alone.

use mbt2wasm::{Level, Options, Source, Target};

fn emit(program: &str, strip: bool) -> String {
    let mut options = Options::default();
    (options.target, options.level, options.strip) = (Target::Js, Level::O0, strip);
    String::from_utf8(mbt2wasm::compile(&Source::new("test.mbt", program), &options).unwrap().bytes).unwrap()
}

fn code(program: &str) -> String {
    emit(program, false).split("\nexport const debugInfo").next().unwrap().into()
}

#[test]
fn control() {
    let code = code(
        "fn gcd(a: Int, b: Int) -> Int { if b == 0 { a } else { gcd(b, a % b) } }
fn total(numbers: Array[Int], count: Int) -> Int {
  let mut sum = 0;
  let mut i = 0;
  while i < count {
    if i == 3 { print_int(i) } else if i > 5 && sum > 0 { print_endline() } else { sum = sum + numbers[i] };
    i = i + 1
  }
  sum
}
fn main { print_int(gcd(total([1, 2, 3], 3), 4)) }",
    );
    insta::assert_snapshot!(code);
}

#[test]
fn data() {
    let code = code(
        "struct Point { x: Double; y: Double }
enum List { Nil; Cons(Int, List) }
enum Shape { Empty; Dot(Point); Line(Point, Point) }
fn length(list: List) -> Int { match list { Nil => 0; Cons(_, rest) => length(rest) + 1; } }
fn left(shape: Shape) -> Double { match shape { Empty => -1.0; Dot(p) => p.x; Line(p, _) => p.x; } }
fn main {
  let n = length(Cons(1, Nil));
  fn shifted(x: Double) -> Double { x + float_of_int(n) };
  let pair = (shifted, left(Dot(Point::{ x: 0.5, y: 2.0 })) + left(Empty));
  let (f, x) = pair;
  print_int(int_of_float(f(x)))
}",
    );
    insta::assert_snapshot!(code);
}

#[test]
fn strip_leaves_no_names_or_places() {
    let program = "fn secret(n: Int) -> Int { 1 / n } fn main { print_int(secret(read_int())) }";
    let words = ["secret", "test.mbt", "zero\", 1, 30"];
    for strip in [false, true] {
        assert_eq!(words.map(|word| emit(program, strip).contains(word)), [!strip; 3]);
    }
}
