//! Each error and warning of NumbLang and Moonlight, beside the source that gets it.

use mbt2wasm::{Emit, Options, Source};

fn report(file: &str, text: &str) -> String {
    let source = Source::new(file, text);
    let (Ok(diagnostics) | Err(diagnostics)) = mbt2wasm::check(&source, &Options::default());
    assert!(!diagnostics.is_empty(), "{text}");
    diagnostics.render(&source, false)
}

fn reports(file: &str, texts: &[&str]) -> String {
    texts.iter().map(|text| report(file, text)).collect()
}

#[test]
fn numblang() {
    let reports = reports(
        "test.numb",
        &[
            "let total = 1;\ntotl + 1;",
            "x + 1;\nlet x = 2;",
            "let a = 1\nlet b = 2;",
            "let = 1;",
            "let a 1;",
            "let a = 1;\na = 2;",
            "1 + ;",
            "[1 2];",
            "{\"a\" 1};",
            "fn { 1 };",
            "fn(a, a) { a };",
            "if (true) 1;",
            "let f = fn() {\n  (1 + 2;\n};",
            "1);",
            "\"never",
            "/* never",
            "\"\\q\";",
            "2147483648;",
            "len(1, 2);",
            "1； 2;",
        ],
    );
    insta::assert_snapshot!(reports);
}

#[test]
fn moonlight() {
    let reports = reports(
        "test.moonlight",
        &[
            "write(1);",
            "Write(x);\nx = 1;",
            "a = 1\nb = 2;",
            "f = { 1 };",
            "a = { 1; }[2];",
            "a = .5;",
            "a = 1;\na. = 2;",
            "1 ? 2;",
            "a = 1;\na + 1 = 2;",
            "Write('ab');",
            "Write(\"ab\");",
            "f = [a] a;",
            "ToInt();",
            "i = 0;\ni < 3 ::: { i = i + 1; };",
        ],
    );
    insta::assert_snapshot!(reports);
}

#[test]
fn every_error_is_reported() {
    let numblang = [
        "let = 1;\nlet f = fn() { 1 + ; };\n2;\n[1 2];",
        "let f = fn(a, a) { b + len() };\nf(c, 4294967296);",
    ];
    let moonlight = ["a = ;\nf = { 1 ? 2; };\nb = 1;\nb. = 2;", "f = { Write(x, 'ab') };\nf() = 1;\nf(y);"];
    insta::assert_snapshot!(reports("test.numb", &numblang) + &reports("test.moonlight", &moonlight));
}

#[test]
fn a_dynamic_language_has_no_types_to_show() {
    let mut options = Options::default();
    options.emit = Some(Emit::Types);
    let refusal = mbt2wasm::compile(&Source::new("test.numb", "1;"), &options).unwrap_err();
    assert!(refusal.to_string().contains("needs a language with static types"));
}

#[test]
fn what_is_too_deep_or_too_long_is_refused() {
    let deep = "nested more than 2500 levels";
    assert!(report("test.numb", &"(".repeat(1_000_000)).contains(deep));
    assert!(report("test.numb", &format!("{}true", "if ".repeat(100_000))).contains(deep));
    assert!(report("test.moonlight", &format!("{}1;", "a = ".repeat(3_000))).contains(deep));
    assert!(report("test.moonlight", &format!("{}1;", "1 ? ".repeat(100_000))).contains(deep));
    assert!(report("test.moonlight", &"1;".repeat(1_000_001)).contains("more than 2000000 tokens"));
    assert!(report("test.scm", &"()".repeat(1_000_001)).contains("more than 2000000 tokens"));
}

#[test]
fn columns_are_right_in_any_encoding() {
    let text = "\u{feff}// 注释\r\n\"文\"\u{3000}+\u{a0}nope;";
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let source = Source::decode("test.numb", &utf16);
    let errors = mbt2wasm::check(&source, &Options::default()).unwrap_err();
    assert!(errors.render(&source, false).contains("test.numb:2:7"));
}

#[test]
fn text_in_a_guessed_code_page_gets_a_warning() {
    let warnings = |bytes: &[u8]| {
        let source = mbt2wasm::Source::decode("test.scm", bytes);
        mbt2wasm::check(&source, &mbt2wasm::Options::default()).unwrap().render(&source, false)
    };
    assert!(warnings(b"(display \"\x93\xfa\x96\x7b\")").contains("this character is a guess"));
    assert_eq!(warnings(b"; \x93\xfa\x96\x7b\n(display \"a\")"), "");
    assert_eq!(warnings("(display \"日本\")".as_bytes()), "");
}

#[test]
fn a_surrogate_escape_says_what_it_is() {
    let report = report("test.numb", r#""\ud83d\ude00";"#);
    assert!(report.contains("test.numb:1:2") && report.contains("half of a surrogate pair"), "{report}");
}
