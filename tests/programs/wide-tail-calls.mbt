// Mutual tail calls with more arguments than any machine passes in registers. Each round rotates them.

fn show(i: Int, d: Double) -> Unit {
  print_int(i * 1000 + truncate(d));
  print_char(32)
}

fn rotate(
  n: Int,
  i0: Int, d0: Double, i1: Int, d1: Double, i2: Int, d2: Double, i3: Int, d3: Double, i4: Int,
  d4: Double, i5: Int, d5: Double, i6: Int, d6: Double, i7: Int, d7: Double, i8: Int, d8: Double,
  i9: Int, d9: Double, i10: Int, d10: Double, i11: Int, d11: Double, i12: Int, d12: Double,
  i13: Int, d13: Double, i14: Int, d14: Double
) -> Unit {
  count(
    n,
    i1, d2, i2, d3, i3, d4, i4, d5, i5, d6, i6, d7, i7, d8, i8, d9, i9, d10, i10, d11, i11, d12,
    i12, d13, i13, d14, i14, d0, i0, d1
  )
}

fn count(
  n: Int,
  i0: Int, d0: Double, i1: Int, d1: Double, i2: Int, d2: Double, i3: Int, d3: Double, i4: Int,
  d4: Double, i5: Int, d5: Double, i6: Int, d6: Double, i7: Int, d7: Double, i8: Int, d8: Double,
  i9: Int, d9: Double, i10: Int, d10: Double, i11: Int, d11: Double, i12: Int, d12: Double,
  i13: Int, d13: Double, i14: Int, d14: Double
) -> Unit {
  if n == 0 {
    show(i0, d0); show(i1, d1); show(i2, d2); show(i3, d3); show(i4, d4); show(i5, d5);
    show(i6, d6); show(i7, d7); show(i8, d8); show(i9, d9); show(i10, d10); show(i11, d11);
    show(i12, d12); show(i13, d13); show(i14, d14);
  } else {
    rotate(
      n - 1,
      i0, d0, i1, d1, i2, d2, i3, d3, i4, d4, i5, d5, i6, d6, i7, d7, i8, d8, i9, d9, i10, d10, i11,
      d11, i12, d12, i13, d13, i14, d14
    )
  }
}

fn main {
  count(
    read_int(),
    1, 101.0, 2, 102.0, 3, 103.0, 4, 104.0, 5, 105.0, 6, 106.0, 7, 107.0, 8, 108.0, 9, 109.0, 10,
    110.0, 11, 111.0, 12, 112.0, 13, 113.0, 14, 114.0, 15, 115.0
  )
}
