// Multiplies polynomials with an iterative radix-2 fast Fourier transform.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

fn swap(a: Array[Double], i: Int, j: Int) -> Unit {
  let held = a[i];
  a[i] = a[j];
  a[j] = held;
}

fn reverse_bits(re: Array[Double], im: Array[Double], n: Int) -> Unit {
  let mut j = 0;
  let mut i = 1;
  while i < n {
    let mut bit = n / 2;
    while j >= bit {
      j = j - bit;
      bit = bit / 2;
    }
    j = j + bit;
    if i < j {
      swap(re, i, j);
      swap(im, i, j);
    }
    i = i + 1;
  }
}

fn transform(re: Array[Double], im: Array[Double], n: Int, direction: Double) -> Unit {
  reverse_bits(re, im, n);
  let mut half = 1;
  while half < n {
    let angle = direction * 3.141592653589793 / float_of_int(half);
    let step_re = cos(angle);
    let step_im = sin(angle);
    let mut start = 0;
    while start < n {
      let mut w_re = 1.0;
      let mut w_im = 0.0;
      let mut k = start;
      while k < start + half {
        let t_re = re[k + half] * w_re - im[k + half] * w_im;
        let t_im = re[k + half] * w_im + im[k + half] * w_re;
        re[k + half] = re[k] - t_re;
        im[k + half] = im[k] - t_im;
        re[k] = re[k] + t_re;
        im[k] = im[k] + t_im;
        let next_re = w_re * step_re - w_im * step_im;
        w_im = w_re * step_im + w_im * step_re;
        w_re = next_re;
        k = k + 1;
      }
      start = start + 2 * half;
    }
    half = half * 2;
  }
}

fn random_polynomial(re: Array[Double], im: Array[Double], n: Int) -> Unit {
  let mut i = 0;
  while i < n {
    re[i] = if i < n / 2 { float_of_int(random(10)) } else { 0.0 };
    im[i] = 0.0;
    i = i + 1;
  }
}

fn main {
  let n = read_int();
  let mut rounds = read_int();
  let a_re = Array::make(n, 0.0);
  let a_im = Array::make(n, 0.0);
  let b_re = Array::make(n, 0.0);
  let b_im = Array::make(n, 0.0);
  let mut check = 0;
  while rounds > 0 {
    random_polynomial(a_re, a_im, n);
    random_polynomial(b_re, b_im, n);
    transform(a_re, a_im, n, 1.0);
    transform(b_re, b_im, n, 1.0);
    let mut i = 0;
    while i < n {
      let product_re = a_re[i] * b_re[i] - a_im[i] * b_im[i];
      a_im[i] = a_re[i] * b_im[i] + a_im[i] * b_re[i];
      a_re[i] = product_re;
      i = i + 1;
    }
    transform(a_re, a_im, n, -1.0);
    i = 0;
    while i < n {
      check = check * 31 + int_of_float(floor(a_re[i] / float_of_int(n) + 0.5));
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  print_int(check);
}
