// Each loop runs before the globals below it are set, and can reach code that reads them through a hook.
// No such read may move in front of its loop.
struct Hook { call: (Int) -> Int }
struct Tally { count: Int }
enum Tree { Leaf; Stump(Double); Fork(Tree, Double, Tree) }

fn square(i: Int) -> Int { i * i }
let by_field = Hook::{ call: square }
let by_write = Hook::{ call: square }
let by_element = Hook::{ call: square }
let by_variant = Hook::{ call: square }
let by_capture = Hook::{ call: square }

// They recurse so that they are not inlined where the hook is known.
fn fields(n: Int) -> Int { let mut s = 0; let mut i = 0; while i < n { s = s + (by_field.call)(i); i = i + 1 }; if n > 9 { s - fields(n - 1) } else { s } }
fn writes(n: Int) -> Int { let mut s = 0; let mut i = 0; while i < n { s = s + (by_write.call)(i); i = i + 1 }; if n > 9 { s - writes(n - 1) } else { s } }
fn elements(n: Int) -> Int { let mut s = 0; let mut i = 0; while i < n { s = s + (by_element.call)(i); i = i + 1 }; if n > 9 { s - elements(n - 1) } else { s } }
fn variants(n: Int) -> Int { let mut s = 0; let mut i = 0; while i < n { s = s + (by_variant.call)(i); i = i + 1 }; if n > 9 { s - variants(n - 1) } else { s } }
fn captures(n: Int) -> Int { let mut s = 0; let mut i = 0; while i < n { s = s + (by_capture.call)(i); i = i + 1 }; if n > 9 { s - captures(n - 1) } else { s } }

fn show(n: Int) -> Unit {
  println(fields(n)); println(writes(n)); println(elements(n)); println(variants(n)); println(captures(n))
}

let size = read_int()
fn init { show(size) }

fn new_tally(n: Int) -> Tally { if n > 0 { Tally::{ count: n } } else { Tally::{ count: 1 } } }
fn grow(n: Int) -> Tree { if n < 1 { Leaf } else if n < 2 { Stump(0.5) } else { Fork(grow(n - 1), 1.5, grow(n - 2)) } }
fn counter(start: Int) -> (Int) -> Int { let tally = new_tally(start); fn add(i) { tally.count + i }; add }

let scale = new_tally(size)
let total = new_tally(size + 1)
let rows = Array::make(size, Array::make(size, 7))
let tree = grow(size)
let offset = counter(size * 2)

fn scaled(i: Int) -> Int { scale.count * i }
fn summed(i: Int) -> Int { total.count = total.count + i; total.count }
fn looked_up(i: Int) -> Int { rows[1][i] }
fn classified(i: Int) -> Int { match tree { Leaf => 0; Stump(_) => 1; Fork(_) => i + 2 } }
fn shifted(i: Int) -> Int { offset(i) }

fn main {
  scale.count = scale.count + 1
  rows[1][2] = 8
  by_field.call = scaled
  by_write.call = summed
  by_element.call = looked_up
  by_variant.call = classified
  by_capture.call = shifted
  show(size)
}
