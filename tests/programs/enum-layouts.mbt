// One enum for each way that a back end may represent one, with values that only input decides.
enum Colour { Red; Green; Blue }
enum Last { Some(Int); Nothing }
enum Slot { Empty; Full(Double); Broken }
enum Token { Number(Int); End; Pair(Int, Int); Real(Double) }
enum Figure { Dot(Int); Gone; Box(Double, Double, Double, Figure) }

fn colour(c: Colour) -> Int { match c { Red => 1; Green => 2; Blue => 3 } }
fn last(l: Last) -> Int { match l { Nothing => 0; Some(n) => n } }
fn slot(s: Slot) -> Int { match s { Full(x) => truncate(x); Broken => -1; Empty => -2 } }
fn token(t: Token) -> Int {
  match t { End => 0; Number(n) => n; Pair(a, b) => a * 10 + b; Real(x) => truncate(x * 2.0) }
}
fn figure(f: Figure) -> Int {
  match f { Gone => 0; Dot(n) => n; Box(w, h, d, inside) => truncate(w * h - d) + figure(inside) }
}

fn[T] show(values: Array[T], count: Int, describe: (T) -> Int) -> Unit {
  let mut i = read_char() + 1
  while i < count {
    print_int(describe(values[i]))
    print_char(if i + 1 < count { 32 } else { 10 })
    i = i + 1
  }
}

fn main {
  show([Blue, Red, Green], 3, colour)
  show([Some(7), Nothing, Some(0)], 3, last)
  show([Empty, Full(4.5), Broken], 3, slot)
  show([Number(5), End, Pair(1, 2), Real(1.5)], 4, token)
  show([Dot(9), Gone, Box(2.0, 3.0, 1.0, Box(4.0, 5.0, 6.0, Dot(100)))], 3, figure)
}
