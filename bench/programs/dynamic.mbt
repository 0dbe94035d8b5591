// Three classics of dynamic programming: edit distance, the 0/1 knapsack, and counting change.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

fn min(a: Int, b: Int) -> Int {
  if a < b { a } else { b }
}

fn max(a: Int, b: Int) -> Int {
  if a > b { a } else { b }
}

fn random_array(n: Int, bound: Int) -> Array[Int] {
  let items = Array::make(n, 0);
  let mut i = 0;
  while i < n {
    items[i] = random(bound) + 1;
    i = i + 1;
  }
  items
}

fn new_table(rows: Int, columns: Int) -> Array[Array[Int]] {
  let table = Array::make(rows, Array::make(0, 0));
  let mut i = 0;
  while i < rows {
    table[i] = Array::make(columns, 0);
    i = i + 1;
  }
  table
}

fn edit_distance(table: Array[Array[Int]], a: Array[Int], b: Array[Int], n: Int) -> Int {
  let mut i = 0;
  while i <= n {
    table[i][0] = i;
    table[0][i] = i;
    i = i + 1;
  }
  i = 1;
  while i <= n {
    let mut j = 1;
    while j <= n {
      let replace = if a[i - 1] == b[j - 1] { 0 } else { 1 };
      table[i][j] = min(table[i - 1][j - 1] + replace, min(table[i - 1][j], table[i][j - 1]) + 1);
      j = j + 1;
    }
    i = i + 1;
  }
  table[n][n]
}

fn knapsack(weights: Array[Int], values: Array[Int], n: Int, capacity: Int) -> Int {
  let best = Array::make(capacity + 1, 0);
  let mut item = 0;
  while item < n {
    let mut room = capacity;
    while room >= weights[item] {
      best[room] = max(best[room], best[room - weights[item]] + values[item]);
      room = room - 1;
    }
    item = item + 1;
  }
  best[capacity]
}

fn count_change(coins: Array[Int], n: Int, amount: Int) -> Int {
  let ways = Array::make(amount + 1, 0);
  ways[0] = 1;
  let mut coin = 0;
  while coin < n {
    let mut sum = coins[coin];
    while sum <= amount {
      ways[sum] = (ways[sum] + ways[sum - coins[coin]]) % 998244353;
      sum = sum + 1;
    }
    coin = coin + 1;
  }
  ways[amount]
}

fn main {
  let n = read_int();
  let mut rounds = read_int();
  let table = new_table(n + 1, n + 1);
  let mut check = 0;
  while rounds > 0 {
    check = check * 31 + edit_distance(table, random_array(n, 4), random_array(n, 4), n);
    check = check * 31 + knapsack(random_array(n, 50), random_array(n, 1000), n, 2 * n);
    check = check * 31 + count_change(random_array(n, 100), n, n);
    rounds = rounds - 1;
  }
  print_int(check);
}
