// A last `e;` is the value of its block, but is dropped where Unit is required.
fn show(n: Int) -> Unit { print_int(n); print_char(32) }

fn noisy(n: Int) -> Int { show(n); n; }
fn quiet(n: Int) -> Unit {
  if n == 1 { noisy(1); } else if n == 2 { noisy(2) == 0; } else { return; }
}
fn sign(n: Int) -> Int {
  let word = if n < 0 { return -1; } else { n; };
  match word { 0 => { return 0; }; _ => 1 }
}

fn main {
  quiet(1); quiet(2); quiet(3);
  show({ noisy(4); } + sign(-5) + sign(0) + sign(9) * 10);
  let nothing = { let _unused = 1; };
  match (nothing, true) { ((), true) => show(5); _ => () }
  noisy(6);
}
