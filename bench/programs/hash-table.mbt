// A generic hash table with open addressing that grows, used with two kinds of key.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

enum Option[T] {
  None;
  Some(T);
}

struct Table[K] {
  count: Int;
  capacity: Int;
  used: Array[Bool];
  keys: Array[K];
  values: Array[Int];
  hash: (K) -> Int;
  equal: (K, K) -> Bool;
}

fn[K] new_table(filler: K, hash: (K) -> Int, equal: (K, K) -> Bool) -> Table[K] {
  Table::{
    count: 0,
    capacity: 11,
    used: Array::make(11, false),
    keys: Array::make(11, filler),
    values: Array::make(11, 0),
    hash: hash,
    equal: equal,
  }
}

fn[K] slot(table: Table[K], key: K) -> Int {
  let mut at = (table.hash)(key) % table.capacity;
  if at < 0 { at = at + table.capacity; }
  while table.used[at] && !(table.equal)(table.keys[at], key) {
    at = at + 1;
    if at == table.capacity { at = 0; }
  }
  at
}

fn[K] get(table: Table[K], key: K) -> Option[Int] {
  let at = slot(table, key);
  if table.used[at] { Some(table.values[at]) } else { None }
}

fn[K] set(table: Table[K], key: K, value: Int) -> Unit {
  if table.count * 2 > table.capacity { grow(table); }
  let at = slot(table, key);
  if !table.used[at] {
    table.used[at] = true;
    table.keys[at] = key;
    table.count = table.count + 1;
  }
  table.values[at] = value;
}

fn[K] grow(table: Table[K]) -> Unit {
  let (capacity, used, keys, values) = (table.capacity, table.used, table.keys, table.values);
  table.count = 0;
  table.capacity = capacity * 2 + 1;
  table.used = Array::make(table.capacity, false);
  table.keys = Array::make(table.capacity, keys[0]);
  table.values = Array::make(table.capacity, 0);
  let mut i = 0;
  while i < capacity {
    if used[i] { set(table, keys[i], values[i]); }
    i = i + 1;
  }
}

fn[K] tally(table: Table[K], key: K) -> Int {
  let count = match get(table, key) {
    Some(seen) => seen + 1;
    None => 1;
  };
  set(table, key, count);
  count
}

fn hash_int(key: Int) -> Int { key * 1327217885 }

fn same_int(a: Int, b: Int) -> Bool { a == b }

fn hash_point(point: (Int, Int)) -> Int {
  let (x, y) = point;
  hash_int(x * 1009 + y)
}

fn same_point(a: (Int, Int), b: (Int, Int)) -> Bool {
  let (ax, ay) = a;
  let (bx, by) = b;
  ax == bx && ay == by
}

fn main {
  let steps = read_int();
  let mut rounds = read_int();
  let mut check = 0;
  while rounds > 0 {
    let numbers = new_table(0, hash_int, same_int);
    let visits = new_table((0, 0), hash_point, same_point);
    let mut x = 0;
    let mut y = 0;
    let mut step = 0;
    while step < steps {
      x = x + random(3) - 1;
      y = y + random(3) - 1;
      check = check * 31 + tally(visits, (x, y)) + tally(numbers, random(20011));
      step = step + 1;
    }
    check = check + numbers.count + visits.count;
    rounds = rounds - 1;
  }
  print_int(check);
}
