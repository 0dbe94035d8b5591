// Variables that trade places on each turn of a loop, and one whose old value outlives its update.
fn main {
  let mut a = read_int()
  let mut b = read_int()
  let mut c = read_int()
  let mut previous = 0
  let mut turn = 0
  while turn < 4 + a - a {
    let first = a
    a = b
    b = c
    c = first
    previous = turn
    turn = turn + 1
  }
  print_int(a * 10000 + b * 1000 + c * 100 + previous * 10 + turn)
}
