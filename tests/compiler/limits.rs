//! The limits of docs/limits.md: what is within them compiles, and what is past them is refused in words.

use mbt2wasm::{Emit, Options, Source};

fn parse(text: String) -> Result<(), String> {
    let mut options = Options::default();
    options.emit = Some(Emit::Ast);
    let source = Source::new("test.mbt", text);
    mbt2wasm::compile(&source, &options).map(drop).map_err(|errors| errors.render(&source, false))
}

#[track_caller]
fn assert_refused(text: String, words: &str) {
    let message = parse(text).expect_err("this is past a limit");
    assert!(message.contains(words) && message.len() < 2_000, "{:.2000}", message);
}

/// Every way to nest: what comes before, each level's opening, the core, each level's closing, the rest.
const NESTINGS: [[&str; 5]; 17] = [
    ["let x = ", "(", "1", ")", ""],
    ["let x = ", "[", "1", "]", ""],
    ["let x = ", "{", "1", "}", ""],
    ["let x = ", "f(", "1", ")", ""],
    ["let x = ", "P::{ x: ", "1", "}", ""],
    ["let x = ", "-", "a", "", ""],
    ["let x = ", "!", "a", "", ""],
    ["let x = ", "", "a", "[0]", ""],
    ["let x = ", "return ", "1", "", ""],
    ["let x = ", "if ", "a", " { }", ""],
    ["let x = ", "if a { } else { ", "1", "}", ""],
    ["let x = ", "match a { _ => ", "1", "}", ""],
    ["let x = ", "while ", "a", " { }", ""],
    ["", "fn f() { ", "1", "}", ""],
    ["let x: ", "() -> ", "Int", "", " = 1"],
    ["let x: ", "Array[", "Int", "]", " = 1"],
    ["let ", "(a, ", "b", ")", " = 1"],
];

fn nested([before, open, core, close, after]: [&str; 5], depth: usize) -> String {
    format!("{before}{}{core}{}{after}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_within_the_limit_parses() {
    for shape in NESTINGS {
        assert_eq!(parse(nested(shape, 2_490)), Ok(()), "{shape:?}");
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for shape in NESTINGS {
        assert_refused(nested(shape, 2_510), "nested more than 2500 levels deep");
    }
}

#[test]
fn a_million_nested_brackets_are_refused() {
    assert_refused(nested(NESTINGS[0], 1_000_000), "nested more than");
}

/// The scan does not count these, so pest meets them first.
#[test]
fn a_million_levels_without_brackets_are_refused() {
    for open in ["return ", "if "] {
        assert_refused(nested(["let x = ", open, "1", "", ""], 1_000_000), "nested more than");
    }
}

#[test]
fn a_thousand_unclosed_brackets_are_one_error() {
    for bracket in ["(", "[", "{"] {
        assert_refused(format!("let x = {}1", bracket.repeat(1_000)), "to close this");
    }
}

/// A grammar that read any of these twice at each level would never finish.
#[test]
fn an_error_deep_inside_is_found_without_backtracking() {
    let statements = [["f({", "})"], ["a[{", "}]"], ["a - {", "}"], ["return {", "}"], ["return a * (", ")"]];
    let arms =
        [["match a { _ => f(", ")}"], ["match (", ") { }"], ["if a { } else if {", "} { }"], ["{ a = ", "}"]];
    for [open, close] in statements.into_iter().chain(arms) {
        assert_refused(nested(["fn main { ", open, "$", close, "}"], 200), "found `$`");
    }
}

#[test]
fn long_chains_are_not_nesting() {
    for link in [" + 1", " && a", " + if a { 1 } else { 2 }"] {
        let chain = format!("let x = 1{}", link.repeat(5_000));
        assert_eq!(parse(chain), Ok(()), "{link}");
    }
    assert_eq!(parse(format!("let x = {}{{ }}", "if a { } else ".repeat(5_000))), Ok(()));
    assert_eq!(parse(format!("fn main {{ {} }}", "if a { return 1 } ".repeat(5_000))), Ok(()));
    assert_eq!(parse("fn f() -> Int { 1 } ".repeat(5_000)), Ok(()));
}

#[test]
fn too_many_bytes_are_refused() {
    assert_refused(" ".repeat(Source::MAX_BYTES + 1), "larger than 64 MiB");
}

#[test]
fn too_many_tokens_are_refused() {
    assert_refused(format!("fn main {{{}}}", ";".repeat(4_000_000)), "more than 4000000 tokens");
    assert_refused(";".repeat(16_000_001), "more than 16000000 tokens");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let message = parse("let = 1\n".repeat(500)).unwrap_err();
    assert_eq!(message.matches("error:").count(), 100);
    assert!(message.ends_with("and 400 more that are not shown\n"));
}
