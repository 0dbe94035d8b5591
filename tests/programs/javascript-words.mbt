// Names that mean something to JavaScript, or to the code that we write in it, are ordinary here.
struct Object { __proto__: Int; constructor: Int; length: Int; tag: Double }
enum Error { Math; Infinity(Int); NaN; Int32Array(Int, Int) }

let __proto__ = [read_int(), 2];
let globals = Object::{ __proto__: 3, constructor: 4, length: 5, tag: 6.5 };

fn class(this: Int) -> Int { if this <= 0 { 1 } else { class(this - 1) * 2 % 1000 } }
fn undefined(n: Int) -> Int { if n <= 0 { 2 } else { undefined(n - 1) % 5 + 1 } }
fn v0(n: Int) -> Int { if n <= 0 { 3 } else { v0(n - 1) % 5 + 1 } }
fn failure(n: Int) -> Int { if n <= 0 { 4 } else { 100 / failure(n - 1) } }
fn minimbt_print_int(n: Int) -> Int { if n <= 0 { 5 } else { minimbt_print_int(n - 1) % 5 + 1 } }

fn eval(arguments: Error) -> Int {
  match arguments {
    Math => 1;
    Infinity(null) => null;
    NaN => 3;
    Int32Array(new, await) => new * await;
  }
}

fn main {
  let n = __proto__[0];
  println(class(n) + undefined(n) + v0(n) + failure(n) + minimbt_print_int(n));
  globals.__proto__ = globals.__proto__ + n;
  println(globals.__proto__ + globals.constructor + globals.length + int_of_float(globals.tag));
  let errors = [Math, Infinity(2), NaN, Int32Array(n, 7)];
  println(eval(errors[n - 3]) + eval(errors[n - 2]) + eval(errors[n - 1]) + eval(errors[n]))
}
