// Prints a thousand decimals of pi, by Machin's formula: pi = 16 atan(1/5) - 4 atan(1/239).

// A number is an array of digits in base 100000: the whole part, the fraction, and two more against rounding.
let base = 100000;
let groups = 200;
let length: Int = groups + 3;

fn divide(number: Array[Int], divisor: Int) -> Array[Int] {
  let quotient = Array::make(length, 0);
  let mut remainder = 0;
  let mut i = 0;
  while i < length {
    let part = remainder * base + number[i];
    quotient[i] = part / divisor;
    remainder = part % divisor;
    i = i + 1;
  }
  quotient
}

fn add(sum: Array[Int], sign: Int, term: Array[Int]) -> Unit {
  let mut carry = 0;
  let mut i = length - 1;
  while i >= 0 {
    let digit = sum[i] + sign * term[i] + carry + base;
    sum[i] = digit % base;
    carry = digit / base - 1;
    i = i - 1;
  }
}

// Adds sign * factor * atan(1/x), whose series is 1/x - 1/(3 x^3) + 1/(5 x^5) - ...
fn add_arctangent(sum: Array[Int], sign: Int, factor: Int, x: Int) -> Unit {
  fn series(power: Array[Int], n: Int, sign: Int) -> Unit {
    // By then even a power of 1/5 is too small to show.
    if n < 8 * length {
      add(sum, sign, divide(power, n));
      series(divide(divide(power, x), x), n + 2, -sign)
    }
  }
  let whole = Array::make(length, 0);
  whole[0] = factor;
  series(divide(whole, x), 1, sign)
}

fn print_padded(group: Int, unit: Int) -> Unit {
  print_int(group / unit % 10);
  if unit > 1 { print_padded(group, unit / 10) }
}

fn main {
  let pi = Array::make(length, 0);
  add_arctangent(pi, 1, 16, 5);
  add_arctangent(pi, -1, 4, 239);
  print_int(pi[0]);
  print_char(46); // "."
  let mut i = 1;
  while i <= groups {
    if i % 10 == 1 { print_endline() } else { print_char(32) }
    print_padded(pi[i], base / 10);
    i = i + 1;
  }
  print_endline()
}
