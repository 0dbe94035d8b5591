// Counts the solutions of a Sudoku by backtracking, in the 2024 edition: recursion for loops, arrays for state.

let cells: Array[Int] = Array::make(81, 0);
let in_row: Array[Bool] = Array::make(90, false);
let in_column: Array[Bool] = Array::make(90, false);
let in_box: Array[Bool] = Array::make(90, false);

fn place(at: Int) -> (Int, Int, Int) {
  let row = at / 9;
  let column = at - row * 9;
  (row, column, row / 3 * 3 + column / 3)
};

fn mark(at: Int, digit: Int, taken: Bool) -> Unit {
  let (row, column, box) = place(at);
  in_row[row * 10 + digit] = taken;
  in_column[column * 10 + digit] = taken;
  in_box[box * 10 + digit] = taken;
  cells[at] = if taken { digit } else { 0 };
  ()
};

fn allowed(at: Int, digit: Int) -> Bool {
  let (row, column, box) = place(at);
  if in_row[row * 10 + digit] {
    false
  } else {
    if in_column[column * 10 + digit] { false } else { not(in_box[box * 10 + digit]) }
  }
};

fn solutions(at: Int) -> Int {
  fn try_from(digit: Int, found: Int) -> Int {
    if digit == 10 {
      found
    } else {
      if allowed(at, digit) {
        let _ = mark(at, digit, true);
        let more = solutions(at + 1);
        let _ = mark(at, digit, false);
        try_from(digit + 1, found + more)
      } else {
        try_from(digit + 1, found)
      }
    }
  };
  if at == 81 { 1 } else { if cells[at] == 0 { try_from(1, 0) } else { solutions(at + 1) } }
};

fn read_from(at: Int) -> Unit {
  if at <= 80 {
    let digit = read_int();
    let _ = if 1 <= digit { mark(at, digit, true) };
    read_from(at + 1)
  }
};

fn main {
  let _ = read_from(0);
  print_int(solutions(0))
};
