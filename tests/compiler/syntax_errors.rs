//! Each syntax error and hint, beside the source that gets it.

use mbt2wasm::{Options, Source};

fn rejection(text: &str) -> String {
    let source = Source::new("test.mbt", text);
    let errors = mbt2wasm::check(&source, &Options::default()).expect_err("the source is wrong");
    format!("{text}\n----\n{}", errors.render(&source, false))
}

macro_rules! files {
    ($($name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(rejection($text)) });
        }
    )*};
}

macro_rules! statements {
    ($($name:ident: $text:literal,)*) => {
        files! { $($name: concat!("fn main {\n  ", $text, "\n}"),)* }
    };
}

files! {
    every_item_is_reported: "fn a() -> Int {\n  (1 + 2\n}\nfn b() -> Int { 1 }\nlet c = ;\nfn d() -> Int {\n  1\n\nstruct E { x Int }\nfn main { println(b()) }",
    unclosed_brace: "fn main {\n  print_int(1)\n",
    unclosed_inner_brace: "fn f() -> Unit {\n  if true {\n    print_int(1)\n  print_int(2)\n}\nfn main { f() }",
    unclosed_unindented_body: "fn f() -> Int {\nlet a = 1;\nlet b = 2;\na + b\nfn main { }",
    extra_brace: "fn main {\n  if true {\n    print_int(1) }\n  }\n  let x = 2\n  print_int(x)\n}",
    statement_at_top_level: "let x = 1\nprint_int(x)",
    main_with_parameters: "fn main() -> Unit { }",
    main_inside_function: "fn f() -> Unit {\n  fn main { }\n}",
    misspelt_main: "fn mian { }",
    function_without_body: "fn f(x: Int) -> Int\nfn main { }",
    function_without_name: "fn {}",
    missing_result_type: "fn f() -> { 1 }",
    missing_value_at_end: "let x: Int =",
    field_without_type: "struct P { x; y: Int }",
    variants_without_separator: "enum E { A B }",
    parameter_without_colon: "fn f(x Int) -> Int { x }",
    binary_file: "\0asm\u{1}\0\0\0",
    hint_def: "def f(x):\n    return x",
    hint_c_function: "int main() {\n  return 0;\n}",
    hint_pub: "pub fn f() -> Int { 1 }\npub fn g() -> Int { 2 }",
    hint_import: "import math\nfn main { }",
    hint_class: "class Point { }",
    hint_derive: "enum E { A } derive(Show)",
    hint_method_definition: "fn Point::norm(self: Point) -> Int { 1 }",
    hint_angle_brackets: "fn f(a: Array<Int>) -> Int { a[0] }",
    hint_result_after_colon: "fn f(x: Int): Int { x }",
    hint_hash_comment: "# the entry point\nfn main { }",
    hint_block_comment: "/* the entry\n   point */\nfn main { }",
}

statements! {
    unclosed_parenthesis: "print_int((1 + 2) * 3;",
    unclosed_parenthesis_at_line_end: "print_int(1\n  let x = 2",
    wrong_closer: "let a = [1, 2)",
    extra_parenthesis: "print_int(1))",
    missing_comma: "f(1 2)",
    missing_operand: "let x = 1 + ;",
    missing_operand_in_call: "f(1 *)",
    missing_equals: "let x 1",
    missing_type: "let x: = 1",
    two_indices: "a[i, j]",
    split_operator: "if a < = b { }",
    first_error_comes_first: "f(1) g(2)\n  let x = ;",
    missing_index: "a[]",
    missing_semicolon: "let x = 1 let y = 2",
    missing_field_name: "p.;",
    missing_arrow: "match 1 { 0 1 }",
    missing_pattern: "match 1 { => 1 }",
    unexpected_symbol: "let x = 1 $ 2",
    call_without_parentheses: "print_int 1",
    misspelt_keyword: "retrun 1",
    keyword_as_name: "let return = 1",
    if_without_braces: "if x > 0 print_int(x)",
    else_without_braces: "if x { 1 } else 2",
    else_without_if: "if x { 1 }; else { 2 }",
    while_without_braces: "while (x > 0) f(x);",
    chained_comparison: "if 0 <= i < n { }",
    integer_too_large: "print_int(2147483648)",
    integer_too_small: "print_int(-2147483649)",
    double_pattern: "match 2.5 { 1.5 => () }",
    refutable_let: "let Some(x) = y",
    assignment_to_call: "f(1) = 2",
    hint_for_in: "for i in 0..<10 { print_int(i) }",
    hint_for_c: "for (int i = 0; i < n; i++) { }",
    hint_for_moonbit: "for i = 0; i < n; i = i + 1 { }",
    hint_loop: "loop { }",
    hint_elif: "if a { } elif b { }",
    hint_switch: "switch (x) { case 1: f(); }",
    hint_case: "match x { case 1 => 2 }",
    hint_var: "var x = 1",
    hint_const: "const x = 1",
    hint_c_variable: "int x = 1;",
    hint_let_rec: "let rec f = 1",
    hint_string: "println(\"Hello (world\")",
    hint_character: "print_char('a')",
    hint_escaped_character: "print_char('\\n')",
    hint_compound_assignment: "total += 1",
    hint_increment: "i++",
    hint_decrement: "i--;",
    hint_walrus: "x := 1",
    hint_strict_equality: "if a === b { }",
    hint_and: "if a and b { }",
    hint_or: "let c = a or b",
    hint_mod: "let c = a mod b",
    hint_not: "if not a { }",
    hint_cast: "let y = x as Double",
    hint_then: "if a then 1 else 2",
    hint_power: "let y = x ** 2",
    hint_pipe: "x |> f",
    hint_range: "let r = 0..10",
    hint_ternary: "let m = a < b ? a : b",
    hint_package: "@math.sqrt(2.0)",
    hint_bit_operator: "let y = x & 1",
    hint_lambda_fn: "let f = fn(x) { x + 1 }",
    hint_lambda_arrow: "map(a, x => x + 1)",
    hint_lambda_bars: "let f = |x| x + 1",
    hint_lambda_python: "let f = lambda x: x + 1",
    hint_or_pattern: "match x { 1 | 2 => 3 }",
    hint_guard: "match x { n if n > 0 => 1 }",
    hint_thin_arrow: "match x { 1 -> 2 }",
    hint_assignment_in_condition: "if x = 1 { }",
    hint_python_block: "if x > 0:\n    f()",
    hint_struct_without_colons: "let p = Point { x: 1, y: 2 }",
    hint_struct_without_name: "let p = { x: 1, y: 2 }",
    hint_tuple_index: "print_int(pair.0)",
    hint_leading_dot: "let x = .5",
    hint_hexadecimal: "let x = 0xFF",
    hint_exponent: "let x = 1.5e-3",
    hint_digit_before_name: "let y = 2x",
    hint_full_width_parenthesis: "print_int（1）",
    hint_full_width_semicolon: "let x = 1；",
    hint_typographic_minus: "let x = 2 − 1",
    hint_non_ascii_name: "let 变量 = 1",
    unexpected_character: "let x = €",
}

#[test]
fn double_too_large() {
    assert!(rejection(&format!("let x = {}.0", "9".repeat(400))).contains("does not fit in a Double"));
}
