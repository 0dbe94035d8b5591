// `quotient`, `remainder` and `modulo`, which take integers, exact or not.

fn is_integer(number : Value) -> Bool {
  match number {
    Small(_) => true
    Large(a) => is_one(a.below)
    Float(x) => is_finite(x) && floor(x) == x
    _ => false
  }
}

fn is_zero(number : Value) -> Bool {
  match number { Small(x) => x == 0.0; Float(x) => x == 0.0; _ => false }
}

#inline
fn toward_zero(x : Double) -> Double {
  if x < 0.0 { -floor(-x) } else { floor(x) }
}

// The operator is the first letter of its name.
fn divide_integers(operator : Int, a : Value, b : Value) -> Value {
  if is_exactly(a, 0.0) || (operator != 'q' && (is_exactly(b, 1.0) || is_exactly(b, -1.0))) {
    return Small(0.0)
  }
  if !is_float(a) && !is_float(b) {
    return exact(divide_exactly(operator, rational(a), rational(b)))
  }
  let (x, y) = (inexact(a), inexact(b))
  if !is_finite(x) || !is_finite(y) {
    Float(rational_to_double(divide_exactly(operator, rational(a), rational(b))))
  } else if operator == 'q' {
    Float(toward_zero(x / y))
  } else {
    let remainder = x % y + 0.0
    Float(if operator == 'm' && sign_of(remainder) == -sign_of(y) { remainder + y } else { remainder })
  }
}

fn divide_exactly(operator : Int, a : Rational, b : Rational) -> Rational {
  let (quotient, remainder) = natural_divide(a.above, b.above)
  let remainder = whole(a.sign, remainder)
  if operator == 'q' {
    whole(a.sign * b.sign, quotient)
  } else if operator == 'm' && remainder.sign == -b.sign {
    rational_add(remainder, 1, b)
  } else {
    remainder
  }
}

#inline
fn other_division(operator : Int, a : Value, b : Value) -> Value {
  if !is_integer(a) || !is_integer(b) {
    fail("`quotient`, `remainder` and `modulo` need integers")
  } else if is_zero(b) {
    fail("division by zero")
  } else {
    divide_integers(operator, a, b)
  }
}

#inline
fn number_quotient(a : Value, b : Value) -> Value {
  match (a, b) {
    (Small(x), Small(y)) => if y == 0.0 { fail("division by zero") } else { Small(toward_zero(x / y) + 0.0) }
    _ => other_division('q', a, b)
  }
}

#inline
fn number_remainder(a : Value, b : Value) -> Value {
  match (a, b) {
    (Small(x), Small(y)) => if y == 0.0 { fail("division by zero") } else { Small(x - toward_zero(x / y) * y) }
    _ => other_division('r', a, b)
  }
}

#inline
fn number_modulo(a : Value, b : Value) -> Value {
  match (a, b) {
    (Small(x), Small(y)) => if y == 0.0 { fail("division by zero") } else { Small(x - floor(x / y) * y) }
    _ => other_division('m', a, b)
  }
}
