// Draws the Mandelbrot set.

let width = 78;
let height = 29;

// From light to dark: " .:-=+*#%@".
let shades: Array[Int] = [32, 46, 58, 45, 61, 43, 42, 35, 37, 64];

fn multiply(a: (Double, Double), b: (Double, Double)) -> (Double, Double) {
  let (ar, ai) = a;
  let (br, bi) = b;
  (ar * br - ai * bi, ar * bi + ai * br)
}

// How many times z = z * z + c can be repeated, up to `limit`, before z leaves the circle of radius 2.
fn escape_time(cr: Double, ci: Double, limit: Int) -> Int {
  fn step(z: (Double, Double), count: Int) -> Int {
    let (r, i) = multiply(z, z);
    if count == limit || r * r + i * i > 16.0 { count } else { step((r + cr, i + ci), count + 1) }
  }
  step((0.0, 0.0), 0)
}

// Where `index` falls between `from` and `to`, when there are `count` steps.
fn scale(index: Int, count: Int, from: Double, to: Double) -> Double {
  from + (to - from) * float_of_int(index) / float_of_int(count - 1)
}

fn main {
  let mut row = 0;
  while row < height {
    let mut column = 0;
    while column < width {
      let time = escape_time(scale(column, width, -2.1, 0.8), scale(row, height, -1.2, 1.2), 100);
      print_char(shades[truncate(sqrt(float_of_int(time))) - 1]);
      column = column + 1;
    }
    print_endline();
    row = row + 1;
  }
}
