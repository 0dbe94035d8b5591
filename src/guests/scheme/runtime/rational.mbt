// Exact numbers of any size: integers and fractions alike.

fn is_one(a : Array[Int]) -> Bool {
  length(a) == 1 && a[0] == 1
}

fn whole(sign : Int, size : Array[Int]) -> Rational {
  Rational::{ sign: if length(size) == 0 { 0 } else { sign }, above: size, below: [1] }
}

fn greatest_common_divisor(a : Array[Int], b : Array[Int]) -> Array[Int] {
  if length(b) == 0 {
    return a
  }
  let (_, remainder) = natural_divide(a, b)
  greatest_common_divisor(b, remainder)
}

#cold
fn reduced(sign : Int, above : Array[Int], below : Array[Int]) -> Rational {
  if is_one(below) || length(above) == 0 {
    return whole(sign, above)
  }
  let common = greatest_common_divisor(above, below)
  let ((above, _), (below, _)) = (natural_divide(above, common), natural_divide(below, common))
  Rational::{ sign: sign, above: above, below: below }
}

// A product that costs nothing where an integer's denominator is a factor.
fn product(a : Array[Int], b : Array[Int]) -> Array[Int] {
  if is_one(b) { a } else { natural_multiply(a, b) }
}

// `a + sign * b`
fn rational_add(a : Rational, sign : Int, b : Rational) -> Rational {
  let (left, right) = (product(a.above, b.below), product(b.above, a.below))
  let below = product(a.below, b.below)
  if a.sign == sign * b.sign {
    reduced(a.sign, natural_add(left, right), below)
  } else if natural_compare(left, right) >= 0 {
    reduced(a.sign, natural_subtract(left, right), below)
  } else {
    reduced(sign * b.sign, natural_subtract(right, left), below)
  }
}

fn rational_multiply(a : Rational, b : Rational) -> Rational {
  reduced(a.sign * b.sign, product(a.above, b.above), product(a.below, b.below))
}

// Negative, zero or positive, as `a` is less than, equal to or greater than `b`.
fn rational_compare(a : Rational, b : Rational) -> Int {
  if a.sign != b.sign {
    return a.sign - b.sign
  }
  a.sign * natural_compare(product(a.above, b.below), product(b.above, a.below))
}

fn sign_of(x : Double) -> Int {
  if x < 0.0 { -1 } else if x > 0.0 { 1 } else { 0 }
}

// A whole double below 2^53 in size.
#cold
fn rational_of_whole(x : Double) -> Rational {
  whole(sign_of(x), natural_of_double(abs_float(x)))
}

// The exact value of a finite double.
fn rational_of_double(x : Double) -> Rational {
  let (mantissa, exponent) = decompose(abs_float(x))
  reduced(sign_of(x), scaled(natural_of_double(mantissa), 2, exponent), scaled([1], 2, -exponent))
}

fn rational_to_double(a : Rational) -> Double {
  float_of_int(a.sign) * ratio_to_double(a.above, a.below)
}
