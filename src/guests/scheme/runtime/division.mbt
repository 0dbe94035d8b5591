// `quotient`, `remainder` and `modulo`, which take integers, exact or not. An operator is the first
// letter of its name.

fn is_integer(number : Value) -> Bool {
  match number {
    Nothing => false
    Large(a) => is_one(a.below)
    Float(x) => is_finite(x) && floor(x) == x
    _ => true
  }
}

fn toward_zero(x : Double) -> Double {
  if x < 0.0 { -floor(-x) } else { floor(x) }
}

// It gives `Unset` if a number is no integer, and `Nothing` if the divisor is zero.
#cold
fn divide_integers(operator : Int, a : Value, b : Value) -> Value {
  if !is_integer(a) || !is_integer(b) {
    return Unset
  } else if match b { Float(y) => y == 0.0; _ => is_exactly(b, 0) } {
    return Nothing
  } else if is_exactly(a, 0) || (operator != 'q' && (is_exactly(b, 1) || is_exactly(b, -1))) {
    return Integer(0)
  }
  match (a, b) {
    (Float(_), _) => Float(divide_inexactly(operator, a, b))
    (_, Float(_)) => Float(divide_inexactly(operator, a, b))
    (Large(_), _) => exact(divide_exactly(operator, rational(a), rational(b)))
    (_, Large(_)) => exact(divide_exactly(operator, rational(a), rational(b)))
    _ => {
      // Below 2^52, rounding never carries a quotient across an integer.
      let (x, y) = (short(a), short(b))
      let quotient = if operator == 'm' { floor(x / y) } else { toward_zero(x / y) }
      narrowed(if operator == 'q' { quotient } else { x - quotient * y })
    }
  }
}

fn divide_inexactly(operator : Int, a : Value, b : Value) -> Double {
  let (x, y) = (inexact(a), inexact(b))
  if operator == 'q' {
    toward_zero(x / y)
  } else {
    let remainder = x % y
    if remainder == 0.0 { 0.0 } else if operator == 'm' && sign_of(remainder) != sign_of(y) { remainder + y } else { remainder }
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
  match divide_integers(operator, a, b) {
    Unset => fail("`quotient`, `remainder` and `modulo` need integers")
    Nothing => fail("division by zero")
    result => result
  }
}

#inline
fn number_quotient(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => if y > 0 { return Integer(x / y) }
    _ => ()
  }
  other_division('q', a, b)
}

#inline
fn number_remainder(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => if y > 0 { return Integer(x % y) }
    _ => ()
  }
  other_division('r', a, b)
}

#inline
fn number_modulo(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => if y > 0 { return Integer(if x % y < 0 { x % y + y } else { x % y }) }
    _ => ()
  }
  other_division('m', a, b)
}
