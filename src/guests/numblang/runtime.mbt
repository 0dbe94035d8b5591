// NumbLang's strings, lists and dictionaries, its builtins, and how it prints.

#inline
fn from_bool(truth : Bool) -> Value {
  if truth { True } else { False }
}

#inline
fn to_bool(value : Value) -> Bool {
  match value {
    True => true
    False => false
    _ => fail("a condition must be a boolean")
  }
}

#inline
fn cannot_order() -> Bool {
  fail("only numbers can be compared with `<`, `<=`, `>` or `>=`")
}

#inline
fn string(characters : Array[Int]) -> Value {
  Text(characters, length(characters))
}

#inline
fn list(items : Array[Value]) -> Value {
  Sequence(items, length(items))
}

#inline
fn add(a : Value, b : Value) -> Value {
  match (a, b) {
    (Integer(x), Integer(y)) => Integer(x + y)
    _ =>
      match add_others(a, b) {
        Unset => fail("`+` needs two numbers, two strings or two lists")
        result => result
      }
  }
}

#cold
fn add_others(a : Value, b : Value) -> Value {
  match (a, b) {
    (Text(x, m), Text(y, n)) => {
      let joined = if n == 0 || (m + n <= length(x) && x[m] == -1) { x } else { grown(x, m, n, -1) }
      copy(y, n, joined, m)
      Text(joined, m + n)
    }
    (Sequence(x, m), Sequence(y, n)) => {
      let joined = if n == 0 || has_room(x, m, n) { x } else { grown(x, m, n, Unset) }
      copy(y, n, joined, m)
      Sequence(joined, m + n)
    }
    _ => on_floats('+', a, b)
  }
}

#inline
fn append(list : Value, item : Value) -> Value {
  match list {
    Sequence(items, count) =>
      if has_room(items, count, 1) {
        items[count] = item
        Sequence(items, count + 1)
      } else {
        append_to_copy(items, count, item)
      }
    _ => fail("`+` needs two numbers, two strings or two lists")
  }
}

#cold
fn append_to_copy(items : Array[Value], count : Int, item : Value) -> Value {
  let larger = grown(items, count, 1, Unset)
  larger[count] = item
  Sequence(larger, count + 1)
}

// Values never change, but the first to extend one may take the blank room after it in its array.
// So appending takes constant time.
fn has_room(items : Array[Value], count : Int, extra : Int) -> Bool {
  count + extra <= length(items) && is_unset(items[count])
}

// A copy of the first `count` items, with room for `extra` more, or for as many again.
#cold
fn[T] grown(items : Array[T], count : Int, extra : Int, blank : T) -> Array[T] {
  let size = count + max(count, extra)
  let larger = Array::make(if size < 0 { 2147483647 } else { size }, blank)
  copy(items, count, larger, 0)
  larger
}

// The entries are keys and values in turn. A repeated key keeps its first place and its last value.
#cold
fn dictionary(entries : Array[Value]) -> Value {
  let size = length(entries) / 2
  let (keys, values) = (Array::make(size, Unset), Array::make(size, Unset))
  let table = Table::{ keys: keys, values: values, count: 0, buckets: Array::make(2 * size + 1, -1) }
  let mut i = 0
  while i < size {
    let bucket = find_bucket(table, entries[2 * i])
    if table.buckets[bucket] == -1 {
      table.buckets[bucket] = table.count
      keys[table.count] = entries[2 * i]
      table.count = table.count + 1
    }
    values[table.buckets[bucket]] = entries[2 * i + 1]
    i = i + 1
  }
  Dictionary(table)
}

#inline
fn key(value : Value) -> Value {
  match same(value, value) {
    Unset => fail("a function cannot be part of a dictionary's key")
    _ => value
  }
}

fn hash(value : Value) -> Int {
  fn of_text(text : Array[Int], count, sum) {
    if count == 0 { sum } else { of_text(text, count - 1, sum * 31 + text[count - 1]) }
  }
  match value {
    Integer(number) => number * 40503
    Float(number) => int_of_float(number) * 40503 + int_of_float((number - floor(number)) * 1000003.0)
    Text(text, count) => of_text(text, count, 0) * 40503
    Sequence(_, count) => count
    _ => 0
  }
}

// The bucket that has the key, or the empty one where it belongs.
fn find_bucket(table : Table, key : Value) -> Int {
  let size = length(table.buckets)
  fn probe(bucket) {
    let entry = table.buckets[bucket]
    match if entry == -1 { True } else { same(table.keys[entry], key) } {
      True => bucket
      _ => probe((bucket + 1) % size)
    }
  }
  probe((hash(key) % size + size) % size)
}

#cold
fn look_up(table : Table, key : Value) -> Value {
  let entry = table.buckets[find_bucket(table, key)]
  if entry == -1 { Unset } else { table.values[entry] }
}

#inline
fn element(whole : Value, index : Value) -> Value {
  match (whole, index) {
    (Sequence(items, count), Integer(i)) => if i < count { items[i] } else { fail("index out of bounds") }
    (Text(text, count), Integer(i)) => if i < count { Text([text[i]], 1) } else { fail("index out of bounds") }
    (Dictionary(table), _) =>
      match look_up(table, index) { Unset => fail("the dictionary has no such key"); found => found }
    _ => fail("`[]` needs a list or a string and an integer, or a dictionary and a key")
  }
}

#inline
fn equal(a : Value, b : Value) -> Bool {
  match (a, b) {
    (Integer(x), Integer(y)) => x == y
    _ => match same(a, b) { True => true; False => false; _ => fail("functions cannot be compared") }
  }
}

// True or False, or Unset if the answer hangs on whether two functions are the same.
#cold
fn same(a : Value, b : Value) -> Value {
  fn all(i, count, test : (Int) -> Value) {
    match if i == count { return True } else { test(i) } {
      True => all(i + 1, count, test)
      other => other
    }
  }
  match (a, b) {
    (Text(x, m), Text(y, n)) => {
      fn same_character(i) { from_bool(x[i] == y[i]) }
      if m == n { all(0, m, same_character) } else { False }
    }
    (Sequence(x, m), Sequence(y, n)) => {
      fn same_item(i) { same(x[i], y[i]) }
      if m == n { all(0, m, same_item) } else { False }
    }
    (Dictionary(x), Dictionary(y)) => {
      fn same_entry(i) { same(x.values[i], look_up(y, x.keys[i])) }
      if x.count == y.count { all(0, x.count, same_entry) } else { False }
    }
    (True, True) => True
    (False, False) => True
    (Nothing, Nothing) => True
    _ =>
      match order(a, b) {
        Level => True
        _ => if arity(a) == -2 || arity(b) == -2 { False } else { Unset }
      }
  }
}

#inline
fn len(value : Value) -> Value {
  match value {
    Sequence(_, count) => Integer(count)
    _ => len_of_others(value)
  }
}

#cold
fn len_of_others(value : Value) -> Value {
  match value {
    Text(_, count) => Integer(count)
    Dictionary(table) => Integer(table.count)
    _ => if arity(value) == -2 { value } else { Integer(arity(value)) }
  }
}

#cold
fn type_name(value : Value) -> Value {
  string(
    match value {
      Integer(_) => "integer"
      Float(_) => "float"
      True => "boolean"
      False => "boolean"
      Text(_) => "string"
      Sequence(_) => "list"
      Dictionary(_) => "dict"
      Nothing => "null"
      _ => "function"
    },
  )
}

// Prints the value of a top-level statement.
#cold
fn show(value : Value) -> Unit {
  match value {
    Nothing => ()
    _ => {
      write(value, 0)
      print_endline()
    }
  }
}

#cold
fn show_function() -> Unit {
  write_text("A function.\n")
}

fn write(value : Value, indent : Int) -> Unit {
  match value {
    Integer(number) => print_int(number)
    Float(number) => write_float(number)
    True => write_text("true")
    False => write_text("false")
    Nothing => write_text("null")
    Text(text, count) => write_part(text, 0, count)
    Sequence(items, count) => write_list(items, count, indent)
    Dictionary(table) => write_dictionary(table, indent)
    _ => write_text("A function.")
  }
}

fn write_list(items : Array[Value], count : Int, indent : Int) -> Unit {
  write_character('[')
  let mut i = 0
  while i < count {
    if i > 0 {
      write_text(", ")
    }
    write(items[i], indent)
    i = i + 1
  }
  write_character(']')
}

fn write_dictionary(table : Table, indent : Int) -> Unit {
  fn new_line(depth) {
    print_endline()
    write_repeated(' ', indent + depth)
  }
  fn write_labelled(label, value) {
    new_line(4)
    write_text(label)
    new_line(8)
    write(value, indent + 8)
  }
  write_character('{')
  let mut i = 0
  while i < table.count {
    write_labelled("key:", table.keys[i])
    write_labelled("value:", table.values[i])
    i = i + 1
  }
  new_line(0)
  write_character('}')
}
