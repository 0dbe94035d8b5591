// Merge sort on linked lists, with map, filter and fold around it.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

enum List[T] {
  Nil;
  Cons(T, List[T]);
}

fn random_list(length: Int) -> List[Int] {
  if length == 0 { Nil } else { Cons(random(100003), random_list(length - 1)) }
}

fn[T] length(list: List[T]) -> Int {
  match list {
    Nil => 0;
    Cons(_, rest) => 1 + length(rest);
  }
}

fn[T, U] map(list: List[T], f: (T) -> U) -> List[U] {
  match list {
    Nil => Nil;
    Cons(item, rest) => Cons(f(item), map(rest, f));
  }
}

fn[T] filter(list: List[T], keep: (T) -> Bool) -> List[T] {
  match list {
    Nil => Nil;
    Cons(item, rest) => if keep(item) { Cons(item, filter(rest, keep)) } else { filter(rest, keep) };
  }
}

fn[T, A] fold(list: List[T], start: A, step: (A, T) -> A) -> A {
  match list {
    Nil => start;
    Cons(item, rest) => fold(rest, step(start, item), step);
  }
}

fn[T] merge(a: List[T], b: List[T], before: (T, T) -> Bool) -> List[T] {
  match (a, b) {
    (Nil, _) => b;
    (_, Nil) => a;
    (Cons(x, xs), Cons(y, ys)) =>
      if before(y, x) { Cons(y, merge(a, ys, before)) } else { Cons(x, merge(xs, b, before)) };
  }
}

// Sorts the first `count` items, and returns them with the rest of the list.
fn[T] sort_prefix(list: List[T], count: Int, before: (T, T) -> Bool) -> (List[T], List[T]) {
  if count > 1 {
    let (left, middle) = sort_prefix(list, count / 2, before);
    let (right, rest) = sort_prefix(middle, count - count / 2, before);
    return (merge(left, right, before), rest);
  }
  match list {
    Nil => (Nil, Nil);
    Cons(item, rest) => (Cons(item, Nil), rest);
  }
}

fn[T] sort(list: List[T], before: (T, T) -> Bool) -> List[T] {
  let (sorted, _) = sort_prefix(list, length(list), before);
  sorted
}

fn main {
  let size = read_int();
  let mut rounds = read_int();
  fn ascending(a: Int, b: Int) -> Bool { a < b }
  fn descending(a: Double, b: Double) -> Bool { a > b }
  fn odd(n: Int) -> Bool { n % 2 == 1 }
  fn fraction(n: Int) -> Double { float_of_int(n % 1000) / 8.0 }
  fn mix(sum: Int, n: Int) -> Int { sum * 31 + n }
  let mut check = 0;
  while rounds > 0 {
    let numbers = sort(random_list(size), ascending);
    let fractions = sort(map(filter(numbers, odd), fraction), descending);
    check = fold(map(fractions, int_of_float), fold(numbers, check, mix), mix);
    rounds = rounds - 1;
  }
  print_int(check);
}
