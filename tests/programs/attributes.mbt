#inline
fn fib(n: Int) -> Int {
  if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

// Tail calls take no stack, whatever their attributes.
#inline
fn even(n: Int) -> Bool { n == 0 || odd(n - 1) }
#cold
fn odd(n: Int) -> Bool { n != 0 && even(n - 1) }

#inline
fn[T] first_such(items: Array[T], count: Int, test: (T) -> Bool, otherwise: T) -> T {
  let mut i = 0
  while i < count {
    if test(items[i]) { return items[i] }
    i = i + 1
  }
  otherwise
}

#inline
fn counter(start: Int) -> () -> Int {
  let mut count = start
  fn next() {
    count = count + 1
    if count == 3 { counter(10)() + count } else { count }
  }
  next
}

#inline
fn[T] depth(item: T, n: Int) -> Int {
  fn inner() -> Int { let _ = item; if n == 0 { 0 } else { depth((), n - 1) + 1 } }
  inner()
}

#inline
fn main {
  println(depth(1.5, 3))
  println(fib(fib(6)))
  println(if even(3000000) { 1 } else { 0 })
  fn large(x) { x > 1.5 }
  fn is_odd(n) { odd(n) }
  let mut total = 0
  total = total + first_such([2, { total = 100; 5 }], 2, is_odd, 0) + total
  println(total + int_of_float(first_such([1.0, 2.0], 2, large, 0.0)))
  let (a, b) = (counter(0), counter(1))
  println(a() + b() * 10 + b() * 100 + a() * 10000)
  let by_value = fib
  println(by_value(10))
}
