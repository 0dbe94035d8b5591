// Shortest paths in a random sparse graph: Dijkstra's algorithm on a binary heap, and breadth-first search.

let seed: Array[Int] = [1];

fn random(bound: Int) -> Int {
  seed[0] = seed[0] * 1664525 + 1013904223;
  let high = seed[0] / 256 % bound;
  if high < 0 { high + bound } else { high }
}

struct Graph {
  size: Int;
  first: Array[Int];
  next: Array[Int];
  target: Array[Int];
  weight: Array[Int];
}

struct Heap {
  count: Int;
  keys: Array[Int];
  nodes: Array[Int];
}

fn random_graph(size: Int, edges: Int) -> Graph {
  let graph = Graph::{
    size: size,
    first: Array::make(size, -1),
    next: Array::make(edges, -1),
    target: Array::make(edges, 0),
    weight: Array::make(edges, 0),
  };
  let mut edge = 0;
  while edge < edges {
    let from = random(size);
    graph.target[edge] = random(size);
    graph.weight[edge] = random(1000) + 1;
    graph.next[edge] = graph.first[from];
    graph.first[from] = edge;
    edge = edge + 1;
  }
  graph
}

fn push(heap: Heap, key: Int, node: Int) -> Unit {
  let mut at = heap.count;
  heap.count = heap.count + 1;
  while at > 0 && heap.keys[(at - 1) / 2] > key {
    heap.keys[at] = heap.keys[(at - 1) / 2];
    heap.nodes[at] = heap.nodes[(at - 1) / 2];
    at = (at - 1) / 2;
  }
  heap.keys[at] = key;
  heap.nodes[at] = node;
}

fn sink(heap: Heap, at: Int, key: Int) -> Int {
  let mut child = 2 * at + 1;
  if child >= heap.count { return at; }
  if child + 1 < heap.count && heap.keys[child + 1] < heap.keys[child] { child = child + 1; }
  if key <= heap.keys[child] { return at; }
  heap.keys[at] = heap.keys[child];
  heap.nodes[at] = heap.nodes[child];
  sink(heap, child, key)
}

fn pop(heap: Heap) -> (Int, Int) {
  let least = (heap.keys[0], heap.nodes[0]);
  heap.count = heap.count - 1;
  let key = heap.keys[heap.count];
  let node = heap.nodes[heap.count];
  let at = sink(heap, 0, key);
  heap.keys[at] = key;
  heap.nodes[at] = node;
  least
}

fn weighted_distances(graph: Graph, heap: Heap, source: Int) -> Array[Int] {
  let distance = Array::make(graph.size, 1000000000);
  distance[source] = 0;
  push(heap, 0, source);
  while heap.count > 0 {
    let (reached, node) = pop(heap);
    if reached == distance[node] {
      let mut edge = graph.first[node];
      while edge != -1 {
        let to = graph.target[edge];
        if reached + graph.weight[edge] < distance[to] {
          distance[to] = reached + graph.weight[edge];
          push(heap, distance[to], to);
        }
        edge = graph.next[edge];
      }
    }
  }
  distance
}

fn hop_counts(graph: Graph, queue: Array[Int], source: Int) -> Array[Int] {
  let hops = Array::make(graph.size, -1);
  hops[source] = 0;
  queue[0] = source;
  let mut head = 0;
  let mut tail = 1;
  while head < tail {
    let node = queue[head];
    head = head + 1;
    let mut edge = graph.first[node];
    while edge != -1 {
      let to = graph.target[edge];
      if hops[to] < 0 {
        hops[to] = hops[node] + 1;
        queue[tail] = to;
        tail = tail + 1;
      }
      edge = graph.next[edge];
    }
  }
  hops
}

fn main {
  let size = read_int();
  let sources = read_int();
  let edges = size * 6;
  let graph = random_graph(size, edges);
  let heap = Heap::{ count: 0, keys: Array::make(edges + 1, 0), nodes: Array::make(edges + 1, 0) };
  let queue = Array::make(size, 0);
  let mut check = 0;
  let mut source = 0;
  while source < sources {
    let distance = weighted_distances(graph, heap, source);
    let hops = hop_counts(graph, queue, source);
    let mut node = 0;
    while node < size {
      check = check * 31 + distance[node] + hops[node];
      node = node + 1;
    }
    source = source + 1;
  }
  print_int(check);
}
