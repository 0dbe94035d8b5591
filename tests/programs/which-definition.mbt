// A name is its latest earlier definition or a builtin, else the first later top-level one.
fn show(n: Int) -> Unit { print_int(n); print_char(32) }

fn early() -> Int { later() + truncate(1.5) }
fn later() -> Int { 10 }
fn truncate(_x: Double) -> Int { 500 }
fn later() -> Int { 20 + truncate(1.5) }
let size = 1;
let size = size + 1;
enum Compass { N; S }
let N = 7;

fn last(a: Int, a: Int) -> Int { a }

fn main {
  show(early());
  show(later());
  let size = { let size = size * 10; size + 1 };
  show(size);
  show(match Compass::N { N => 1; S => 2 } + N);
  show(last(1, 2));
}
