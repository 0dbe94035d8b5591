//! One run reports every error of a file, and none that only follows from another.

use mbt2wasm::{Options, Source};

/// Each line that ends in `//!` has one error, and no other line has any.
#[track_caller]
fn assert_marked(text: &str) {
    let source = Source::new("test.mbt", text);
    let errors = mbt2wasm::check(&source, &Options::default()).expect_err("the source is wrong");
    let line_of = |json| serde_json::from_str::<serde_json::Value>(json).unwrap()["line"].as_u64().unwrap();
    let json = errors.to_json(&source);
    let found: Vec<_> = json.lines().map(line_of).collect();
    let marked = (1..).zip(text.lines()).filter(|(_, line)| line.ends_with("//!"));
    assert_eq!(
        found,
        marked.map(|(number, _)| number).collect::<Vec<_>>(),
        "{}",
        errors.render(&source, false)
    );
}

#[test]
fn a_broken_body_keeps_its_signature() {
    assert_marked(
        "
fn half(n: Int) -> Int {
  n / //!
}
let limit: Double = (1.0 + ; //!
fn main {
  println(half(4))
  println(half(4.0)) //!
  println(limit) //!
  println(n) //!
}",
    );
}

#[test]
fn a_broken_statement_does_not_hide_the_others() {
    assert_marked(
        "
struct P { x: Int }
fn last(n: Int) -> Int {
  let y: Int = true //!
  var count = 1 //!
  count += n //!
  let z = 3 +* 4 //!
  let p = P::{
    x 1 //!
  }
  println((1 + 2) //!
  let w = match z + count + p.x {
    0 -> 1 //!
    1 => 2.0
    _ => {
      println(1 2) //!
      if y > 0 { println(,) } //!
      else { println(y) }
      3.0
    }
  }
  for i in 0..<n { //!
    println(i)
  }
  println(1.5) //!
  let sum = 1 + //!
  let other = sum
  n + //!
}",
    );
}

#[test]
fn what_a_broken_item_may_define_is_not_unknown() {
    assert_marked(
        "
fn area(w Int) -> Int { w } //!
fn sqrt(n: ) -> Int { n } //!
struct Point { x Int; y: Int } //!
struct Size { x: Double }
enum Shape { Dot; Line(Point Point) } //!
pub fn helper() -> Int { 1 } //!
let a = ; let b = 2 //!
fn left(p) { p } //!
fn main {
  println(area(1, 2) + sqrt(4) + helper() + a + b)
  let p: Point = Point::{ x: 1, y: 2 }
  fn first(q) { q.x + 1 }
  match (Dot, Line(p, p)) { (Dot, Dot) => (); (Line(from, _), _) => println(first(from)) }
  println(missing) //!
}",
    );
}

#[test]
fn a_lost_brace_is_one_error() {
    assert_marked("fn f(a: Int) -> Int {\nlet b = a\nb //!\nfn main {\n  println(f(true)) //!\n}");
    assert_marked("fn f(a: Int) -> Unit { }\nlet b = a\nlet c = b } //!\nfn main { f(1) }");
}

#[test]
fn a_wrong_expression_does_not_hide_its_neighbours() {
    assert_marked(
        "
struct P { x: Int; y: Int }
fn add(a: Int, b: Int) -> Int { a + b }
fn main {
  println(add(
    true, //!
    2.0, //!
  ))
  nothing( //!
    nowhere, //!
  )
  if 1 { //!
    println(2147483648) //!
    println(1.5) //!
  }
  let p = P::{
    z: 1, //!
    y: false, //!
  }
  match p.x {
    0 => println(()) //!
    1.5 => () //!
    _ => println(true) //!
  }
}",
    );
}

#[test]
fn a_type_that_comes_from_an_error_causes_no_other() {
    assert_marked(
        "
enum A { Same; Other(Int) }
enum B { Same }
fn[T] pick(a: T, b: T) -> T { a }
fn sign(n: Int) {
  if n < 0 { return -1 } //!
  if n > 0 { return 1 }
}
fn main {
  let sum = 1 + 2.0 + 3.0 //!
  let list = [1.0, 2, 3] //!
  let either = if true { 1 } else if false { 2.0 } else { 3.0 } //!
  let picked = pick(1, 2.0) //!
  let _ = sqrt(sum) + sqrt(either) + sqrt(picked) + float_of_int(list[0])
  match 1 { Other(n) => println(n); Other(_) => () } //!
  nothing(Same, [], (Same, 1)) //!
  fn twice(x) { x + x + nowhere } //!
  println(nowhere + sign(nowhere) + sign(1))
  total = 1 //!
  total = total + 1
  let _ = (twice(1), twice(1.0))
  let Other(m) = Other(1) //!
  println(m)
}",
    );
}

#[test]
fn later_checks_run_beside_earlier_errors() {
    assert_marked(
        "
let a: Int = b //!
let b: Int = true //!
fn[T] grow(x: T) -> Unit { grow((x, x)) } //!
fn broken() -> Unit { ( } //!
enum A { Same }
enum B { Same }
fn main { let _ = Same } //!",
    );
}

#[test]
fn the_expected_type_reaches_the_smallest_wrong_part() {
    assert_marked(
        "
enum Option[T] { None; Some(T) }
struct Box[T] { item: T }
fn[T] id(x: T) -> T { x }
let tuple: (Int, Bool) = (1,
  2) //!
let call: Int = id(
  2.0) //!
let variant: Option[Int] = Some(
  true) //!
let record: Box[Int] = Box::{
  item: true } //!
let array: Array[Double] = Array::make(1,
  0) //!",
    );
}

#[test]
fn a_failed_check_still_gives_the_types_that_it_found() {
    let text = "fn f(n: Int) -> Int { n + }\nfn main {\n  let a = f(1)\n  let b = nowhere\n  let c = (a, [2.0], b)\n}";
    assert_eq!(
        mbt2wasm::types_found(&Source::new("test.mbt", text), &Options::default()),
        "fn f(n: Int) -> Int\nfn main() -> Unit\n  let a: Int\n  let b: _\n  let c: (Int, Array[Double], _)\n"
    );
}

#[test]
fn checking_refuses_what_no_target_could_hold() {
    let list = |item: fn(usize) -> String, count| (0..count).map(item).collect::<Vec<_>>().join(", ");
    let params = list(|number| format!("_p{number}: Int"), 901);
    let function =
        format!("fn f({params}) -> Unit {{ }} //!\nfn main {{ f({}) }}", list(|_| "0".into(), 901));
    assert_marked(&function);
    assert_marked(&format!("#inline {function}"));
    assert_marked(&format!("let t = ({}) //!", list(|_| "0".into(), 9_001)));
}
