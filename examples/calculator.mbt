// A calculator for whole numbers. Type a line such as 2 * (3 + 4) - 5, and Ctrl-D to stop.
// Divide by zero to see what a run-time error looks like.

enum Expr {
  Number(Int);
  Negate(Expr);
  Apply((Int, Int) -> Int, Expr, Expr);
}

fn add(a: Int, b: Int) -> Int { a + b }
fn subtract(a: Int, b: Int) -> Int { a - b }
fn multiply(a: Int, b: Int) -> Int { a * b }
fn divide(a: Int, b: Int) -> Int { a / b }

fn evaluate(expr: Expr) -> Int {
  match expr {
    Number(value) => value;
    Negate(operand) => -evaluate(operand);
    Apply(operator, left, right) => operator(evaluate(left), evaluate(right));
  }
}

// The parser looks at one character at a time.
struct Reader {
  next: Int;
}

let reader: Reader = Reader::{ next: 0 };

fn advance() -> Unit {
  reader.next = read_char();
  if reader.next == 32 { advance() }
}

// Steps over `character`, if it is next.
fn accept(character: Int) -> Bool {
  let found = reader.next == character;
  if found { advance() }
  found
}

fn digits(value: Int) -> Int {
  let digit = reader.next - 48; // "0"
  if digit < 0 || digit > 9 { return value; }
  advance();
  digits(value * 10 + digit)
}

fn factor() -> Expr {
  if accept(45) { return Negate(factor()); } // "-"
  if !accept(40) { return Number(digits(0)); } // "("
  let inner = sum(product(factor()));
  let _ = accept(41); // ")"
  inner
}

fn product(left: Expr) -> Expr {
  if accept(42) { product(Apply(multiply, left, factor())) } // "*"
  else if accept(47) { product(Apply(divide, left, factor())) } // "/"
  else { left }
}

fn sum(left: Expr) -> Expr {
  if accept(43) { sum(Apply(add, left, product(factor()))) } // "+"
  else if accept(45) { sum(Apply(subtract, left, product(factor()))) } // "-"
  else { left }
}

fn main {
  advance();
  while reader.next != -1 {
    let value = evaluate(sum(product(factor())));
    print_char(61); // "="
    print_char(32);
    println(value);
    while reader.next != 10 && reader.next != -1 { advance() }
    advance();
  }
}
