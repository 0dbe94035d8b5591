// Exact conversions between doubles and decimals.

fn is_finite(x : Double) -> Bool {
  x - x == 0.0
}

// True of -0.0 as well.
fn is_negative(x : Double) -> Bool {
  x < 0.0 || 1.0 / x < 0.0
}

// A finite double that is not negative, as `mantissa * 2^exponent`. The mantissa is whole, and is
// from 2^52 up to 2^53 unless the exponent is the least there is.
fn decompose(x : Double) -> (Double, Int) {
  let mut mantissa = x
  let mut exponent = 0
  while mantissa >= 9007199254740992.0 {
    mantissa = mantissa / 2.0
    exponent = exponent + 1
  }
  while mantissa < 4503599627370496.0 && exponent > -1074 {
    mantissa = mantissa * 2.0
    exponent = exponent - 1
  }
  (mantissa, exponent)
}

// A whole double below 2^53 as a natural number.
fn natural_of_double(x : Double) -> Array[Int] {
  let high = floor(x / 67108864.0)
  natural_add(natural_times(natural(int_of_float(high)), 67108864), natural(int_of_float(x - high * 67108864.0)))
}

// Multiplies by a power, unless its exponent is negative.
#cold
fn scaled(a : Array[Int], base : Int, exponent : Int) -> Array[Int] {
  if exponent > 0 { natural_multiply(a, natural_power(base, exponent)) } else { a }
}

// The fewest digits that read back as a finite, positive `x`, and where their point is: `x` is
// `0.digits * 10^point`. This is the free-format algorithm of Burger and Dybvig, "Printing
// Floating-Point Numbers Quickly and Accurately" (1996).
#cold
fn shortest_digits(x : Double) -> (Array[Int], Int) {
  let (mantissa, exponent) = decompose(x)
  // A decimal halfway between two doubles reads as the even one.
  let slack = if floor(mantissa / 2.0) * 2.0 == mantissa { 1 } else { 0 }
  let mut point = int_of_float(floor(float_of_int(exponent) * 0.30102999566398114))
  let unit = scaled(scaled([1], 2, exponent), 10, -point)
  // `x` is `rest / scale`, and its neighbours' midpoints are `above` and `below` away.
  let mut scale = scaled(scaled([4], 2, -exponent), 10, point)
  let mut rest = natural_multiply(natural_of_double(mantissa), natural_times(unit, 4))
  let mut above = natural_times(unit, 2)
  let mut below = if mantissa == 4503599627370496.0 && exponent > -1074 { unit } else { above }
  fn may_round_up() { natural_compare(natural_add(rest, above), scale) + slack > 0 }
  while may_round_up() {
    scale = natural_times(scale, 10)
    point = point + 1
  }
  let digits = Array::make(17, 0)
  let mut count = 0
  let mut done = false
  while !done {
    let (digit, remainder) = natural_divide(natural_times(rest, 10), scale)
    rest = remainder
    above = natural_times(above, 10)
    below = natural_times(below, 10)
    let (down, up) = (natural_compare(rest, below) - slack < 0, may_round_up())
    let lean = natural_compare(natural_times(rest, 2), scale)
    digits[count] = '0' + limb(digit, 0) + (if up && (!down || lean >= 0) { 1 } else { 0 })
    count = count + 1
    done = down || up
  }
  (trimmed(digits), point)
}

// Writes `0.digits * 10^point` with no exponent, and with a digit on each side of the point.
#cold
fn write_positional(digits : Array[Int], point : Int) -> Unit {
  let count = length(digits)
  if point <= 0 {
    write_text("0.")
    write_repeated('0', -point)
    write_text(digits)
  } else if point >= count {
    write_text(digits)
    write_repeated('0', point - count)
    write_text(".0")
  } else {
    write_part(digits, 0, point)
    write_character('.')
    write_part(digits, point, count)
  }
}

// The double nearest to `numerator / denominator`. A tie goes to the even one.
#cold
fn ratio_to_double(numerator : Array[Int], denominator : Array[Int]) -> Double {
  if length(numerator) == 0 {
    return 0.0
  }
  // The ratio is below 10^magnitude, so at this exponent the mantissa is below 2^53.
  let magnitude = digit_count(numerator) - digit_count(denominator) + 1
  let mut exponent = max(int_of_float(floor(float_of_int(magnitude) * 3.321928094887363)) - 51, -1074)
  let divisor = scaled(denominator, 2, exponent)
  let (quotient, remainder) = natural_divide(scaled(numerator, 2, -exponent), divisor)
  let mut mantissa = natural_to_double(quotient)
  let mut twice_rest = natural_times(remainder, 2)
  while mantissa < 4503599627370496.0 && exponent > -1074 {
    let bit = natural_compare(twice_rest, divisor) >= 0
    twice_rest = natural_times(if bit { natural_subtract(twice_rest, divisor) } else { twice_rest }, 2)
    mantissa = mantissa * 2.0 + (if bit { 1.0 } else { 0.0 })
    exponent = exponent - 1
  }
  let lean = natural_compare(twice_rest, divisor)
  if lean > 0 || (lean == 0 && floor(mantissa / 2.0) * 2.0 != mantissa) {
    mantissa = mantissa + 1.0
  }
  times_power_of_two(mantissa, exponent)
}

fn times_power_of_two(x : Double, exponent : Int) -> Double {
  if exponent > 0 {
    times_power_of_two(x * 2.0, exponent - 1)
  } else if exponent < 0 {
    times_power_of_two(x / 2.0, exponent + 1)
  } else {
    x
  }
}
