// Digs a random maze, then finds the way through it. Change `seed` for another.

let width = 39;
let height = 19;

enum Cell {
  Wall;
  Open;
  Visited;
  Path;
}

struct Random {
  seed: Int;
}

let random: Random = Random::{ seed: 2024 };
let cells: Array[Cell] = Array::make(width * height, Wall);
let directions: Array[(Int, Int)] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

fn below(bound: Int) -> Int {
  random.seed = (random.seed * 1103 + 12347) % 1000003;
  random.seed % bound
}

fn is_wall(x: Int, y: Int) -> Bool {
  if x <= 0 || x >= width || y <= 0 || y >= height { return false; }
  match cells[y * width + x] { Wall => true; _ => false }
}

// A random walk that backs up whenever it has nowhere new to go.
fn dig(x: Int, y: Int) -> Unit {
  cells[y * width + x] = Open;
  let first = below(4);
  let turn = 1 + 2 * below(2);
  let mut i = 0;
  while i < 4 {
    let (dx, dy) = directions[(first + i * turn) % 4];
    if is_wall(x + 2 * dx, y + 2 * dy) {
      cells[(y + dy) * width + x + dx] = Open;
      dig(x + 2 * dx, y + 2 * dy);
    }
    i = i + 1;
  }
}

// Marks the way from `at` to `goal`, if there is one that avoids the cells already visited.
fn walk(at: Int, goal: Int) -> Bool {
  match cells[at] {
    Open => cells[at] = Visited;
    _ => return false;
  }
  let found = at == goal || walk(at + 1, goal) || walk(at + width, goal) ||
    walk(at - 1, goal) || walk(at - width, goal);
  if found { cells[at] = Path }
  found
}

// Prints a character from U+0800 to U+FFFF in UTF-8.
fn print_symbol(code: Int) -> Unit {
  print_char(224 + code / 4096);
  print_char(128 + code / 64 % 64);
  print_char(128 + code % 64)
}

fn draw(cell: Cell) -> Unit {
  match cell {
    Wall => { print_symbol(9608); print_symbol(9608) } // "██"
    Path => { print_symbol(8226); print_char(32) } // "• "
    _ => { print_char(32); print_char(32) }
  }
}

fn main {
  dig(1, 1);
  let _ = walk(width + 1, (height - 1) * width - 2);
  let mut at = 0;
  while at < width * height {
    draw(cells[at]);
    at = at + 1;
    if at % width == 0 { print_endline() }
  }
}
