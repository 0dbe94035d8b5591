//! What the WebAssembly back end writes. `-O0` keeps the optimiser out of the snapshots.

use mbt2wasm::{Emit, Level, Options, Source, Target};
use wasmparser::{Parser, Payload};

const MODES: [Target; 2] = [Target::WasmGc, Target::Wasm1];

fn compile(text: &str, target: Target, adjust: impl FnOnce(&mut Options)) -> Vec<u8> {
    let mut options = Options::default();
    (options.target, options.level) = (target, Level::O0);
    adjust(&mut options);
    mbt2wasm::compile(&Source::new("test.mbt", text), &options).unwrap().bytes
}

fn wat(text: &str, target: Target) -> String {
    String::from_utf8(compile(text, target, |options| options.emit = Some(Emit::Wat))).unwrap()
}

fn assert_text(name: &str, text: &str, target: Target) {
    insta::assert_snapshot!(name, format!("{}\n\n{}", text.trim(), wat(text, target)), "");
}

#[test]
fn control_and_locals() {
    let text = "
fn gcd(x: Int, y: Int) -> Int {
  let mut a = x
  let mut b = y
  while b != 0 { let rest = a % b; a = b; b = rest }
  if a < 0 { 0 - a } else { a }
}
fn main { print_int(1 + (if read_int() > read_int() { gcd(12, 18) } else { 0 })) }";
    assert_text("control_and_locals", text, Target::WasmGc);
}

#[test]
fn switches() {
    let text = "
fn dense(n: Int) -> Int { match n { 10 => 1; 11 => 2; 13 => 3; _ => 0 } }
fn sparse(n: Int) -> Int { match n { 1 => 1; 100 => 2; 10000 => 3; 1000000 => 4; _ => 0 } }
fn main { print_int(dense(sparse(read_int()))) }";
    assert_text("switches", text, Target::Wasm1);
}

#[test]
fn enums() {
    let text = "
enum Colour { Red; Green }
enum List { Nil; Cons(Colour, List) }
enum Token { End; Number(Int); Pair(Int, Int) }
enum Figure { Dot(Int); Box(Double, Double, Double) }
fn length(list: List) -> Int { match list { Nil => 0; Cons(_, rest) => 1 + length(rest) } }
fn first(token: Token) -> Int { match token { End => 0; Number(n) => n; Pair(n, _) => n } }
fn size(figure: Figure) -> Double { match figure { Dot(_) => 0.0; Box(w, h, d) => w * h * d } }
fn main { print_int(length(Cons(Red, Nil)) + first(End)); let _ = size(Dot(first(Number(1)))) }";
    assert_text("enums_gc", text, Target::WasmGc);
    assert_text("enums_wasm1", text, Target::Wasm1);
}

#[test]
fn arrays_and_closures() {
    let text = "
fn twice(f: (Int) -> Int, x: Int) -> Int { f(f(x)) }
fn next(x: Int) -> Int { x + 1 }
fn main {
  let a = Array::make(read_int(), 0)
  fn after(i: Int) -> Int { a[i + 1] / i }
  print_int(twice(after, twice(next, 0)))
}";
    assert_text("arrays_and_closures_gc", text, Target::WasmGc);
    assert_text("arrays_and_closures_wasm1", text, Target::Wasm1);
}

#[test]
fn imports_only_what_is_used() {
    let imports = |text, target| -> Vec<String> {
        wat(text, target).lines().filter_map(|line| Some(line.split('"').nth(3)?.to_owned())).collect()
    };
    let (plain, allocating) = ("fn main { print_int(truncate(sqrt(2.0))) }", "fn main { print_int([1][0]) }");
    assert_eq!(imports(plain, Target::Wasm1), ["minimbt_print_int"]);
    assert_eq!(imports(allocating, Target::WasmGc), ["minimbt_print_int"]);
    assert_eq!(imports(allocating, Target::Wasm1), ["minimbt_print_int", "minimbt_malloc", "memory"]);
}

#[test]
fn flags_choose_the_custom_sections() {
    for target in MODES {
        let sections = |strip, source_map| -> Vec<String> {
            let module = compile("fn main { print_int(1) }", target, |options| {
                (options.strip, options.source_map) = (strip, source_map);
            });
            let name = |payload| match payload {
                Ok(Payload::CustomSection(section)) => Some(section.name().to_owned()),
                _ => None,
            };
            Parser::new(0).parse_all(&module).filter_map(name).collect()
        };
        assert_eq!(sections(false, false), ["name", "mbt2wasm.debug"]);
        assert_eq!(sections(false, true), ["name", "mbt2wasm.debug", "sourceMappingURL"]);
        assert_eq!(sections(true, false), [""; 0]);
    }
}

#[test]
fn only_a_module_with_failures_and_positions_records_them() {
    let (sure, failing) = ("fn main { print_int(1) }", "fn main { print_int(match read_int() { 1 => 2 }) }");
    for target in MODES {
        let records = |text, strip| {
            let module = compile(text, target, |options| options.strip = strip);
            Parser::new(0)
                .parse_all(&module)
                .any(|payload| matches!(payload, Ok(Payload::GlobalSection(_) | Payload::ExportSection(_))))
        };
        assert_eq!(
            [records(failing, false), records(failing, true), records(sure, false)],
            [true, false, false]
        );
    }
}
