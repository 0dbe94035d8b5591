// The values of every guest language, and calls.

enum Value {
  Integer(Int)
  // What a variable holds before it has a value. A slow path also gives it to mean failure.
  Unset
  Nothing
  False
  True
  Float(Double)
  Character(Int)
  Vector(Array[Value])
  // These two are the start of an array, and its length. The rest is room to grow into.
  Text(Array[Int], Int)
  Sequence(Array[Value], Int)
  Dictionary(Table)
  // Typed Scheme's. A last Int is the identity that `eq?` compares.
  Wide(Double)
  Large(Rational)
  Symbol(Array[Int], Int)
  String(Array[Int], Int)
  Empty
  Pair(Value, Value, Int)
  Tuple(Array[Value], Int)
  Variant(Int, Value, Array[Value], Int)
  Function0(() -> Value)
  Function1((Value) -> Value)
  Function2((Value, Value) -> Value)
  Function3((Value, Value, Value) -> Value)
  Function4((Value, Value, Value, Value) -> Value)
  // It has the given number of parameters, or takes any number if that is -1.
  FunctionN(Int, (Array[Value]) -> Value)
}

// A fraction in lowest terms. The sign is -1, 0 or 1, and the other two are natural numbers.
struct Rational {
  sign : Int
  above : Array[Int]
  below : Array[Int]
}

// A hash table that keeps its entries in order. A bucket is the position of an entry, or -1.
struct Table {
  keys : Array[Value]
  values : Array[Value]
  count : Int
  buckets : Array[Int]
}

fn[T] length(array : Array[T]) -> Int = "%array_length"

fn[T] fail(message : Array[Int]) -> T = "%fail"

// Copies the first `count` items of one array into another, from `position` on.
fn[T] copy(from : Array[T], count : Int, to : Array[T], position : Int) -> Unit {
  let mut i = 0
  while i < count {
    to[position + i] = from[i]
    i = i + 1
  }
}

fn max(a : Int, b : Int) -> Int {
  if a > b { a } else { b }
}

#inline
fn is_unset(value : Value) -> Bool {
  match value {
    Unset => true
    _ => false
  }
}

// How many arguments a function takes: -1 for any number, and -2 if it is no function.
#cold
fn arity(value : Value) -> Int {
  match value {
    Function0(_) => 0
    Function1(_) => 1
    Function2(_) => 2
    Function3(_) => 3
    Function4(_) => 4
    FunctionN(count, _) => count
    _ => -2
  }
}

#inline
fn cannot_call(callee : Value) -> Value {
  if arity(callee) == -2 {
    fail("only a function can be called")
  } else {
    fail("the function takes a different number of arguments")
  }
}

#inline
fn call0(callee : Value) -> Value {
  match callee {
    Function0(code) => code()
    FunctionN(-1, code) => code([])
    _ => cannot_call(callee)
  }
}

#inline
fn call1(callee : Value, a : Value) -> Value {
  match callee {
    Function1(code) => code(a)
    FunctionN(-1, code) => code([a])
    _ => cannot_call(callee)
  }
}

#inline
fn call2(callee : Value, a : Value, b : Value) -> Value {
  match callee {
    Function2(code) => code(a, b)
    FunctionN(-1, code) => code([a, b])
    _ => cannot_call(callee)
  }
}

#inline
fn call3(callee : Value, a : Value, b : Value, c : Value) -> Value {
  match callee {
    Function3(code) => code(a, b, c)
    FunctionN(-1, code) => code([a, b, c])
    _ => cannot_call(callee)
  }
}

#inline
fn call4(callee : Value, a : Value, b : Value, c : Value, d : Value) -> Value {
  match callee {
    Function4(code) => code(a, b, c, d)
    FunctionN(-1, code) => code([a, b, c, d])
    _ => cannot_call(callee)
  }
}

#inline
fn call_many(callee : Value, arguments : Array[Value]) -> Value {
  match callee {
    FunctionN(count, code) =>
      if count == -1 || count == length(arguments) { code(arguments) } else { cannot_call(callee) }
    _ => cannot_call(callee)
  }
}
