//! Each snapshot shows a program and the IR that it is lowered to.

use crate::diagnostic::Diagnostics;
use crate::ir::{self, Body};
use crate::options::Options;
use crate::source::Source;

fn lower(text: &str) -> Result<ir::Module, Diagnostics> {
    crate::within_limits(&Source::new("test.mbt", text), |files| {
        Ok(crate::front_end(files, &Options::default())?.0)
    })
}

macro_rules! snapshots {
    ($($name:ident: $text:literal,)*) => {$(
        #[test]
        fn $name() {
            let text = $text.replace("\n        ", "\n");
            insta::assert_snapshot!(format!("{}\n\n{}", text.trim(), lower(&text).unwrap()));
        }
    )*};
}

snapshots! {
    generics_are_copied_for_each_type: "
        struct Box[T] { item: T }
        fn[T] wrap(item: T) -> Box[T] { Box::{ item: item } }
        fn[T] never_used(item: T) -> T { item }
        fn main { let _ = (wrap(1), wrap(2), wrap(3.0), wrap(())) }",
    unit_bool_and_plain_enums: "
        enum Light { Red; Green }
        fn pass(nothing: Unit, light: Light) -> (Unit, Light) { (nothing, light) }
        fn main {
          let units = [(), ()]
          units[0] = units[1]
          let _ = (Array::make(2, true), pass((), Green))
        }",
    checks_come_after_operands: "
        fn main {
          let a = Array::make(read_int(), 0)
          a[read_int()] = 7 / read_int() % read_int()
        }",
    globals_and_init_run_in_order: "
        let first = read_int()
        fn init { println(first) }
        let second = sin(1.0)
        fn main { print_int(truncate(sqrt(second))) }",
    only_assigned_variables_are_carried: "
        fn main {
          let mut i = 0
          let mut even = 0
          let mut constant = 10
          while i < constant {
            if i == 4 { even = even + 1 }
            i = i + 1
          }
          print_int(even)
        }",
    a_shared_variable_has_a_cell_only_if_assigned: "
        fn main {
          let mut count = 0
          let mut step = 2
          fn bump() { count = count + step }
          bump()
          print_int(count)
        }",
    captures_pass_through_known_calls: "
        fn apply(f: (Int) -> Int) -> Int { f(1) }
        fn main {
          let base = read_int()
          fn add(x) { x + base }
          fn twice(x) { add(add(x)) }
          print_int(apply(twice) + twice(2))
        }",
    builtins_are_values: "
        fn main { let show = println; show(1) }",
    tail_calls: "
        fn all(n: Int) -> Bool { n == 0 || (n > 0 && all(n - 1)) }
        fn down(n: Int) -> Unit {
          if n == 1 { down(0); return; }
          if n == 2 { return down(1); }
          match n { 0 => { all(n); }; _ => { down(n - 1); } }
        }
        fn main { down(3) }",
    conditions_are_jumps_and_chains_are_flat: "
        fn main {
          let n = read_int()
          print_int(if n < 0 && !(n == -1 || n == -2) { 1 } else if n == 0 { 2 } else if n == 1 { 3 } else { 4 })
        }",
    a_match_tests_nothing_twice: "
        enum Tree { Leaf; One(Int); Two(Tree, Tree) }
        fn weigh(tree: Tree) -> Int {
          match tree { Two(One(a), One(b)) => a + b; One(0) => 0; One(a) => a; other => weigh(other) }
        }
        fn main { print_int(weigh(One(1))) }",
    a_matched_tuple_is_not_built: "
        fn main { match (read_int(), read_int() > 0) { (0, true) => println(1); (n, false) => println(n) } }",
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn depth(body: &Body) -> usize {
    1 + body.stmts.iter().flat_map(ir::Stmt::bodies).map(depth).max().unwrap_or(0)
}

/// How deep the bodies of a program nest, and how many operands they have.
fn measure(text: &str) -> (usize, usize) {
    let module = lower(text).unwrap();
    let mut operands = 0;
    module.functions.values().for_each(|function| function.body.each_operand(&mut |_| operands += 1));
    (module.functions.values().map(|function| depth(&function.body)).max().unwrap(), operands)
}

#[test]
fn thousands_of_shared_arms_stay_shallow() {
    let arms = list(5_000, ";", |i| format!("(_, {i}) => println({i})"));
    let (depth, operands) =
        measure(&format!("fn main {{ match (read_int(), read_int()) {{ (0, -1) => (); {arms} }} }}"));
    assert!(depth < 10 && operands < 50_000, "{depth} {operands}");
}

/// Measures a match over integers, given the key that each arm asks of each column, if any.
fn measure_match(arms: usize, columns: usize, key: impl Fn(usize, usize) -> Option<usize>) -> (usize, usize) {
    let row = |arm| list(columns, ",", |column| key(arm, column).map_or("_".into(), |key| key.to_string()));
    let (subject, arms) =
        (list(columns, ",", |_| "n".into()), list(arms, ";", |arm| format!("({}) => ()", row(arm))));
    measure(&format!("fn main {{ let n = read_int(); match ({subject}) {{ {arms}; _ => () }} }}"))
}

/// The tree doubles with each arm, but all its subtrees for one arm are equal.
#[test]
fn equal_subtrees_are_emitted_once() {
    let pairs = |arms| measure_match(arms, 2 * arms, |arm, column| (column / 2 == arm).then_some(0));
    let ((_, eight), (_, nine), (depth, many)) = (pairs(8), pairs(9), pairs(200));
    assert!(nine - eight <= 10 && depth < 10 && many < 200 * 20, "{eight} {nine} {depth} {many}");
}

/// Here what remains to be tested depends on all that has been, so no sharing helps.
#[test]
fn a_match_whose_graph_would_explode_is_linear() {
    for arms in [50, 800] {
        let scattered = |arm: usize, column: usize| {
            let hash = (arm * 24 + column).pow(2) % 1009;
            hash.is_multiple_of(6).then_some(hash / 6 % 3)
        };
        let (depth, operands) = measure_match(arms, 24, |arm, column| {
            scattered(arm, column).or((column == arm % 24).then_some(0))
        });
        assert!(depth < 40 && operands < 70 * arms, "{arms} {depth} {operands}");
    }
}

/// Each key of one column would have its own switch over the keys of the other.
#[test]
fn arms_that_alternate_between_columns_are_linear() {
    let (depth, operands) = measure_match(1_000, 2, |arm, column| (column == arm % 2).then_some(arm));
    assert!(depth < 20 && operands < 10_000, "{depth} {operands}");
}

#[test]
fn a_chain_of_local_functions_is_linear() {
    let links = list(3_000, "\n", |i| format!("let x{i} = read_int()\nfn f{}() {{ f{i}() + x{i} }}", i + 1));
    let (_, operands) = measure(&format!("fn main {{ fn f0() {{ 0 }}\n{links}\nprint_int(f3000()) }}"));
    assert!(operands < 100_000, "{operands}");
}

#[test]
fn many_branches_that_assign_many_variables_are_linear() {
    let lets = list(3_000, "\n", |i| format!("let mut x{i} = 0"));
    let chain = list(3_000, " else ", |i| format!("if n == {i} {{ x{i} = 1 }}"));
    let (depth, operands) =
        measure(&format!("fn main {{ let n = read_int()\n{lets}\n{chain}\nprint_int(x0) }}"));
    assert!(depth < 10 && operands < 50_000, "{depth} {operands}");
}

#[test]
fn a_type_that_doubles_stays_shared() {
    let doublings = list(60, "\n", |_| "let t = (t, t)".into());
    assert_eq!(lower(&format!("fn main {{ let t = 1\n{doublings}\n}}")).unwrap().shapes.len(), 60);
}

#[test]
fn what_engines_cannot_hold_is_refused() {
    let refusal = |text: String| lower(&text).unwrap_err().to_string();
    let (params, zeros) =
        (list(901, ",", |i| format!("p{i}: Int")), |count| list(count, ",", |_| "0".into()));
    assert_eq!(
        refusal(format!("fn f({params}) -> Unit {{ () }}\nfn main {{ f({}) }}", zeros(901))),
        "a function can have at most 900 parameters"
    );
    assert_eq!(
        refusal(format!("fn main {{ let _ = ({}) }}", zeros(9_001))),
        "a value can have at most 9000 fields"
    );
}

#[test]
fn exponentially_many_instances_are_refused() {
    let step = |i| format!("fn[T] f{}(x: T) -> Unit {{ f{i}((x, 1)); f{i}((x, 1.0)) }}", i + 1);
    let text = format!("fn[T] f0(x: T) -> Unit {{ () }}\n{}\nfn main {{ f40(1) }}", list(40, "\n", step));
    assert_eq!(
        lower(&text).unwrap_err().to_string(),
        "generic functions are used at too many different types"
    );
}
