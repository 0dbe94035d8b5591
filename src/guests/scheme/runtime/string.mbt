// Characters, strings and symbols.

#inline
fn character(code : Int) -> Value {
  Character(code)
}

fn symbol(name : Array[Int], number : Int) -> Value {
  Symbol(name, number)
}

fn literal_string(text : Array[Int], number : Int) -> Value {
  String(text, number)
}

fn string(text : Array[Int]) -> Value {
  String(text, serial())
}

#inline
fn code_of(value : Value) -> Int {
  match value { Character(code) => code; _ => { no_value(); 0 } }
}

#inline
fn text_of(value : Value) -> Array[Int] {
  match value { String(text, _) => text; _ => { no_value(); [] } }
}

// A number as a position from 0 up to `limit`, or -1 if it is not one.
fn position_up_to(number : Value, limit : Int) -> Int {
  match number {
    Integer(x) => if x >= 0 && x <= limit { x } else { -1 }
    _ => -1
  }
}

#inline
fn char_to_integer(value : Value) -> Value {
  Integer(code_of(value))
}

#inline
fn integer_to_char(number : Value) -> Value {
  let code = position_up_to(number, 1114111)
  if code < 0 || (code >= 55296 && code < 57344) { fail("no character has this code") } else { Character(code) }
}

// How many of the first `count` codes of a rising table are at most `code`.
fn rank(table : Array[Int], count : Int, code : Int) -> Int {
  fn between(low, high) {
    let middle = (low + high) / 2
    if low == high { low } else if table[middle] <= code { between(middle + 1, high) } else { between(low, middle) }
  }
  between(0, count)
}

// The table holds the characters at which the class starts or stops.
#inline
fn is_in_class(value : Value, table : Value) -> Bool {
  rank(text_of(table), length(text_of(table)), code_of(value)) % 2 == 1
}

// The table holds the characters that change, then what they change to.
#inline
fn change_case(value : Value, table : Value) -> Value {
  let (code, table) = (code_of(value), text_of(table))
  let half = length(table) / 2
  let position = rank(table, half, code) - 1
  if position >= 0 && table[position] == code { Character(table[half + position]) } else { value }
}

fn is_same_text(a : Array[Int], b : Array[Int]) -> Bool {
  fn from(i) { i == length(a) || (a[i] == b[i] && from(i + 1)) }
  length(a) == length(b) && from(0)
}

#inline
fn string_length(value : Value) -> Value {
  Integer(length(text_of(value)))
}

#inline
fn string_ref(value : Value, index : Value) -> Value {
  let text = text_of(value)
  Character(text[position_up_to(index, length(text))])
}

fn slice(text : Array[Int], start : Int, end : Int) -> Value {
  let part = Array::make(end - start, 0)
  let mut i = start
  while i < end {
    part[i - start] = text[i]
    i = i + 1
  }
  string(part)
}

#inline
fn substring(value : Value, start : Value, end : Value) -> Value {
  let text = text_of(value)
  let end = position_up_to(end, length(text))
  let start = position_up_to(start, end)
  if start < 0 { fail("index out of bounds") } else { slice(text, start, end) }
}

// Nothing changes a string, so a copy may share its characters.
#inline
fn string_copy(value : Value) -> Value {
  string(text_of(value))
}

fn joined(a : Array[Int], b : Array[Int]) -> Array[Int] {
  let both = Array::make(length(a) + length(b), 0)
  copy(a, length(a), both, 0)
  copy(b, length(b), both, length(a))
  both
}

#inline
fn string_append(a : Value, b : Value) -> Value {
  string(joined(text_of(a), text_of(b)))
}

#inline
fn string_to_list(value : Value) -> Value {
  fn boxed(code) { Character(code) }
  list_from(text_of(value), boxed)
}

#inline
fn list_to_string(list : Value) -> Value {
  match string_of_list(list) { Unset => no_value(); text => text }
}

fn string_of_list(list : Value) -> Value {
  fn count(rest, before) { match rest { Pair(_, rest, _) => count(rest, before + 1); _ => before } }
  let text = Array::make(count(list, 0), 0)
  fn fill(rest, position) {
    match rest {
      Pair(Character(code), rest, _) => { text[position] = code; fill(rest, position + 1) }
      Empty => string(text)
      _ => Unset
    }
  }
  fill(list, 0)
}

// A line of the input, without its ending.
fn read_string(_unit : Value) -> Value {
  let mut text = Array::make(16, 0)
  let mut count = 0
  let mut code = read_character()
  while code != '\n' && code != -1 {
    if count == length(text) {
      text = joined(text, text)
    }
    text[count] = code
    count = count + 1
    code = read_character()
  }
  slice(text, 0, if code == '\n' && count > 0 && text[count - 1] == '\r' { count - 1 } else { count })
}
