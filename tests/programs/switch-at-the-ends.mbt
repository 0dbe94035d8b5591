// Enough keys for a jump table on every target, at each end of Int and across the wrap between them.
fn top(n: Int) -> Int {
  match n {
    2147483641 => 1; 2147483642 => 2; 2147483643 => 3; 2147483644 => 4; 2147483645 => 5; 2147483646 => 6
    2147483647 => 7
    _ => 0
  }
}

fn bottom(n: Int) -> Int {
  match n {
    -2147483648 => 1; -2147483647 => 2; -2147483646 => 3; -2147483645 => 4; -2147483644 => 5; -2147483643 => 6
    -2147483641 => 7
    _ => 0
  }
}

fn both(n: Int) -> Int {
  match n {
    2147483644 => 1; 2147483645 => 2; 2147483646 => 3; 2147483647 => 4
    -2147483648 => 5; -2147483647 => 6; -2147483646 => 7; -2147483645 => 8
    _ => 0
  }
}

fn show(classify: (Int) -> Int, first: Int) -> Unit {
  let mut i = 0
  while i < 18 { print_int(classify(first + i)); i = i + 1 }
  print_endline()
}

fn main {
  let first = read_int()
  show(top, first)
  show(bottom, first)
  show(both, first)
}
