// A later use chooses between structs that share a field, and enums that share a variant.
fn show(n: Int) -> Unit { print_int(n); print_char(32) }

struct Flat { x: Int; y: Int }
struct Deep { y: Flat; x: Double }
enum Light { Red; Green(Int) }
enum Paint { Green(Int, Int); Blue; Red }

fn number(paint: Paint) -> Int {
  match paint { Green(a, b) => a * b; Blue => 1; Red => 2 }
}

fn main {
  fn inner(p) { p.y.x }
  fn store(p, value) { p.x = value; }
  fn is_green(c) { match c { Green(_) => 1; _ => 0 } }
  let deep = Deep::{ x: 0.5, y: Flat::{ y: 3, x: 4 } };
  store(deep, 9.5);
  show(inner(deep) + int_of_float(deep.x));

  let mut paint = Red;
  let mixed = Green(6, 7);
  show(is_green(paint) + is_green(mixed));
  show(number(paint));
  paint = mixed;
  show(number(paint));

  let rows = Array::make(2, []);
  rows[1] = [2.5];
  show(int_of_float(rows[1][0] * 2.0));
}
