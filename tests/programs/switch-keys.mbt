// Keys at both ends of Int, where the subtraction before a jump table wraps.
fn classify(n: Int) -> Int {
  match n {
    -2147483648 => 1; -2147483647 => 2; -2147483646 => 3
    -1 => 4; 0 => 5; 2 => 6
    2147483645 => 7; 2147483646 => 8; 2147483647 => 9
    _ => 0
  }
}

fn highest(n: Int) -> Int { match n { 2147483645 => 1; 2147483646 => 2; 2147483647 => 3; _ => 0 } }

fn main {
  let mut count = read_int()
  while count > 0 {
    let n = read_int()
    print_int(classify(n))
    print_int(highest(n))
    print_char(32)
    count = count - 1
  }
}
