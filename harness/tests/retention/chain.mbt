enum Link { End; To(Node) }
struct Node { value: Int; next: Link }
struct Queue { head: Node; tail: Node }

fn after(node: Node) -> Node { match node.next { To(next) => next; End => node } }

fn append(tail: Node, value: Int) -> Node {
  let node = Node::{ value: value, next: End }
  tail.next = To(node)
  node
}

// A recursion, so that the optimiser can neither inline it nor see the value.
fn first_node(value: Int) -> Node {
  if value < 0 { after(first_node(value + 1)) } else { Node::{ value: value, next: End } }
}

fn new_queue() -> Queue {
  let node = Node::{ value: 0, next: End }
  Queue::{ head: node, tail: append(node, 0) }
}

// Also a recursion. It leaves 2 at the head.
fn serve(queue: Queue, count: Int) -> Unit {
  let mut left = count
  while left > 0 {
    queue.tail = append(queue.tail, left)
    queue.head = after(queue.head)
    left = left - 1
  }
  if count < 0 { serve(queue, count + 1); println(count) }
}

// Moves a window of two nodes along, and gives 2.
fn slide(head: Node, tail: Node, count: Int) -> Int {
  if count == 0 { head.value } else {
    let last = append(tail, count)
    slide(after(head), last, count - 1)
  }
}
