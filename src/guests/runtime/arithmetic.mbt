// Arithmetic and order on 32-bit integers that wrap, and floats. Each operator does two integers
// in place, and calls out for anything else. The guest supplies `cannot_order`.

// An operator on two numbers, as floats.
#cold
fn on_floats(operator : Int, a : Value, b : Value) -> Value {
  fn apply(x, y) {
    match operator {
      '+' => x + y
      '-' => x - y
      '*' => x * y
      '/' => x / y
      _ => float_remainder(x, y)
    }
  }
  match (a, b) {
    (Float(x), Float(y)) => Float(apply(x, y))
    (Float(x), Integer(y)) => Float(apply(x, float_of_int(y)))
    (Integer(x), Float(y)) => Float(apply(float_of_int(x), y))
    _ => Unset
  }
}

// Long division in binary, whose every step is exact. The result has the sign of `x`.
fn float_remainder(x : Double, y : Double) -> Double {
  if !is_finite(x) || y == 0.0 || y != y {
    return 0.0 / 0.0
  }
  let mut rest = abs_float(x)
  let mut step = abs_float(y)
  while step * 2.0 <= rest {
    step = step * 2.0
  }
  while rest >= abs_float(y) {
    if rest >= step {
      rest = rest - step
    }
    step = step / 2.0
  }
  if is_negative(x) { -rest } else { rest }
}

#inline
fn subtract(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => Integer(x - y)
    _ => match on_floats('-', a, b) { Unset => fail("`-` needs two numbers"); result => result }
  }
}

#inline
fn multiply(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => Integer(x * y)
    _ => match on_floats('*', a, b) { Unset => fail("`*` needs two numbers"); result => result }
  }
}

#inline
fn divide(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => Integer(if y == -1 { -x } else { x / y })
    _ => match on_floats('/', a, b) { Unset => fail("`/` needs two numbers"); result => result }
  }
}

#inline
fn remainder(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => Integer(x % y)
    _ => match on_floats('%', a, b) { Unset => fail("`%` needs two numbers"); result => result }
  }
}

#inline
fn negate(a : Value) -> Value {
  match a {
    Integer(x) => Integer(-x)
    Float(x) => Float(-x)
    _ => fail("`-` needs a number")
  }
}

enum Order {
  Below
  Level
  Above
  // One side is NaN.
  Unordered
  Incomparable
}

#cold
fn order(a : Value, b : Value) -> Order {
  fn of(x : Double, y : Double) {
    if x < y { Below } else if x > y { Above } else if x == y { Level } else { Unordered }
  }
  match (a, b) {
    (Float(x), Float(y)) => of(x, y)
    (Float(x), Integer(y)) => of(x, float_of_int(y))
    (Integer(x), Float(y)) => of(float_of_int(x), y)
    (Integer(x), Integer(y)) => of(float_of_int(x), float_of_int(y))
    (Character(x), Character(y)) => of(float_of_int(x), float_of_int(y))
    _ => Incomparable
  }
}

#inline
fn less(a : Value, b : Value) -> Bool {
  match (a, b) {
    (Integer(x), Integer(y)) => x < y
    _ => match order(a, b) { Below => true; Incomparable => cannot_order(); _ => false }
  }
}

#inline
fn less_or_equal(a : Value, b : Value) -> Bool {
  match (a, b) {
    (Integer(x), Integer(y)) => x <= y
    _ => match order(a, b) { Below => true; Level => true; Incomparable => cannot_order(); _ => false }
  }
}

#inline
fn greater(a : Value, b : Value) -> Bool {
  less(b, a)
}

#inline
fn greater_or_equal(a : Value, b : Value) -> Bool {
  less_or_equal(b, a)
}

#cold
fn write_float(x : Double) -> Unit {
  if x != x {
    write_text("NaN")
  } else if is_negative(x) {
    write_character('-')
    write_float(-x)
  } else if !is_finite(x) {
    write_text("Infinity")
  } else if x == 0.0 {
    write_text("0.0")
  } else {
    let (digits, point) = shortest_digits(x)
    write_positional(digits, point)
  }
}
