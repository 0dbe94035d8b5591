// Counts primes and twin primes with the sieve of Eratosthenes, then sums Euler's totient with a linear sieve.

fn eratosthenes(composite: Array[Bool], limit: Int) -> (Int, Int) {
  let mut i = 0;
  while i <= limit {
    composite[i] = i < 2;
    i = i + 1;
  }
  let mut p = 2;
  while p * p <= limit {
    if !composite[p] {
      let mut multiple = p * p;
      while multiple <= limit {
        composite[multiple] = true;
        multiple = multiple + p;
      }
    }
    p = p + 1;
  }
  let mut primes = 0;
  let mut twins = 0;
  let mut n = 2;
  while n <= limit {
    if !composite[n] {
      primes = primes + 1;
      if !composite[n - 2] { twins = twins + 1; }
    }
    n = n + 1;
  }
  (primes, twins)
}

fn totient_sum(phi: Array[Int], primes: Array[Int], limit: Int) -> Int {
  let mut i = 0;
  while i <= limit {
    phi[i] = 0;
    i = i + 1;
  }
  let mut count = 0;
  let mut sum = 1;
  let mut n = 2;
  while n <= limit {
    if phi[n] == 0 {
      phi[n] = n - 1;
      primes[count] = n;
      count = count + 1;
    }
    let mut j = 0;
    let mut coprime = true;
    while coprime && j < count && primes[j] * n <= limit {
      let p = primes[j];
      coprime = n % p != 0;
      phi[n * p] = phi[n] * (if coprime { p - 1 } else { p });
      j = j + 1;
    }
    sum = (sum + phi[n]) % 1000000007;
    n = n + 1;
  }
  sum
}

fn main {
  let limit = read_int();
  let rounds = read_int();
  let composite = Array::make(limit + 1, false);
  let phi = Array::make(limit + 1, 0);
  let primes = Array::make(limit / 2, 0);
  let mut check = 0;
  let mut round = 0;
  while round < rounds {
    let (count, twins) = eratosthenes(composite, limit - round);
    check = check * 31 + count + twins + totient_sum(phi, primes, limit - round);
    round = round + 1;
  }
  print_int(check);
}
