// Moonlight's truth, arrays, conversions, input and output.

#inline
fn from_bool(truth : Bool) -> Value {
  Integer(if truth { 1 } else { 0 })
}

#inline
fn to_bool(value : Value) -> Bool {
  match value {
    Integer(number) => number != 0
    _ => fail("a condition must be an integer")
  }
}

#inline
fn cannot_order() -> Bool {
  fail("a comparison needs two numbers or two characters")
}

#inline
fn equal(a : Value, b : Value) -> Bool {
  match (a, b) {
    (Integer(x), Integer(y)) => x == y
    _ => match order(a, b) { Level => true; Incomparable => cannot_order(); _ => false }
  }
}

#inline
fn add(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => Integer(x + y)
    _ => match on_floats('+', a, b) { Unset => fail("`+` needs two numbers"); result => result }
  }
}

#inline
fn character(code : Int) -> Value {
  Character(code)
}

#inline
fn array(item : Value, count : Value) -> Value {
  match count {
    Integer(n) => Vector(Array::make(n, item))
    _ => fail("an array's length must be an integer")
  }
}

#inline
fn items_of(array : Value) -> Array[Value] {
  match array {
    Vector(items) => items
    _ => fail("only an array can be indexed with `.`")
  }
}

#inline
fn index_of(index : Value) -> Int {
  match index {
    Integer(i) => i
    _ => fail("an index must be an integer")
  }
}

#inline
fn element(array : Value, index : Value) -> Value {
  items_of(array)[index_of(index)]
}

#inline
fn set_element(array : Value, index : Value, item : Value) -> Value {
  items_of(array)[index_of(index)] = item
  item
}

#inline
fn to_character(value : Value) -> Value {
  match value {
    Integer(number) => Character((number % 65536 + 65536) % 65536)
    Character(_) => value
    _ => fail("`ToChar` needs an integer")
  }
}

#inline
fn to_integer(value : Value) -> Value {
  match value {
    Integer(_) => value
    Character(code) => Integer(code)
    Float(number) => Integer(int_of_float(floor(number)))
    _ => fail("`ToInt` needs a character or a number")
  }
}

#inline
fn to_float(value : Value) -> Value {
  match value {
    Integer(number) => Float(float_of_int(number))
    Float(_) => value
    _ => fail("`ToFloat` needs a number")
  }
}

// At the end of the input it gives U+FFFF, which is `ToChar(-1)`.
#cold
fn input_character() -> Value {
  let code = read_character()
  Character(if code == -1 { 65535 } else { code })
}

#inline
fn input_integer() -> Value {
  match scan_integer() {
    Unset => fail("`ReadInt` found no integer in the input")
    Float(_) => fail("`ReadInt` found an integer that does not fit in 32 bits")
    number => number
  }
}

#inline
fn input_float() -> Value {
  match scan_float() {
    Unset => fail("`ReadFloat` found no number in the input")
    number => number
  }
}

fn skip(code : Int) -> Bool {
  peek_character() == code && read_character() == code
}

fn is_at_digit() -> Bool {
  peek_character() >= '0' && peek_character() <= '9'
}

// Unicode's white space, the zero-width space and the byte-order mark.
fn is_space(code : Int) -> Bool {
  if code < 128 {
    code == ' ' || (code >= '\t' && code <= '\r')
  } else {
    code == 133 || code == 160 || code == 5760 || (code >= 8192 && code <= 8203) || code == 8232 ||
    code == 8233 || code == 8239 || code == 8287 || code == 12288 || code == 65279
  }
}

// Skips white space and a sign, and gives 1 or -1.
fn scan_sign() -> Int {
  while is_space(peek_character()) {
    let _ = read_character()
  }
  if skip('+') || !skip('-') { 1 } else { -1 }
}

// Gives a float for an integer past 32 bits, and Unset for no digits.
#cold
fn scan_integer() -> Value {
  fn digits(number) {
    if is_at_digit() { digits(number * 10.0 + float_of_int(read_character() - '0')) } else { number }
  }
  let sign = float_of_int(scan_sign())
  if !is_at_digit() {
    return Unset
  }
  let number = sign * digits(0.0)
  if number < -2147483648.0 || number > 2147483647.0 { Float(number) } else { Integer(int_of_float(number)) }
}

#cold
fn scan_float() -> Value {
  let sign = scan_sign()
  let mut digits = natural(0)
  // Gives how many digits there were.
  fn scan_digits(count) {
    if !is_at_digit() {
      return count
    }
    digits = natural_add(natural_times(digits, 10), natural(read_character() - '0'))
    scan_digits(count + 1)
  }
  let whole = scan_digits(0)
  let fraction = if skip('.') { scan_digits(0) } else { 0 }
  let written = match if skip('e') || skip('E') { scan_integer() } else { Integer(0) } {
    Integer(written) => max(written, -2147483647)
    Float(huge) => if huge < 0.0 { -2147483647 } else { 2147483647 }
    _ => return Unset
  }
  // Past these bounds the number is infinite or zero anyway.
  let exponent = max(-max(-written, -400 - fraction), -400 - whole) - fraction
  let number = ratio_to_double(scaled(digits, 10, exponent), scaled([1], 10, -exponent))
  if whole + fraction == 0 { Unset } else { Float(float_of_int(sign) * number) }
}

#cold
fn write(value : Value) -> Unit {
  match value {
    Integer(number) => print_int(number)
    Float(number) => write_float(number)
    Character(code) => write_character(code)
    Nothing => write_text("None")
    Vector(items) => write_array(items)
    _ => write_text("<function>")
  }
}

// An array's first item is unset while it is being written, so one that holds itself is noticed.
fn write_array(items : Array[Value]) -> Unit {
  if length(items) == 0 {
    return write_text("[]")
  }
  let first = items[0]
  if is_unset(first) {
    return write_text("[...]")
  }
  items[0] = Unset
  write_character('[')
  write(first)
  let mut i = 1
  while i < length(items) {
    write_text(", ")
    write(items[i])
    i = i + 1
  }
  write_character(']')
  items[0] = first
}

#cold
fn write_all(values : Array[Value]) -> Value {
  let mut i = 0
  while i < length(values) {
    write(values[i])
    i = i + 1
  }
  Nothing
}
