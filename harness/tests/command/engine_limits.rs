//! Programs that would pass one of an engine's limits if they were compiled in the plain way.

use mbt2wasm::{Emit, Level, Target};

use crate::{Folder, compile};

fn join(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// The optimiser is off, so that the back end meets the program at its full size.
#[track_caller]
fn prints(text: &str, output: &str) {
    for target in [Target::WasmGc, Target::Wasm1] {
        let module =
            compile("large.mbt", text, |options| (options.target, options.level) = (target, Level::O0));
        Folder::with("large.wasm", module).run(&["large.wasm"]).printed(output);
    }
}

fn count_globals(text: &str, target: Target) -> usize {
    let wat = compile("large.mbt", text, |options| {
        (options.emit, options.target, options.level) = (Some(Emit::Wat), target, Level::O0);
    });
    String::from_utf8(wat).unwrap().matches("(global ").count()
}

#[test]
fn a_literal_of_many_constants() {
    let (ints, doubles) = (join(12_000, ",", |i| format!("{}", i * 7)), join(300, ",", |i| format!("{i}.5")));
    prints(&format!("fn main {{ print_int([{ints}][11999] + truncate([{doubles}][299] * 2.0)) }}"), "84592");
}

#[test]
fn a_literal_of_many_variants() {
    let elements = join(12_000, ",", |i| if i % 1000 == 999 { "B" } else { "A" }.into());
    let text = format!(
        "enum E {{ A; B; C(Int) }}
         fn code(e: E) -> Int {{ match e {{ A => 1; B => 2; C(n) => n }} }}
         fn main {{ let a = [{elements}]; print_int(code(a[11998]) * 10 + code(a[11999])) }}"
    );
    prints(&text, "12");
}

#[test]
fn a_long_literal_is_computed_in_order() {
    let elements = join(300, ",", |i| if i % 3 == 2 { "next()".into() } else { format!("{i}") });
    let text = format!(
        "let count = [0]
         fn next() -> Int {{ count[0] = count[0] + 1; count[0] }}
         fn main {{ let a = [{elements}]; println(a[0]); println(a[1]); println(a[2]); println(a[298]); println(a[299]) }}"
    );
    prints(&text, "0\n1\n1\n298\n100\n");
}

#[test]
fn more_keys_than_one_table_holds() {
    let arms = join(14_000, ";", |i| format!("{} => {}", i * 5, i % 7));
    let text = format!(
        "fn f(n: Int) -> Int {{ match n {{ {arms}; _ => 9 }} }}
         fn main {{ print_int(f(-1)); print_int(f(40)); print_int(f(69995)); print_int(f(69994)) }}"
    );
    prints(&text, "9169");
}

/// Every value is live across a call of the same function, so each call needs room of its own.
#[test]
fn more_live_values_than_locals() {
    let count = 50_100;
    let lets = join(count, ";", |i| format!("let x{i} = n * {}", i % 5));
    let sum = join(count, "+", |i| format!("x{i}"));
    let text = format!(
        "fn f(n: Int) -> Int {{ if n == 0 {{ return 0 }}; {lets}; let inner = f(n - 1); inner + {sum} }}
         fn main {{ print_int(f(2)) }}"
    );
    prints(&text, "300600");
}

#[test]
fn more_constant_objects_than_globals_hold() {
    let count = 4_000;
    let variants = join(count, ";", |i| format!("V{i}"));
    let functions = join(count, "\n", |i| format!("fn f{i}() -> E {{ V{i} }}"));
    let text = format!(
        "enum E {{ {variants}; Other(Int) }}\n{functions}
         fn code(e: E) -> Int {{ match e {{ V0 => 1; V3999 => 2; Other(n) => n; _ => 3 }} }}
         fn main {{ let all = [{}]; print_int(code(all[0]())); print_int(code(all[3998]())); print_int(code(all[3999]())) }}",
        join(count, ",", |i| format!("f{i}"))
    );
    prints(&text, "132");
    assert_eq!(count_globals(&text, Target::WasmGc), 250);
}

#[test]
fn more_references_than_globals_hold() {
    let count = 3_000;
    let globals = join(count, "\n", |i| format!("let g{i} = [{i}]"));
    let text = format!("{globals}\nfn main {{ print_int({}) }}", join(count, "+", |i| format!("g{i}[0]")));
    prints(&text, "4498500");
    assert_eq!(count_globals(&text, Target::WasmGc), 251);
}

#[test]
fn more_numbers_than_globals_hold() {
    let count = 1_000;
    let globals = join(count, "\n", |i| format!("let i{i} = {i}\nlet d{i} = {i}.5"));
    let sum = join(count, "+", |i| format!("i{i} + truncate(d{i} * 2.0)"));
    let text = format!("{globals}\nfn sum() -> Int {{ {sum} }}\nfn main {{ print_int(sum()) }}");
    prints(&text, "1499500");
    assert_eq!(count_globals(&text, Target::WasmGc), 252);
    // The allocator has two globals of its own, and the record of a failure has one.
    assert_eq!(count_globals(&text, Target::Wasm1), 255);
}
