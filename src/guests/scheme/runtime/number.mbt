// Racket's numbers. An exact integer below 2^52 in size is `Small`, and is held in a double, where
// arithmetic on it is exact. Every other exact number is `Large`. Each operator does two small
// integers in place, and calls out for anything else.

#inline
fn small(x : Double) -> Value {
  Small(x)
}

#inline
fn is_small(x : Double) -> Bool {
  abs_float(x) < 4503599627370496.0
}

fn exact(a : Rational) -> Value {
  if is_one(a.below) && length(a.above) <= 4 && is_small(natural_to_double(a.above)) {
    Small(float_of_int(a.sign) * natural_to_double(a.above))
  } else {
    Large(a)
  }
}

// Decimal digits, perhaps after a minus.
fn integer_of_digits(text : Array[Int]) -> Value {
  let start = if text[0] == '-' { 1 } else { 0 }
  let limbs = Array::make(length(text) / 4 + 1, 0)
  let mut i = start
  while i < length(text) {
    let position = (length(text) - 1 - i) / 4
    limbs[position] = limbs[position] * 10 + text[i] - '0'
    i = i + 1
  }
  exact(whole(1 - 2 * start, trimmed(limbs)))
}

// The exact value of a finite number.
fn rational(number : Value) -> Rational {
  match number {
    Small(x) => whole(sign_of(x), natural_of_double(abs_float(x)))
    Large(a) => a
    _ => rational_of_double(inexact(number))
  }
}

fn inexact(number : Value) -> Double {
  match number {
    Small(x) => x
    Large(a) => rational_to_double(a)
    Float(x) => x
    _ => 0.0
  }
}

fn is_float(number : Value) -> Bool {
  match number { Float(_) => true; _ => false }
}

fn is_exactly(number : Value, x : Double) -> Bool {
  match number { Small(y) => x == y; _ => false }
}

// Whether a number is exact, with a part that a double may not hold.
fn is_huge(number : Value) -> Bool {
  match number {
    Large(a) => max(digit_count(a.above), digit_count(a.below)) > 307
    _ => false
  }
}

fn on_rationals(operator : Int, a : Rational, b : Rational) -> Rational {
  match operator {
    '+' => rational_add(a, 1, b)
    '-' => rational_add(a, -1, b)
    '*' => rational_multiply(a, b)
    _ => rational_divide(a, b)
  }
}

fn on_doubles(operator : Int, x : Double, y : Double) -> Value {
  Float(match operator { '+' => x + y; '-' => x - y; '*' => x * y; _ => x / y })
}

// Any two numbers, of which a divisor is not exactly zero.
fn arithmetic(operator : Int, a : Value, b : Value) -> Value {
  if !is_float(a) && !is_float(b) {
    return exact(on_rationals(operator, rational(a), rational(b)))
  }
  let adds = operator == '+' || operator == '-'
  if is_exactly(a, 0.0) {
    if operator == '+' { b } else if operator == '-' { Float(-inexact(b)) } else { a }
  } else if is_exactly(b, 0.0) {
    if adds { a } else { b }
  } else if is_huge(a) || is_huge(b) {
    // Rounding first could overflow, so round last. Beside infinity or zero only the sign counts.
    let x = inexact(if is_float(a) { a } else { b })
    fn sign(number) { if is_float(number) { x } else { float_of_int(rational(number).sign) } }
    if is_finite(x) && (adds || x != 0.0) {
      Float(rational_to_double(on_rationals(operator, rational(a), rational(b))))
    } else {
      on_doubles(operator, sign(a), sign(b))
    }
  } else {
    on_doubles(operator, inexact(a), inexact(b))
  }
}

#inline
fn other_arithmetic(operator : Int, a : Value, b : Value) -> Value {
  match (a, b) {
    (Float(x), Float(y)) => on_doubles(operator, x, y)
    _ => if lacks_value(a, b) { no_value() } else { arithmetic(operator, a, b) }
  }
}

#inline
fn number_add(a : Value, b : Value) -> Value {
  match (a, b) {
    (Small(x), Small(y)) => if is_small(x + y) { Small(x + y) } else { arithmetic('+', a, b) }
    _ => other_arithmetic('+', a, b)
  }
}

#inline
fn number_subtract(a : Value, b : Value) -> Value {
  match (a, b) {
    (Small(x), Small(y)) => if is_small(x - y) { Small(x - y) } else { arithmetic('-', a, b) }
    _ => other_arithmetic('-', a, b)
  }
}

// Here and below, adding 0.0 turns -0.0 into 0.0.
#inline
fn number_multiply(a : Value, b : Value) -> Value {
  match (a, b) {
    (Small(x), Small(y)) => if is_small(x * y) { Small(x * y + 0.0) } else { arithmetic('*', a, b) }
    _ => other_arithmetic('*', a, b)
  }
}

#inline
fn number_divide(a : Value, b : Value) -> Value {
  match (a, b) {
    (_, Small(y)) =>
      if y == 0.0 {
        fail("division by zero")
      } else if is_multiple(a, y) {
        Small(inexact(a) / y + 0.0)
      } else {
        other_arithmetic('/', a, b)
      }
    _ => other_arithmetic('/', a, b)
  }
}

fn is_multiple(number : Value, y : Double) -> Bool {
  match number { Small(x) => floor(x / y) * y == x; _ => false }
}

// Negative, zero or positive, as `a` is less than, equal to or greater than `b`. NaN if either is.
fn difference(a : Value, b : Value) -> Double {
  fn by_doubles(x, y) { if x == y { 0.0 } else { x - y } }
  fn is_special(number) { is_float(number) && !is_finite(inexact(number)) }
  match (a, b) {
    (Large(_), _) => if is_special(b) { -inexact(b) } else { float_of_int(rational_compare(rational(a), rational(b))) }
    (_, Large(_)) => -difference(b, a)
    _ => by_doubles(inexact(a), inexact(b))
  }
}

#inline
fn order(a : Value, b : Value) -> Double {
  match (a, b) {
    (Small(x), Small(y)) => x - y
    _ => if lacks_value(a, b) { inexact(no_value()) } else { difference(a, b) }
  }
}

#inline
fn number_equal(a : Value, b : Value) -> Bool { order(a, b) == 0.0 }

#inline
fn number_less(a : Value, b : Value) -> Bool { order(a, b) < 0.0 }

#inline
fn number_greater(a : Value, b : Value) -> Bool { order(a, b) > 0.0 }

#inline
fn number_at_most(a : Value, b : Value) -> Bool { order(a, b) <= 0.0 }

#inline
fn number_at_least(a : Value, b : Value) -> Bool { order(a, b) >= 0.0 }

// The generator of Park and Miller (1988). A host has no source of chance, so every run is the same.
let seed : Array[Double] = [1043618065.0]

fn random(_unit : Value) -> Value {
  seed[0] = seed[0] * 48271.0 % 2147483647.0
  Float(seed[0] / 2147483647.0)
}
