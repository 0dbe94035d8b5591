// Racket's numbers. An exact one is the first of these that can hold it: an `Integer` of 32 bits,
// a `Wide` integer below 2^52 in size, held in a double, or a `Large` rational. Each operator does
// two `Integer`s in place, and calls out for anything else.

#inline
fn is_wide(x : Double) -> Bool {
  abs_float(x) < 4503599627370496.0
}

// A whole double below 2^52 in size.
fn narrowed(x : Double) -> Value {
  if x >= -2147483648.0 && x <= 2147483647.0 { Integer(int_of_float(x)) } else { Wide(x) }
}

#cold
fn exact(a : Rational) -> Value {
  if is_one(a.below) && length(a.above) <= 4 && is_wide(natural_to_double(a.above)) {
    narrowed(float_of_int(a.sign) * natural_to_double(a.above))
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
    Large(a) => a
    Float(x) => rational_of_double(x)
    _ => rational_of_whole(short(number))
  }
}

// An `Integer` or a `Wide` as a double, and NaN for any other number.
fn short(number : Value) -> Double {
  match number {
    Integer(x) => float_of_int(x)
    Wide(x) => x
    _ => 0.0 / 0.0
  }
}

fn inexact(number : Value) -> Double {
  match number {
    Large(a) => rational_to_double(a)
    Float(x) => x
    _ => short(number)
  }
}

#inline
fn is_exactly(number : Value, x : Int) -> Bool {
  match number { Integer(y) => x == y; _ => false }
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
    '*' => rational_multiply(a, b)
    '/' => rational_multiply(a, Rational::{ sign: b.sign, above: b.below, below: b.above })
    _ => rational_add(a, if operator == '+' { 1 } else { -1 }, b)
  }
}

fn on_doubles(operator : Int, x : Double, y : Double) -> Double {
  match operator { '+' => x + y; '-' => x - y; '*' => x * y; _ => x / y }
}

// Any two numbers, of which a divisor is not exactly zero. It gives `Unset` if one has no value.
#cold
fn arithmetic(operator : Int, a : Value, b : Value) -> Value {
  match (a, b) {
    (Float(x), Float(y)) => Float(on_doubles(operator, x, y))
    (Nothing, _) => Unset
    (_, Nothing) => Unset
    (Float(x), _) => mixed_arithmetic(operator, a, b, x)
    (_, Float(x)) => mixed_arithmetic(operator, a, b, x)
    _ => {
      let x = on_doubles(operator, short(a), short(b))
      if is_wide(x) && floor(x) == x { narrowed(x) } else { exact(on_rationals(operator, rational(a), rational(b))) }
    }
  }
}

// One number is exact, and the other is the double `x`.
#cold
fn mixed_arithmetic(operator : Int, a : Value, b : Value, x : Double) -> Value {
  let adds = operator == '+' || operator == '-'
  fn sign(number) { match number { Large(huge) => float_of_int(huge.sign); _ => x } }
  if is_exactly(a, 0) {
    if operator == '+' { b } else if operator == '-' { Float(-x) } else { a }
  } else if is_exactly(b, 0) {
    if adds { a } else { b }
  } else if !is_huge(a) && !is_huge(b) {
    Float(on_doubles(operator, inexact(a), inexact(b)))
  } else if is_finite(x) && (adds || x != 0.0) {
    // Rounding first could overflow, so round last.
    Float(rational_to_double(on_rationals(operator, rational(a), rational(b))))
  } else {
    Float(on_doubles(operator, sign(a), sign(b)))
  }
}

#inline
fn other_arithmetic(operator : Int, a : Value, b : Value) -> Value {
  let result = arithmetic(operator, a, b)
  if is_unset(result) { no_value() } else { result }
}

#inline
fn number_add(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => if (x + y < x) == (y < 0) { return Integer(x + y) }
    _ => ()
  }
  other_arithmetic('+', a, b)
}

#inline
fn number_subtract(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => if (x < x - y) == (y < 0) { return Integer(x - y) }
    _ => ()
  }
  other_arithmetic('-', a, b)
}

#inline
fn number_multiply(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => if abs_float(float_of_int(x) * float_of_int(y)) < 2147483648.0 { return Integer(x * y) }
    _ => ()
  }
  other_arithmetic('*', a, b)
}

#inline
fn number_divide(a : Value, b : Value) -> Value {
  if is_exactly(b, 0) { fail("division by zero") } else { other_arithmetic('/', a, b) }
}

// -1, 0 or 1, as `a` is less than, equal to or greater than `b`. 2 beside NaN, and 3 without a value.
#cold
fn order(a : Value, b : Value) -> Int {
  fn of_doubles(x, y) { if x < y { -1 } else if x == y { 0 } else if x > y { 1 } else { 2 } }
  fn exactly() { of_doubles(float_of_int(rational_compare(rational(a), rational(b))), 0.0) }
  match (a, b) {
    (Float(x), Float(y)) => of_doubles(x, y)
    (Nothing, _) => 3
    (_, Nothing) => 3
    (Large(_), Float(y)) => if is_finite(y) { exactly() } else { of_doubles(0.0, y) }
    (Float(x), Large(_)) => if is_finite(x) { exactly() } else { of_doubles(x, 0.0) }
    (Large(_), _) => exactly()
    (_, Large(_)) => exactly()
    (Float(x), _) => of_doubles(x, short(b))
    (_, Float(y)) => of_doubles(short(a), y)
    _ => of_doubles(short(a), short(b))
  }
}

#inline
fn is_ordered(a : Value, b : Value, least : Int, most : Int) -> Bool {
  let order = order(a, b)
  if order == 3 { to_bool(no_value()) } else { least <= order && order <= most }
}

#inline
fn number_equal(a : Value, b : Value) -> Bool {
  match (a, b) { (Integer(x), Integer(y)) => x == y; _ => is_ordered(a, b, 0, 0) }
}

#inline
fn number_less(a : Value, b : Value) -> Bool {
  match (a, b) { (Integer(x), Integer(y)) => x < y; _ => is_ordered(a, b, -1, -1) }
}

#inline
fn number_greater(a : Value, b : Value) -> Bool {
  match (a, b) { (Integer(x), Integer(y)) => x > y; _ => is_ordered(a, b, 1, 1) }
}

#inline
fn number_at_most(a : Value, b : Value) -> Bool {
  match (a, b) { (Integer(x), Integer(y)) => x <= y; _ => is_ordered(a, b, -1, 0) }
}

#inline
fn number_at_least(a : Value, b : Value) -> Bool {
  match (a, b) { (Integer(x), Integer(y)) => x >= y; _ => is_ordered(a, b, 0, 1) }
}

// The generator of Park and Miller (1988). A host has no source of chance, so every run is the same.
let seed : Array[Double] = [1043618065.0]

fn random(_unit : Value) -> Value {
  seed[0] = seed[0] * 48271.0 % 2147483647.0
  Float(seed[0] / 2147483647.0)
}
