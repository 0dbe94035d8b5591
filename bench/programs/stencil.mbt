// Two stencils on square grids: heat diffusion in doubles, and Conway's Life on a torus.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

fn[T] new_grid(n: Int, fill: T) -> Array[Array[T]] {
  let grid = Array::make(n, Array::make(0, fill));
  let mut i = 0;
  while i < n {
    grid[i] = Array::make(n, fill);
    i = i + 1;
  }
  grid
}

fn diffuse(from: Array[Array[Double]], to: Array[Array[Double]], n: Int) -> Unit {
  let mut i = 1;
  while i < n - 1 {
    let mut j = 1;
    while j < n - 1 {
      let around = from[i - 1][j] + from[i + 1][j] + from[i][j - 1] + from[i][j + 1];
      to[i][j] = from[i][j] + 0.2 * (around - 4.0 * from[i][j]);
      j = j + 1;
    }
    i = i + 1;
  }
}

fn neighbours(cells: Array[Array[Int]], n: Int, i: Int, j: Int) -> Int {
  let mut count = 0;
  let mut di = -1;
  while di <= 1 {
    let mut dj = -1;
    while dj <= 1 {
      if di != 0 || dj != 0 {
        count = count + cells[(i + di + n) % n][(j + dj + n) % n];
      }
      dj = dj + 1;
    }
    di = di + 1;
  }
  count
}

fn live(from: Array[Array[Int]], to: Array[Array[Int]], n: Int) -> Unit {
  let mut i = 0;
  while i < n {
    let mut j = 0;
    while j < n {
      let count = neighbours(from, n, i, j);
      to[i][j] = if count == 3 || (count == 2 && from[i][j] == 1) { 1 } else { 0 };
      j = j + 1;
    }
    i = i + 1;
  }
}

fn main {
  let n = read_int();
  let steps = read_int();
  let heat = new_grid(n, 0.0);
  let next_heat = new_grid(n, 0.0);
  let cells = new_grid(n, 0);
  let next_cells = new_grid(n, 0);
  let mut k = 0;
  while k < n * n {
    heat[k / n][k % n] = float_of_int(random(1000));
    cells[k / n][k % n] = random(3) / 2;
    k = k + 1;
  }
  let mut step = 0;
  while step < steps {
    diffuse(heat, next_heat, n);
    diffuse(next_heat, heat, n);
    if step % 16 == 0 {
      live(cells, next_cells, n);
      live(next_cells, cells, n);
    }
    step = step + 1;
  }
  let mut check = 0;
  k = 0;
  while k < n * n {
    check = check * 31 + int_of_float(heat[k / n][k % n] * 1000.0) + cells[k / n][k % n];
    k = k + 1;
  }
  print_int(check);
}
