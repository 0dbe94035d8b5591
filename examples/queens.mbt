// Puts eight queens on a chessboard so that none attacks another.
// Shows the first way to do it, then how many there are.

let size = 8;

// The columns of the queens placed so far, the latest row first.
enum Queens {
  Nobody;
  Queen(Int, Queens);
}

fn is_safe(column: Int, others: Queens, distance: Int) -> Bool {
  match others {
    Nobody => true;
    Queen(other, rest) => {
      let attacks = other == column || other == column - distance || other == column + distance;
      !attacks && is_safe(column, rest, distance + 1)
    }
  }
}

fn repeat(count: Int, action: (Int) -> Unit) -> Unit {
  let mut i = 0;
  while i < count {
    action(i);
    i = i + 1;
  }
}

// Calls `found` with every way to fill the remaining rows.
fn solve(rows: Int, placed: Queens, found: (Queens) -> Unit) -> Unit {
  fn attempt(column: Int) -> Unit {
    if is_safe(column, placed, 1) { solve(rows - 1, Queen(column, placed), found) }
  }
  if rows == 0 { found(placed) } else { repeat(size, attempt) }
}

fn draw(queens: Queens) -> Unit {
  match queens {
    Nobody => ();
    Queen(column, rest) => {
      fn square(at: Int) -> Unit {
        if at > 0 { print_char(32) }
        print_char(if at == column { 81 } else { 46 }) // "Q" or "."
      }
      repeat(size, square);
      print_endline();
      draw(rest)
    }
  }
}

fn main {
  let mut count = 0;
  fn found(queens: Queens) -> Unit {
    if count == 0 { draw(queens) }
    count = count + 1;
  }
  solve(size, Nobody, found);
  println(count)
}
