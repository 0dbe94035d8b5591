// `%` on doubles is exact, and has the sign of its left side.
fn show(n: Int) -> Unit { print_int(n); print_char(32) }

fn flag(b: Bool) -> Unit { show(if b { 1 } else { 0 }) }

fn main {
  let one = float_of_int(read_int());
  let (zero, infinity) = (one - one, one / (one - one));
  show(int_of_float(100000000000000000000.0 * one % 7.0));
  show(int_of_float(-5.5 * one % 2.0 * 10.0));
  show(int_of_float(5.5 % (-2.0 * one) * 10.0));
  flag(one % 0.1 == 0.09999999999999995);
  flag(one / (-4.0 % (one + one)) < zero);
  flag(one % infinity == one);
  flag(one % zero == one % zero);
  flag(infinity % one == infinity % one);
}
