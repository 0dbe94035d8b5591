//! What attributes do, and that none of them can stop the compiler.

use mbt2wasm::{Emit, Level, Options, Source};

fn ir(text: &str, level: Level) -> String {
    let mut options = Options::default();
    (options.emit, options.level) = (Some(Emit::Ir), level);
    String::from_utf8(mbt2wasm::compile(&Source::new("test.mbt", text), &options).unwrap().bytes).unwrap()
}

fn messages(text: &str) -> String {
    let source = Source::new("test.mbt", text);
    let (Ok(diagnostics) | Err(diagnostics)) = mbt2wasm::check(&source, &Options::default());
    format!("{text}\n----\n{}", diagnostics.render(&source, false))
}

snapshots! { messages;
    ignored: "#inlin\n#deprecated(\"use g()\")\nfn f() -> Unit { }\n#inline #cold\nfn g() -> Unit { }\n#inline\nlet _a = 1\nfn main { f(); g() }",
    with_arguments: "#inline(never)\nfn main { }",
    in_brackets: "#[inline]\nfn main { }",
    before_nothing: "fn main { }\n#inline",
    inside_a_function: "fn main {\n  #inline\n  fn f() { }\n}",
    c_directive: "#include <stdio.h>\nfn main { }",
    intrinsic_outside_the_library: "fn length(a: Array[Int]) -> Int = \"%array_length\"\nfn main { println(length([1])) }",
}

const TWICE: &str = "fn twice(n: Int) -> Int { n * 2 }\nfn main { println(twice(read_int())) }";

#[test]
fn inline_expands_even_without_optimisation() {
    assert!(ir(TWICE, Level::O0).contains("fn twice"));
    assert!(!ir(&format!("#inline\n{TWICE}"), Level::O0).contains("fn twice"));
}

#[test]
fn cold_keeps_a_function_out_of_its_callers() {
    let called_twice = format!("{TWICE}\nfn init {{ println(twice(read_int())) }}");
    assert!(!ir(&called_twice, Level::O2).contains("fn twice"));
    assert!(ir(&format!("#cold\n{called_twice}"), Level::O2).contains("fn twice"));
}

#[test]
fn inline_stops_where_copies_would_not() {
    let program = |body: fn(usize) -> String, count: usize| {
        let function = |number| format!("#inline\nfn f{number}(n: Int) -> Int {{ {} }}\n", body(number + 1));
        let functions: String = (0..count).map(function).collect();
        format!("{functions}fn f{count}(n: Int) -> Int {{ n }}\nfn main {{ println(f0(read_int())) }}")
    };
    let doubling = program(|next| format!("f{next}(n) + f{next}(n + 1)"), 60);
    let chain = program(|next| format!("1 + f{next}(n)"), 5_000);
    let cycle =
        program(|next| format!("if n == 0 {{ 0 }} else {{ f{next}(n - 1) + f0(n - 1) + f1(n - 1) }}"), 30);
    for text in [doubling, chain, cycle] {
        assert!(ir(&text, Level::O0).len() < 50_000_000);
    }
}

#[test]
fn many_ignored_attributes_lose_none_of_the_program() {
    let globals: String = (0..2_000).map(|number| format!("#inline\nlet _g{number} = 1\n")).collect();
    assert!(ir(&format!("{globals}{TWICE}"), Level::O0).contains("fn twice"));
}
