//! What the loose forms mean, and properties of the parser on generated text.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{ast, print};
use crate::diagnostic::Diagnostics;
use crate::source::{FileId, Files, Source};

fn parse(source: &Source) -> Result<ast::File, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let file = super::parse(&Files::new(source), FileId::MAIN, &mut diagnostics);
    file.filter(|_| !diagnostics.has_errors()).ok_or(diagnostics)
}

/// The tree without its positions.
fn outline(text: &str) -> String {
    let source = Source::new("test.mbt", text);
    let program = parse(&source).unwrap_or_else(|errors| panic!("{text}\n{}", errors.render(&source, false)));
    print(&program, &source).lines().map(|line| format!("{}\n", &line[8..])).collect()
}

/// Each loose body has the same tree as the explicit one beside it.
#[track_caller]
fn assert_same(pairs: &[(&str, &str)]) {
    for (loose, explicit) in pairs {
        let [left, right] = [loose, explicit].map(|body| outline(&format!("fn main {{ {body} }}")));
        assert_eq!(left, right, "{loose}");
    }
}

#[test]
fn precedence() {
    assert_same(&[
        ("a || b && c == d + e * f", "a || (b && (c == (d + (e * f))))"),
        ("a * b + c < d && e || f", "((((a * b) + c) < d) && e) || f"),
        ("-a[0].x(1)", "-(((a[0]).x)(1))"),
        ("!a && b", "(!a) && b"),
        ("not(a) == b", "(!a) == b"),
        ("return { a }", "return ({ a })"),
        ("a--1", "a - (-1)"),
        ("1 + if a { 2 } else { 3 } * 4", "1 + ((if a { 2 } else { 3 }) * 4)"),
        ("a || return b + 1", "a || (return (b + 1))"),
    ]);
}

#[test]
fn a_line_break_ends_a_statement() {
    assert_same(&[
        ("f\n(a, b)", "f; (a, b)"),
        ("f // note\n[a]", "f; [a]"),
        ("a\n-b", "a; -b"),
        ("a\n!b", "a; !b"),
        ("a\n{ b }", "a; { b }"),
        ("return\nf()", "return; f()"),
        ("f({ a\n(b) })", "f({ a; b })"),
        ("match a { 0 => b\n-1 => c\n(d) => e }", "match a { 0 => b; -1 => c; d => e }"),
    ]);
}

#[test]
fn a_line_break_continues_a_statement() {
    assert_same(&[
        ("a\n- b", "a - b"),
        ("a\n+b\n*c\n&& d", "a + b * c && d"),
        ("a -\n-b", "a - (-b)"),
        ("a\n.b", "a.b"),
        ("(a\n-b\n(c))", "a - b(c)"),
        ("[a\n[0]]", "[a[0]]"),
        ("if a\n-b > f\n(c)\n{ d }\nelse\n{ e }", "if a - b > f(c) { d } else { e }"),
        ("fn f\n(a)\n-> Int\n{ a }", "fn f(a) -> Int { a }"),
        ("let\nmut\na\n: Array\n[Int]\n=\nb", "let mut a: Array[Int] = b"),
        ("while (a)\n{ b }", "while a { b }"),
        ("match\na\n{ _ =>\nb }", "match a { _ => b }"),
    ]);
    assert_eq!(outline("let a = b\n-c"), outline("let a = b - c"));
}

#[test]
fn a_closing_brace_needs_no_semicolon() {
    assert_same(&[
        ("fn f() { } f()", "fn f() { }; f()"),
        ("fn f() { }f()", "fn f() { }; f()"),
        ("while a { }(b, c)", "while a { }; (b, c)"),
        ("{ f } (1)", "({ f })(1)"),
        ("while a { } -1", "while a { }; -1"),
        ("if a { b } (c, d)", "if a { b }; (c, d)"),
        ("if a { return 1 } -1", "if a { return 1 }; -1"),
        ("if a { 1 } else { 2 } -1", "(if a { 1 } else { 2 }) - 1"),
        ("if a { f } else { g }(1)", "(if a { f } else { g })(1)"),
        ("match a { 0 => { b } -1 => { c } (d) => e }", "match a { 0 => { b }; -1 => { c }; d => e }"),
    ]);
}

#[test]
fn a_misplaced_line_break_or_a_lost_separator_is_refused() {
    let wrong = [
        "enum E { A\n(Int) }",
        "struct S { a: Array\n[Int] }",
        "struct S { f: () -> Array\n[Int] }",
        "let a = match b { A\n(c) => c }",
        "let a = match b { 0 => c -1 => d }",
        "let a = match b { 0 => { c }\n- 1 => d }",
        "let a = match b { 0 => { c }(d) => d }",
    ];
    for text in wrong {
        assert!(parse(&Source::new("test.mbt", text)).is_err(), "{text}");
    }
    assert_eq!(outline("struct S { a: (Array\n[Int]) }"), outline("struct S { a: Array[Int] }"));
    assert_same(&[("match a { A(B\n(c)) => c }", "match a { A(B(c)) => c }")]);
}

#[test]
fn trailing_commas() {
    assert_same(&[
        ("f(a, [b,], (c, d,), P::{ x: 1, },)", "f(a, [b], (c, d), P::{ x: 1 })"),
        ("fn f(a: (Int, Int,),) { }", "fn f(a: (Int, Int)) { }"),
    ]);
}

#[test]
fn the_newer_keywords_are_still_names() {
    let uses = "let W = W; let mut W = W(1) - W[0]; fn W(W) { W }; if W { W } else { W -1 }; \
                if W(1) { W }; if a.W { }; if W - 1 < 0 { }; W = P::{ W: W }; let a = W\nW(1)\nlet b = W\n{ W }";
    for word in ["match", "while", "struct", "enum", "mut"] {
        let named = outline(&format!("fn main {{ {} }}", uses.replace('W', word)));
        assert_eq!(named, outline(&format!("fn main {{ {uses} }}")).replace('W', word));
    }
}

#[test]
fn match_and_while_are_keywords_before_an_operand_and_a_brace() {
    assert_same(&[
        ("match (a) { _ => b }", "match a { _ => b }"),
        ("while (a) && b { }", "while a && b { }"),
        ("if match (a) { _ => b } { c }", "if (match a { _ => b }) { c }"),
        ("while match(a) { }", "while (match(a)) { }"),
        ("match match { _ => b }", "match (match) { _ => b }"),
    ]);
    for operand in ["-a", "[a][0]", "{ a }", "(a, b)", "!a"] {
        assert!(outline(&format!("let x = match {operand} {{ _ => 1 }}")).contains("arm _"), "{operand}");
    }
}

#[test]
fn the_least_int_is_a_literal() {
    assert_eq!(outline("let a = -2147483648"), "let a\n  int -2147483648\n");
}

const WORDS: [&str; 44] = [
    "fn", "let", "mut", "if", "else", "match", "while", "return", "struct", "enum", "not", "main", "a", "_",
    "true", "1", "2.", "(", ")", "[", "]", "{", "}", ",", ";", ":", "::", ".", "=", "=>", "->", "-", "+",
    "<", "==", "!", "&&", "\n", "\n", "//", "\"", "/*", "（", "for",
];

/// An expression as its tokens, and as text with every operation in parentheses.
fn expression() -> impl Strategy<Value = (Vec<String>, String, usize)> {
    const LEVELS: [&str; 5] = ["||", "&&", "<", "-", "*"];
    const TIGHTEST: usize = LEVELS.len();
    let atom = prop::sample::select(&["a", "match", "while", "1", "2.5", "true"][..]);
    let atom = atom.prop_map(|atom| (vec![atom.to_owned()], atom.to_owned(), TIGHTEST));
    atom.prop_recursive(6, 40, 2, |inner| {
        (inner.clone(), 0..TIGHTEST, inner).prop_map(|(left, level, right)| {
            let side = |(tokens, _, own): (Vec<String>, String, usize)| match own > level {
                true => tokens,
                false => [vec!["(".into()], tokens, vec![")".into()]].concat(),
            };
            let explicit = format!("({} {} {})", left.1, LEVELS[level], right.1);
            ([side(left), vec![LEVELS[level].into()], side(right)].concat(), explicit, level)
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2024),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn precedence_and_spacing_give_the_explicit_tree(
        (tokens, explicit, _) in expression(),
        gaps in prop::collection::vec(prop::sample::select(&["", " ", "\t", "\r\n", "\u{3000}", " // 注 (\n"][..]), 7),
    ) {
        let spaced: String = tokens.iter().zip(gaps.iter().cycle()).map(|(token, gap)| format!("{token}{gap}")).collect();
        prop_assert_eq!(outline(&format!("fn main {{ f({spaced}) }}")), outline(&format!("fn main {{ f({explicit}) }}")));
    }

    #[test]
    fn any_words_give_a_tree_or_an_error_in_plain_words(
        start in prop::sample::select(&["", "fn main {", "let a =", "fn main { match a {"][..]),
        words in prop::collection::vec(prop::sample::select(&WORDS[..]), 0..12),
    ) {
        let source = Source::new("test.mbt", format!("{start} {} }}", words.join(" ")));
        if let Err(errors) = parse(&source) {
            let text = errors.render(&source, false);
            prop_assert!(text.contains("test.mbt:") && !text.contains("CLOSE_"), "{text}");
        }
    }

    #[test]
    fn any_bytes_give_a_tree_or_an_error(bytes in prop::collection::vec(any::<u8>(), 0..64)) {
        let source = Source::decode("test.mbt", &bytes);
        if let Err(errors) = parse(&source) {
            prop_assert!(errors.render(&source, true).contains("test.mbt"));
            prop_assert_eq!(errors.to_json(&source).lines().count(), errors.len());
        }
    }

    #[test]
    fn one_lost_token_gives_at_most_one_error(lost in 0..200usize) {
        let middle = "fn f ( a : Int ) -> Int {\n  let ( b , c ) = ( a , [ 1 , 2 ] ) ;\n  if b < 1 {\n    \
                      return c [ 0 ]\n  }\n  let d = P :: { x : 1 }\n  match b {\n    0 => 1\n    _ => g ( d . x )\n  }\n}";
        let mut words: Vec<_> = middle.split_inclusive([' ', '\n']).map(String::from).collect();
        let lost = lost % words.len();
        words[lost].retain(char::is_whitespace);
        let source = Source::new("test.mbt", format!("let a = 1\n{}\nlet z = 2\nfn main {{ }}", words.concat()));
        if let Err(errors) = parse(&source) {
            prop_assert_eq!(errors.len(), 1, "{}", errors.render(&source, false));
        }
    }
}
