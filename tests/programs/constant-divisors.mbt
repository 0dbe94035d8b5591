// Division by a constant rounds toward zero, whatever it is compiled to.

fn show(quotient: Int, remainder: Int) -> Unit {
  print_int(quotient);
  print_char(58);
  print_int(remainder);
  print_char(59)
}

fn main {
  let mut count = read_int();
  while count > 0 {
    let x = read_int();
    show(x / 2, x % 2);
    show(x / 3, x % 3);
    show(x / 7, x % 7);
    show(x / 10, x % 10);
    show(x / 16, x % 16);
    show(x / 4096, x % 4096);
    show(x / 65536, x % 65536);
    show(x / 641, x % 641);
    show(x / 1000000007, x % 1000000007);
    show(x / 1073741824, x % 1073741824);
    show(x / 2147483647, x % 2147483647);
    show(x / -2, x % -2);
    show(x / -7, x % -7);
    show(x / -4096, x % -4096);
    show(x / -2147483647, x % -2147483647);
    show(x / -2147483648, x % -2147483648);
    print_endline();
    count = count - 1;
  }
}
