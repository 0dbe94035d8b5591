//! An optimisation may not keep an object longer than `-O0` does, where that changes how memory grows.
//!
//! Each program allocates several times what its heap holds, and needs little of it at once. Most let
//! go of the head of a chain that grows at its tail, so that one stale reference keeps every node.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::process::Command;

use clap::ValueEnum;
use mbt_run::{Host, Limits, Size};
use mbt2wasm::{Level, Options, Source, Target};

const HEAP_MEBIBYTES: u64 = 16;
const INPUT: &str = "2000000";

#[derive(Debug, Clone, Copy)]
enum Engine {
    Wasmtime,
    /// It keeps every variable of a function that it has not optimised, so some programs do not fit at `-O0`.
    V8(Target),
}

const WASMTIME: &[Engine] = &[Engine::Wasmtime];
const WASM: &[Engine] = &[Engine::Wasmtime, Engine::V8(Target::WasmGc)];
const ALL: &[Engine] = &[Engine::Wasmtime, Engine::V8(Target::WasmGc), Engine::V8(Target::Js)];

#[track_caller]
fn fits(engines: &[Engine], expected: &str, program: &str) {
    let source = Source::new("program.mbt", format!("{}{program}", include_str!("chain.mbt")));
    for &engine in engines {
        for &level in Level::value_variants() {
            let mut options = Options::default();
            options.level = level;
            options.target = if let Engine::V8(target) = engine { target } else { Target::WasmGc };
            let module = mbt2wasm::compile(&source, &options).unwrap().bytes;
            let outcome = match engine {
                Engine::Wasmtime => on_wasmtime(&module),
                Engine::V8(target) => on_v8(&module, target),
            };
            assert_eq!(outcome.trim(), expected, "{engine:?} at {level:?}");
        }
    }
}

/// The output, or else the error.
fn on_wasmtime(module: &[u8]) -> String {
    let host = Host::new(Limits { memory: Some(Size(HEAP_MEBIBYTES << 20)), ..Limits::default() }).unwrap();
    let run = host.capture(module, INPUT.as_bytes());
    run.result.map_or_else(|error| error.to_string(), |()| String::from_utf8(run.output).unwrap())
}

/// The output, and any complaint. `mbt-run` has no way to run WebAssembly on V8.
fn on_v8(module: &[u8], target: Target) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(if target == Target::Js { "program.mjs" } else { "program.wasm" });
    fs::write(&path, module).unwrap();
    let ended = Command::new(support::node().unwrap())
        .current_dir(&folder)
        .args([&format!("--max-old-space-size={HEAP_MEBIBYTES}"), "--max-semi-space-size=1"])
        // Unoptimised code keeps the most, and when it is replaced depends on the machine's load.
        .args(["--no-opt", "--no-maglev", "--liftoff-only"])
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/retention/run.mjs"))
        .arg(&path)
        .arg(INPUT)
        .output()
        .unwrap();
    String::from_utf8_lossy(&[ended.stdout, ended.stderr].concat()).into_owned()
}

#[test]
fn an_outlined_loop_lets_go_of_its_first_state() {
    let program = "fn main {
      let mut left = read_int()
      let mut head = Node::{ value: 0, next: End }
      let mut tail = append(head, 0)
      let mut sum = 0
      while left > 0 { tail = append(tail, 3); sum = sum + head.value; head = after(head); left = left - 1 }
      println(sum)
    }";
    fits(WASM, "5999994", program);
}

#[test]
fn an_outer_loop_lets_go_of_the_state_that_its_round_began_with() {
    let program = "fn main {
      let count = read_int()
      let mut head = Node::{ value: 0, next: End }
      let mut tail = append(head, 0)
      let mut round = count
      while round == count {
        let mut left = count
        while left > 0 { tail = append(tail, left); head = after(head); left = left - 1 }
        round = head.value
      }
      println(round)
    }";
    fits(WASM, "2", program);
}

#[test]
fn a_loop_lets_go_of_what_it_used_on_its_way_out() {
    let program = "fn main {
      let count = read_int()
      let head = first_node(count)
      let mut i = 0
      while i < count {
        if i == 9 { println(slide(head, append(head, 1), count)); return }
        head.value = head.value + i
        i = i + 1
      }
    }";
    fits(WASMTIME, "2", program);
}

#[test]
fn a_field_in_a_register_lets_go_of_its_old_value() {
    let program = "let queue = new_queue()
    fn main { serve(queue, read_int()); println(queue.head.value) }";
    fits(ALL, "2", program);
}

#[test]
fn inlined_code_lets_go_of_its_variables() {
    let program = "fn main {
      let queue = new_queue()
      let mut i = 0
      while i < 100 { queue.tail = append(queue.tail, i); i = i + 1 }
      serve(queue, read_int())
      println(queue.head.value)
    }";
    fits(ALL, "102", program);
}

#[test]
fn a_read_does_not_sink_below_a_loop() {
    let program = "fn main {
      let count = read_int()
      let head = first_node(count)
      let first = head.value
      if slide(head, append(head, 1), count) > 0 { println(first) }
    }";
    fits(WASMTIME, INPUT, program);
}

#[test]
fn an_array_that_is_never_read_lets_go_of_its_first_elements() {
    let program = "fn main {
      let count = read_int()
      let mut tail = Node::{ value: 0, next: End }
      let recent = Array::make(count % 7 + 2, tail)
      let mut left = count
      while left > 0 { tail = append(tail, left); recent[left % (count % 7 + 2)] = tail; left = left - 1 }
      println(after(tail).value)
    }";
    fits(WASM, "1", program);
}

#[test]
fn a_second_result_is_let_go() {
    let program = "fn ends(depth: Int) -> (Node, Node) {
      if depth > 0 { let (head, tail) = ends(depth - 1); (after(head), append(tail, 0)) } else {
        let node = Node::{ value: 0, next: End }
        (node, append(node, 0))
      }
    }
    fn start(depth: Int) -> Queue { let (head, tail) = ends(depth); Queue::{ head: head, tail: tail } }
    fn main { let count = read_int(); let queue = start(count % 3); serve(queue, count); println(queue.head.value) }";
    fits(ALL, "2", program);
}

#[test]
fn an_allocation_does_not_rise_above_a_recursive_call() {
    let program = "fn work(scratch: Array[Int], sum: Int) -> Int {
      if sum < 0 { work(scratch, sum + 1) * work(scratch, sum + 2) } else { scratch[sum % 7] + sum }
    }
    fn total(n: Int) -> Int {
      if n == 0 { 0 } else { let sum = total(n - 1); work(Array::make(50000, n), sum) }
    }
    fn main { println(total(read_int() / 10000)) }";
    fits(ALL, "20100", program);
}

#[test]
fn a_read_does_not_wait_on_the_operand_stack_for_a_call() {
    for (read, expected) in [("head.value", "-1999998"), ("match head.next { End => 0; To(_) => 1 }", "1")] {
        let program = format!(
            "fn far(head: Node, tail: Node, n: Int) -> Int {{
              if n < 0 {{ far(head, tail, n + 1) * far(tail, head, n + 2) }} else {{ slide(head, tail, n) }}
            }}
            fn go(head: Node, tail: Node, n: Int) -> Int {{
              if n < 0 {{ return go(tail, head, n + 1) / go(head, head, n + 3) }}
              let first = {read}
              far(head, tail, n) - first
            }}
            fn main {{ let n = read_int(); let head = first_node(n); println(go(head, append(head, 1), n)) }}"
        );
        fits(WASMTIME, expected, &program);
    }
}

#[test]
fn an_outlined_round_lets_go_of_a_head_that_it_has_moved_past() {
    for rest in ["slide(after(tail), tail, count)", "far(after(tail), tail, count)"] {
        let program = format!(
            "fn far(head: Node, tail: Node, n: Int) -> Int {{
              if n < 0 {{ far(head, tail, n + 1) * far(tail, head, n + 2) }} else {{ slide(head, tail, n) }}
            }}
            fn main {{
              let count = read_int()
              let mut tail = first_node(count)
              while tail.value > 0 {{
                let last = {rest}
                println(last)
                if last > 0 {{ return }}
                tail = first_node(last)
              }}
            }}"
        );
        fits(WASMTIME, "1", &program);
    }
}
