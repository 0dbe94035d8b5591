// Truth values, lists, tuples, records and sums.

#inline
fn from_bool(truth : Bool) -> Value {
  if truth { True } else { False }
}

#inline
fn to_bool(value : Value) -> Bool {
  match value { False => false; _ => true }
}

#inline
fn is_false(value : Value) -> Bool {
  !to_bool(value)
}

// Types rule out every wrong operand but one: what a `cond` gives when no clause holds.
#inline
fn no_value() -> Value {
  fail("this needs the value of a `cond` in which no clause held")
}

// MiniMoonBit cannot compare addresses, so whatever `eq?` must tell apart carries a serial number.
struct Counter { last : Int }

let serials : Counter = Counter::{ last: 0 }

#inline
fn serial() -> Int {
  serials.last = serials.last - 1
  serials.last
}

#inline
fn is_same(a : Value, b : Value) -> Bool {
  match (a, b) {
    (Integer(x), Integer(y)) => x == y
    (_, Empty) => is_null(a)
    _ => if arity(a) >= 0 { fail("`eq?` cannot compare functions") } else { is_identical(a, b) }
  }
}

#cold
fn is_identical(a : Value, b : Value) -> Bool {
  match (a, b) {
    (Nothing, Nothing) => true
    (False, False) => true
    (True, True) => true
    (Empty, Empty) => true
    (Integer(x), Integer(y)) => x == y
    (Wide(x), Wide(y)) => x == y
    (Large(x), Large(y)) => rational_compare(x, y) == 0
    (Float(x), Float(y)) => if x == y { is_negative(x) == is_negative(y) } else { x != x && y != y }
    (Character(x), Character(y)) => x == y
    (Symbol(_, x), Symbol(_, y)) => x == y
    (String(_, x), String(_, y)) => x == y
    (Pair(_, _, x), Pair(_, _, y)) => x == y
    (Tuple(_, x), Tuple(_, y)) => x == y
    (Variant(tag, _, fields, x), Variant(other, _, _, y)) => tag == other && (x == y || length(fields) == 0)
    _ => false
  }
}

// What a literal in a pattern tests.
#inline
fn is_equal_atom(value : Value, literal : Value) -> Bool {
  match (value, literal) {
    (Integer(x), Integer(y)) => x == y
    (String(x, _), String(y, _)) => is_same_text(x, y)
    _ => is_identical(value, literal)
  }
}

fn is_equal_list(value : Value, data : Value) -> Bool {
  match (value, data) {
    (Pair(x, xs, _), Pair(y, ys, _)) => is_equal_list(x, y) && is_equal_list(xs, ys)
    _ => is_equal_atom(value, data)
  }
}

#inline
fn null() -> Value {
  Empty
}

#inline
fn cons(first : Value, rest : Value) -> Value {
  Pair(first, rest, serial())
}

fn[T] list_from(items : Array[T], convert : (T) -> Value) -> Value {
  fn prepend(count, rest) { if count == 0 { rest } else { prepend(count - 1, cons(convert(items[count - 1]), rest)) } }
  prepend(length(items), Empty)
}

fn list(elements : Array[Value]) -> Value {
  fn same(element) { element }
  list_from(elements, same)
}

#inline
fn is_null(list : Value) -> Bool {
  match list { Empty => true; _ => false }
}

#inline
fn is_pair(list : Value) -> Bool {
  match list { Pair(_) => true; _ => false }
}

#inline
fn car(list : Value) -> Value {
  match list { Pair(first, _, _) => first; _ => fail("`car` of the empty list") }
}

#inline
fn cdr(list : Value) -> Value {
  match list { Pair(_, rest, _) => rest; _ => fail("`cdr` of the empty list") }
}

fn has_length(list : Value, count : Int) -> Bool {
  match list {
    Pair(_, rest, _) => count > 0 && has_length(rest, count - 1)
    _ => count == 0 && is_null(list)
  }
}

// The list is long enough.
fn element(list : Value, position : Int) -> Value {
  match list {
    Pair(first, rest, _) => if position == 0 { first } else { element(rest, position - 1) }
    _ => list
  }
}

// A record is a tuple too.
#inline
fn tuple(parts : Array[Value]) -> Value {
  Tuple(parts, serial())
}

#inline
fn part(tuple : Value, position : Int) -> Value {
  match tuple { Tuple(parts, _) => parts[position]; _ => no_value() }
}

#inline
fn variant(tag : Int, name : Value, fields : Array[Value]) -> Value {
  Variant(tag, name, fields, serial())
}

#inline
fn has_tag(value : Value, wanted : Int) -> Bool {
  match value { Variant(tag, _, _, _) => tag == wanted; _ => false }
}

#inline
fn field(value : Value, position : Int) -> Value {
  match value { Variant(_, _, fields, _) => fields[position]; _ => value }
}
