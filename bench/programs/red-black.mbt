// Okasaki's persistent red-black tree as a map: insertions, look-ups and a fold.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

enum Colour { Red; Black }

enum Tree[V] {
  Leaf;
  Node(Colour, Tree[V], Int, V, Tree[V]);
}

fn[V] balance(colour: Colour, left: Tree[V], key: Int, value: V, right: Tree[V]) -> Tree[V] {
  match (colour, left, right) {
    (Black, Node(Red, Node(Red, a, xk, xv, b), yk, yv, c), d) =>
      Node(Red, Node(Black, a, xk, xv, b), yk, yv, Node(Black, c, key, value, d));
    (Black, Node(Red, a, xk, xv, Node(Red, b, yk, yv, c)), d) =>
      Node(Red, Node(Black, a, xk, xv, b), yk, yv, Node(Black, c, key, value, d));
    (Black, a, Node(Red, Node(Red, b, yk, yv, c), zk, zv, d)) =>
      Node(Red, Node(Black, a, key, value, b), yk, yv, Node(Black, c, zk, zv, d));
    (Black, a, Node(Red, b, yk, yv, Node(Red, c, zk, zv, d))) =>
      Node(Red, Node(Black, a, key, value, b), yk, yv, Node(Black, c, zk, zv, d));
    _ => Node(colour, left, key, value, right);
  }
}

fn[V] insert(tree: Tree[V], key: Int, value: V) -> Tree[V] {
  fn descend(tree: Tree[V]) -> Tree[V] {
    match tree {
      Leaf => Node(Red, Leaf, key, value, Leaf);
      Node(colour, left, k, v, right) =>
        if key < k {
          balance(colour, descend(left), k, v, right)
        } else if key > k {
          balance(colour, left, k, v, descend(right))
        } else {
          Node(colour, left, key, value, right)
        };
    }
  }
  match descend(tree) {
    Node(_, left, k, v, right) => Node(Black, left, k, v, right);
    Leaf => Leaf;
  }
}

fn[V] find(tree: Tree[V], key: Int, missing: V) -> V {
  match tree {
    Leaf => missing;
    Node(_, left, k, v, right) =>
      if key < k { find(left, key, missing) } else if key > k { find(right, key, missing) } else { v };
  }
}

fn[V, A] fold(tree: Tree[V], start: A, step: (A, Int, V) -> A) -> A {
  match tree {
    Leaf => start;
    Node(_, left, k, v, right) => fold(right, step(fold(left, start, step), k, v), step);
  }
}

fn main {
  let size = read_int();
  let mut rounds = read_int();
  fn mix(sum: Int, key: Int, value: Int) -> Int { sum * 31 + key + value }
  let mut check = 0;
  while rounds > 0 {
    let mut tree: Tree[Int] = Leaf;
    let mut i = 0;
    while i < size {
      let key = random(size * 2 + 1);
      tree = insert(tree, key, find(tree, key / 2, 1) + find(tree, key + 1, i));
      i = i + 1;
    }
    check = fold(tree, check, mix);
    rounds = rounds - 1;
  }
  print_int(check);
}
