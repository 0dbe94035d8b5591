// Whether the result of the function being entered goes straight to the right side of `&&` or `||`.
// core/logical_tail_calls.rs says why.
let mark : Array[Bool] = [false]

#inline
fn set_mark(marked : Bool) -> Unit {
  mark[0] = marked
}

#inline
fn take_mark() -> Bool {
  let marked = mark[0]
  mark[0] = false
  marked
}
