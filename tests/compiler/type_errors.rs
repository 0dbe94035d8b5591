//! Each error, hint and warning of the type checker, beside the source that gets it.

use mbt2wasm::{Emit, Options, Source};

fn report(text: &str, externs: bool, accepted: bool) -> String {
    let source = Source::new("test.mbt", text);
    let mut options = Options::default();
    options.externs = externs;
    let result = mbt2wasm::check(&source, &options);
    assert_eq!(result.is_ok(), accepted, "{result:?}");
    let (Ok(diagnostics) | Err(diagnostics)) = result;
    assert!(!diagnostics.is_empty());
    format!("{text}\n----\n{}", diagnostics.render(&source, false))
}

fn error(text: &str) -> String {
    report(text, false, false)
}

fn error_in_main(statements: &str) -> String {
    error(&format!("fn main {{\n  {}\n}}", statements.replace('\n', "\n  ")))
}

fn error_with_externs(text: &str) -> String {
    report(text, true, false)
}

fn warning(text: &str) -> String {
    report(text, false, true)
}

fn types(text: &str) -> String {
    let mut options = Options::default();
    (options.emit, options.externs) = (Some(Emit::Types), true);
    let output = mbt2wasm::compile(&Source::new("test.mbt", text), &options).unwrap();
    format!("{text}\n----\n{}", String::from_utf8(output.bytes).unwrap())
}

snapshots! { error_in_main;
    mixed_arithmetic: "let x = 1;\nprint_int(x + 2.0)",
    integer_literal_for_double: "let x = sqrt(2) + 1.0;",
    conversions: "let n = 1;\nlet a: Double = n;\nlet b: Int = a;\nlet c: Bool = n;\nlet d: Int = c;",
    settled_by_an_earlier_call: "fn same(x) { x }\nlet a = same(1);\nlet b = same(true);",
    operand_settled_later: "fn add(a, b) { a + b }\nlet c = add(true, false);",
    operands: "let a = -true;\nlet b = !1;\nlet c = 1 && true;\nlet d = (1, 2) < (2, 1);\nlet e = read_int + 1;",
    function_not_called: "let n: Int = read_int;",
    condition_index_and_length: "if 1 { () }\nlet a = Array::make(2.5, 0);\nlet b = [1][true];",
    branches_differ: "let x = if true { 1 } else if false { 2 } else { (3, 4) };",
    arms_differ: "let x = match 1 {\n  0 => 1;\n  _ => ();\n};",
    elements_differ: "let a = [1.5, 2];\nlet b: Array[Int] = [true];",
    if_without_else: "let x = if true { 1 };",
    loop_with_value: "while true { 1 }",
    main_with_value: "1",
    block_without_value: "let x: Int = { let y = 1; };",
    assigned_type: "let mut x = 1;\nx = ();\nlet a = [1];\na[0] = ();",
    assignment_to_immutable: "let n = 1;\nn = 2;",
    assignment_to_parameter: "fn f(n) { n = 2; }",
    assignment_to_function: "print_int = print_char;",
    assignment_to_unknown: "total = 0;",
    not_a_function: "let a = [1];\nlet b = a(0);",
    not_an_array: "let t = (1, 2);\nlet a = t[0];\nlet b = sqrt[0];",
    argument_count: "fn f(a, b) { a + b }\nf(1);\nprint_int();\nArray::make(1);",
    infinite_type: "fn apply(f) { f(f) }",
    misspelt_name: "let total = 1;\nprint_itn(1);\nprint_int(totl);",
    unknown_function: "launch(1)",
    out_of_scope: "{ let inner = 1; }\nprint_int(inner)",
    local_function_used_early: "fn even(n) { n == 0 || odd(n - 1) }\nfn odd(n) { n != 0 && even(n - 1) }\nlet _ = odd(3);",
    names_from_other_languages: "print(1);\nwhile True { () }\nwhile true { break; }\nlen([1]);\nlet a = None;\nlet b = _;\nmain();",
    types_from_other_languages: "fn f(a: int, b: Float, c: String, d: char, e: Int64, g: T) -> void { () }",
    methods: "let a = [1];\na.length();\na.push(2);\nlet n = 1;\nn.to_double();\nn.abs();\n(1.5).to_int();\n(1.5).abs();\n(1, 2).first;",
    array_functions: "let f = Array::make;\nlet a = Array::new();\nlet n = Int::max(1, 2);",
    type_argument_count: "let a: Array = [1];\nlet b: Int[Int] = 1;",
    tuple_pattern_size: "let (a, b) = (1, 2, 3);\nprint_int(a + b)",
    name_twice_in_pattern: "let (a, a) = (1, 2);",
    pattern_type: "match 1 { true => (); _ => () }",
    local_generic: "fn[T] same(x: T) -> T { x }\nsame(1);",
    no_cascade: "let a = missing;\nlet b = a + 1;\nlet (c, d) = a(b)[0].x;\nprint_int(c + d);\nprint_int(true)",
}

snapshots! { error;
    every_item_is_reported: "fn a() -> Int { true }\nlet b: Bool = a();\nstruct C { x: Nope }\nfn d(c: C) -> Int { c.x + 1 }\nfn main { a(1); }",
    argument_type: "fn half(x: Double) -> Double { x / 2.0 }\nfn main { half(true); }",
    return_type: "fn f(n: Int) -> Int {\n  if n == 0 { return; }\n  return (n, n);\n}",
    return_outside_function: "let x: Int = return 1;",
    missing_result_type: "fn one() { 1 }",
    missing_parameter_type: "fn twice(n) -> Int { n + n }",
    top_level_mut: "let mut count = 0;\nfn main { count = count + 1; }",
    top_level_tuple: "let (a, b) = (1, 2);\nfn main { print_int(a + b) }",
    assignment_to_global: "let count = 0;\nenum E { A }\nfn main { count = 1; A = A; }",
    repeated_definitions: "struct P { x: Int; x: Int }\nenum P { A; A }\nstruct Int { }\nfn[T, T] f() -> Unit { }\nfn main { }\nfn main { }",
    misspelt_type: "struct Point { x: Int }\nfn f(p: Piont) -> Unit { }",
    type_as_value: "struct P { x: Int }\nenum E { A; B }\nfn main {\n  P(1);\n  let e = E;\n  E::{ x: 1 };\n  P::x;\n}",
    missing_fields: "struct P { x: Int; y: Int; z: Int }\nlet p = P::{ y: 1 };",
    repeated_field: "struct P { x: Int }\nlet p = P::{ x: 1, x: 2 };",
    unknown_field: "struct P { width: Int; height: Int }\nfn f(p: P) -> Int { p.widht }\nfn main { fn g(p) { p.heigth } }",
    field_type: "struct P { x: Int }\nfn main {\n  let p = P::{ x: () };\n  P::{ x: 1 }.x = ();\n}",
    ambiguous_field: "struct P { x: Int }\nstruct Q { x: Int }\nfn main { fn get(p) { p.x + p.x } }",
    field_settled_later: "struct P { x: Int }\nstruct Q { x: Int }\nfn main {\n  fn get(p) { p.x }\n  get(1);\n}",
    variant_field_count: "enum E { A(Int, Int); B }\nfn main {\n  let a = A(1);\n  let f = A;\n  match B { A(n) => (); B => () }\n}",
    variant_field_type: "enum List[T] { Nil; Cons(T, List[T]) }\nlet l = Cons(1, Cons(true, Nil));",
    unknown_variant: "enum Light { Red; Green }\nlet a = Light::Gren;\nfn f(l: Light) -> Int { match l { Grean(_) => 1 } }",
    variant_of_another_enum: "enum A { X }\nenum B { Y }\nfn f(a: A) -> Int { match a { Y => 1 } }",
    ambiguous_variant: "enum Light { Red; Green }\nenum Suit { Red; Black }\nlet colour = Red;\nlet other = Red;\nfn f() -> Suit { other }",
    shared_variant_where_none_fits: "enum Light { Red }\nenum Suit { Red }\nlet n: Int = Red;",
    comparing_enums: "enum E { A }\nfn f(e: E) -> Bool { e == A }\nfn g(e: E) -> Int { e.x }",
    type_parameter_is_opaque: "fn[T] twice(x: T) -> T { x + x }\nfn[T] zero() -> T { 0 }",
    type_parameter_escapes: "let store = [];\nfn[T] keep(x: T) -> Unit { store[0] = x; }",
    global_read_directly: "let a: Int = b;\nlet b: Int = 1;",
    global_read_through_functions: "fn init { outer(); }\nlet late = 1;\nfn outer() -> Int { middle() }\nfn middle() -> Int { inner() }\nfn inner() -> Int { late }",
    global_depends_on_itself: "let a: Int = f();\nfn f() -> Int { a }",
    endless_functions: "fn[T] f(x: T) -> Unit { g((x, x)) }\nfn[U] g(y: U) -> Unit { f(y) }",
    endless_types: "enum Nest[T] { Flat(T); Deeper(Nest[Array[T]]) }",
}

snapshots! { error_with_externs;
    extern_takes_only_numbers: "fn main { draw([1, 2]); print_int(width) }",
    extern_has_one_type: "fn main {\n  draw(1);\n  draw(1.5);\n}",
}

snapshots! { warning;
    missing_variant: "enum Opt[T] { No; Yes(T) }\nfn _f(o: Opt[(Bool, Opt[Int])]) -> Int {\n  match o { No => 0; Yes((true, _)) => 1; Yes((_, No)) => 2 }\n}",
    missing_number: "fn _f(n: Int) -> Int { match (n, n) { (0, _) => 0; (1, 1) => 1; (1, _) => 2 } }",
    unreachable_arms: "fn _f(a: Bool) -> Int {\n  match (a, a) { (true, _) => 0; (_, true) => 1; (true, true) => 2; _ => 3; (false, false) => 4 }\n}",
    misspelt_variant_binds: "enum Light { Red; Green }\nfn _f(l: Light) -> Int { match l { Red => 0; Gren => 1 } }",
    unused_names: "let limit = 1;\nfn spin(n: Int, _m: Int) -> Int { spin(1, 2) }\nfn main {\n  let mut x = 1;\n  x = 2;\n  fn again() -> Int { again() }\n  let _quiet = 1;\n}",
    dropped_values: "fn main {\n  let mut x = 1;\n  x == 2;\n  print_endline;\n  read_int();\n  x + 1;\n}",
}

snapshots! { types;
    emitted_types: "enum List[T] { Nil; Cons(T, List[T]) }
struct Point { x: Double; y: Double }
let origin = Point::{ x: 0.0, y: 0.0 };
fn[T] reverse(list: List[T]) -> List[T] {
  fn go(rest, done) {
    match rest { Nil => done; Cons(head, tail) => go(tail, Cons(head, done)) }
  }
  go(list, Nil)
}
fn main {
  let mut points = Nil;
  fn never_called(a, b) { a + b }
  points = reverse(Cons(origin, points));
  plot(origin.x, true)
}",
}

fn messages(text: String) -> Result<String, String> {
    let result = mbt2wasm::check(&Source::new("test.mbt", text), &Options::default());
    result.map(|warnings| warnings.to_string()).map_err(|errors| errors.to_string())
}

fn each(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn doubling_types_are_unified_and_shown_briefly() {
    let doubled = "let a = (a, a); let b = (b, b);".repeat(60);
    let program = |last| format!("fn main {{ let a = 1; let b = 1; {doubled} let _ = [a, b]; {last} }}");
    assert_eq!(messages(program("")), Ok(String::new()));
    let error = messages(program("print_int(a)")).unwrap_err();
    assert!(error.starts_with("expected Int, found (((") && error.len() < 1000, "{error}");
}

#[test]
fn a_type_that_is_too_deep_is_refused() {
    let program = format!("fn main {{ let t = 1; {} }}", "let t = (t, 1);".repeat(3000));
    assert_eq!(messages(program), Err("the type of this is too large".into()));
}

#[test]
fn too_many_type_parameters_are_refused() {
    let program = |count| format!("fn[{}] _f() -> Unit {{ }}", each(count, ", ", |n| format!("T{n}")));
    assert_eq!(messages(program(100)), Ok(String::new()));
    assert_eq!(messages(program(101)), Err("there are more than 100 type parameters".into()));
}

#[test]
fn a_long_match_is_checked_in_full() {
    let arms = each(5000, "; ", |n| format!("({n}, true) => {n}"));
    let program =
        format!("fn _f(p: (Int, Bool)) -> Int {{ match p {{ {arms}; (_, true) => 0; (7, true) => 0 }} }}");
    assert_eq!(
        messages(program),
        Ok("this `match` has no arm for `(0, false)`\nthis arm is never reached".into())
    );
}

#[test]
fn an_intractable_match_is_given_up() {
    let pair = |arm: usize| each(80, ", ", |column| if column / 2 == arm { "true" } else { "_" }.into());
    let (ty, arms) =
        (each(80, ", ", |_| "Bool".into()), each(40, "; ", |arm| format!("({}) => 0", pair(arm))));
    let program = format!("fn _f(p: ({ty})) -> Int {{ match p {{ {arms} }} }}");
    assert_eq!(messages(program), Ok("this `match` is too intricate to check for missing cases".into()));
}

#[test]
fn checking_stops_after_many_errors() {
    let errors = messages(format!("fn main {{ {} }}", "println(true);".repeat(1000))).unwrap_err();
    assert_eq!(errors.lines().count(), 50);
}
