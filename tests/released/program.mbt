// Release a858e1b compiled this into the modules beside it, one for each of
// `--target wasm-gc`, `wasm1` and `js`. They stand for what users have stored: never compile them again.
fn pick(numbers: Array[Int], n: Int) -> Int {
  match n {
    0 => numbers[0] / n
    1 => numbers[n + 2]
    3 => numbers[n - 1]
  }
}

fn main {
  print_int(7)
  let n = read_int()
  print_int(pick(Array::make(n + 1, 5), n))
}
