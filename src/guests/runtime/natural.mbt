// Natural numbers of any size. One is an array of limbs in base 10,000, the least first, with no
// zeros at the end, so zero is empty. No function changes its arguments.
//
// The algorithms are the classical ones of Knuth, The Art of Computer Programming, 4.3.1.

#cold
fn natural(number : Int) -> Array[Int] {
  trimmed([number % 10000, number / 10000 % 10000, number / 100000000])
}

#cold
fn trimmed(limbs : Array[Int]) -> Array[Int] {
  let mut count = length(limbs)
  while count > 0 && limbs[count - 1] == 0 {
    count = count - 1
  }
  if count == length(limbs) {
    return limbs
  }
  let shorter = Array::make(count, 0)
  copy(limbs, count, shorter, 0)
  shorter
}

fn limb(a : Array[Int], position : Int) -> Int {
  if position < length(a) { a[position] } else { 0 }
}

// Negative, zero or positive, as `a` is less than, equal to or greater than `b`.
#cold
fn natural_compare(a : Array[Int], b : Array[Int]) -> Int {
  if length(a) != length(b) {
    return length(a) - length(b)
  }
  let mut i = length(a) - 1
  while i >= 0 && a[i] == b[i] {
    i = i - 1
  }
  if i < 0 { 0 } else { a[i] - b[i] }
}

fn natural_add(a : Array[Int], b : Array[Int]) -> Array[Int] {
  natural_combine(a, 1, b)
}

// `a` is at least `b`.
fn natural_subtract(a : Array[Int], b : Array[Int]) -> Array[Int] {
  natural_combine(a, -1, b)
}

#cold
fn natural_combine(a : Array[Int], sign : Int, b : Array[Int]) -> Array[Int] {
  let sum = Array::make(max(length(a), length(b)), 0)
  let mut carry = 0
  let mut i = 0
  while i < length(sum) {
    let column = limb(a, i) + sign * limb(b, i) + carry
    carry = if column < 0 { -1 } else if column >= 10000 { 1 } else { 0 }
    sum[i] = column - carry * 10000
    i = i + 1
  }
  if carry == 0 {
    return trimmed(sum)
  }
  let longer = Array::make(i + 1, carry)
  copy(sum, i, longer, 0)
  longer
}

#cold
fn natural_multiply(a : Array[Int], b : Array[Int]) -> Array[Int] {
  if length(a) > length(b) {
    return natural_multiply(b, a)
  }
  let product = Array::make(length(a) + length(b), 0)
  let mut i = 0
  while i < length(a) {
    let factor = a[i]
    let mut carry = 0
    let mut j = 0
    while j < length(b) {
      let column = product[i + j] + factor * b[j] + carry
      carry = column / 10000
      product[i + j] = column - carry * 10000
      j = j + 1
    }
    product[i + j] = carry
    i = i + 1
  }
  trimmed(product)
}

#cold
fn natural_times(a : Array[Int], factor : Int) -> Array[Int] {
  natural_multiply(natural(factor), a)
}

#cold
fn natural_power(base : Int, exponent : Int) -> Array[Int] {
  if exponent == 0 {
    return [1]
  }
  let half = natural_power(base, exponent / 2)
  let square = natural_multiply(half, half)
  if exponent % 2 == 0 { square } else { natural_times(square, base) }
}

// The quotient and the remainder. `b` is not zero.
#cold
fn natural_divide(a : Array[Int], b : Array[Int]) -> (Array[Int], Array[Int]) {
  if length(a) < length(b) {
    return ([], a)
  }
  let top = length(b) - 1
  let divisor = leading(b, top)
  let rest = Array::make(length(a) + 1, 0)
  copy(a, length(a), rest, 0)
  let quotient = Array::make(length(a) - top, 0)
  let mut i = length(quotient) - 1
  while i >= 0 {
    // Three limbs of the divisor give a guess that is right, or one too large.
    let dividend = float_of_int(rest[i + top + 1]) * 10000.0 + leading(rest, i + top)
    quotient[i] = int_of_float(dividend / divisor + 0.001)
    subtract_multiple(rest, i, quotient[i], b)
    if rest[i + top + 1] < 0 {
      quotient[i] = quotient[i] - 1
      subtract_multiple(rest, i, -1, b)
    }
    i = i - 1
  }
  (trimmed(quotient), trimmed(rest))
}

// The limb at `position`, with the two below it as its fraction.
#cold
fn leading(a : Array[Int], position : Int) -> Double {
  fn below(distance) { if position < distance { 0.0 } else { float_of_int(a[position - distance]) } }
  below(0) + (below(1) + below(2) / 10000.0) / 10000.0
}

// Takes `factor * b` from the limbs that start at `position`. The last of them may go negative.
#cold
fn subtract_multiple(limbs : Array[Int], position : Int, factor : Int, b : Array[Int]) -> Unit {
  let mut carry = 0
  let mut j = 0
  while j < length(b) {
    let column = limbs[position + j] - factor * b[j] + carry
    carry = (column + 200000000) / 10000 - 20000
    limbs[position + j] = column - carry * 10000
    j = j + 1
  }
  limbs[position + j] = limbs[position + j] + carry
}

#cold
fn digit_count(a : Array[Int]) -> Int {
  let top = limb(a, max(length(a) - 1, 0))
  4 * max(length(a) - 1, 0) + (if top < 10 { 1 } else if top < 100 { 2 } else if top < 1000 { 3 } else { 4 })
}

// The number in decimal, as text.
#cold
fn natural_digits(a : Array[Int]) -> Array[Int] {
  let text = Array::make(digit_count(a), '0')
  let mut rest = 0
  let mut i = 0
  while i < length(text) {
    rest = if i % 4 == 0 { limb(a, i / 4) } else { rest / 10 }
    text[length(text) - 1 - i] = '0' + rest % 10
    i = i + 1
  }
  text
}

// The number as a double. It is exact up to 2^53.
fn natural_to_double(a : Array[Int]) -> Double {
  fn from(i) { if i == length(a) { 0.0 } else { from(i + 1) * 10000.0 + float_of_int(a[i]) } }
  from(0)
}
