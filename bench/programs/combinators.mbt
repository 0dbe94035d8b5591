// Parser combinators made of closures, which parse and evaluate a long random arithmetic expression.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

enum Parsed {
  Failed;
  // The value, and the position after it.
  Done(Int, Int);
}

let text: Array[Int] = Array::make(1000000, 0);

fn satisfy(accept: (Int) -> Bool) -> (Int) -> Parsed {
  fn parse(at: Int) -> Parsed { if accept(text[at]) { Done(text[at], at + 1) } else { Failed } }
  parse
}

fn symbol(code: Int) -> (Int) -> Parsed {
  fn is_code(c: Int) -> Bool { c == code }
  satisfy(is_code)
}

fn map(parser: (Int) -> Parsed, f: (Int) -> Int) -> (Int) -> Parsed {
  fn parse(at: Int) -> Parsed {
    match parser(at) {
      Done(value, next) => Done(f(value), next);
      Failed => Failed;
    }
  }
  parse
}

fn either(first: (Int) -> Parsed, second: (Int) -> Parsed) -> (Int) -> Parsed {
  fn parse(at: Int) -> Parsed {
    match first(at) {
      Failed => second(at);
      done => done;
    }
  }
  parse
}

fn both(first: (Int) -> Parsed, second: (Int) -> Parsed, join: (Int, Int) -> Int) -> (Int) -> Parsed {
  fn parse(at: Int) -> Parsed {
    match first(at) {
      Failed => Failed;
      Done(a, middle) => match second(middle) {
        Failed => Failed;
        Done(b, next) => Done(join(a, b), next);
      };
    }
  }
  parse
}

// One `head`, then any number of `tail`, folded from the left.
fn chain(head: (Int) -> Parsed, tail: (Int) -> Parsed, join: (Int, Int) -> Int) -> (Int) -> Parsed {
  fn more(value: Int, at: Int) -> Parsed {
    match tail(at) {
      Done(item, next) => more(join(value, item), next);
      Failed => Done(value, at);
    }
  }
  fn parse(at: Int) -> Parsed {
    match head(at) {
      Done(value, next) => more(value, next);
      Failed => Failed;
    }
  }
  parse
}

fn expression_parser() -> (Int) -> Parsed {
  fn left(a: Int, _b: Int) -> Int { a }
  fn right(_a: Int, b: Int) -> Int { b }
  fn plus(a: Int, b: Int) -> Int { a + b }
  fn times(a: Int, b: Int) -> Int { a * b }
  fn negate(a: Int) -> Int { -a }
  fn is_digit(c: Int) -> Bool { 48 <= c && c <= 57 }
  fn digit_value(c: Int) -> Int { c - 48 }
  fn append_digit(n: Int, digit: Int) -> Int { n * 10 + digit }
  let digit = map(satisfy(is_digit), digit_value);
  let mut sum = digit;
  fn nested(at: Int) -> Parsed { sum(at) }
  let group = both(symbol(40), both(nested, symbol(41), left), right);
  let atom = either(chain(digit, digit, append_digit), group);
  let product = chain(atom, both(symbol(42), atom, right), times);
  let addend = either(both(symbol(43), product, right), map(both(symbol(45), product, right), negate));
  sum = chain(product, addend, plus);
  sum
}

// Writes an expression at `at`, and returns the position after it.
fn write(at: Int, depth: Int) -> Int {
  if depth == 0 {
    text[at] = 49 + random(9);
    text[at + 1] = 48 + random(10);
    return at + 1 + random(2);
  }
  text[at] = 40;
  let middle = write(at + 1, depth - 1);
  text[middle] = [42, 43, 45][random(3)];
  let end = write(middle + 1, depth - 1);
  text[end] = 41;
  end + 1
}

fn main {
  let depth = read_int();
  let mut rounds = read_int();
  let parse = expression_parser();
  let end = write(0, depth);
  let mut check = 0;
  while rounds > 0 {
    text[depth] = 49 + rounds % 9;
    check = match parse(0) {
      Done(value, next) => check * 31 + value + (end - next);
      Failed => -1;
    };
    rounds = rounds - 1;
  }
  print_int(check);
}
