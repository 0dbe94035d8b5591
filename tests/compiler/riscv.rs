//! The assembly that `--target riscv` makes of small functions.

use insta::assert_snapshot;
use mbt2wasm::{Level, Options, Source, Target};

fn assembly(program: &str, level: Level, strip: bool) -> String {
    let mut options = Options::default();
    (options.target, options.level, options.strip) = (Target::Riscv, level, strip);
    String::from_utf8(mbt2wasm::compile(&Source::new("test.mbt", program), &options).unwrap().bytes).unwrap()
}

/// The program, and then the code of the routines whose names start with `name`.
fn routines(name: &str, level: Level, program: &str) -> String {
    let assembly = assembly(program, level, true);
    let code: Vec<&str> = assembly.split("\n\n").filter(|part| part.starts_with(name)).collect();
    assert!(!code.is_empty(), "{assembly}");
    format!("{program}\n\n{}", code.join("\n\n"))
}

#[test]
fn a_whole_file() {
    let program = "let table = [1.5, 2.5];\nfn main { print_int(truncate(table[read_int()])) }";
    assert_snapshot!(assembly(program, Level::O0, false));
}

#[test]
fn a_leaf_has_no_frame_and_folds_its_constants() {
    let program = "\
fn f(a: Array[Int], i: Int) -> Int { if i < 0 { a[3] * 8 } else { a[i + 1] - 5 } }
fn main { print_int(f([1], 2)) }";
    assert_snapshot!(routines("f.", Level::O0, program));
}

#[test]
fn an_early_return_makes_no_frame() {
    let program = "\
fn fib(n: Int) -> Int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
fn main { print_int(fib(9)) }";
    assert_snapshot!(routines("fib.", Level::O0, program));
}

#[test]
fn only_the_path_that_calls_touches_the_frame() {
    let program = "\
fn walk(n: Int) -> Int {
  let mut i = 0;
  let mut sum = 0;
  while i < n { if i == sum { sum = sum + walk(i) }; i = i + 1 }
  sum
}
fn main { print_int(walk(9)) }";
    assert_snapshot!(routines("walk.", Level::O0, program));
}

#[test]
fn a_value_outlasts_a_call_in_a_register_that_the_callee_leaves_alone() {
    let program = "\
fn square(x: Int) -> Int { x * x }
fn squares(x: Int, y: Int) -> Int { square(x) + square(y) }
fn main { print_int(squares(3, 4)) }";
    assert_snapshot!(routines("square", Level::O0, program));
}

#[test]
fn closures_and_tail_calls() {
    let program = "\
fn apply(f: (Int) -> Int, x: Int) -> Int { f(x) }
fn apply_adder(n: Int) -> Int { fn apply_add(x: Int) -> Int { x + n }; apply(apply_add, 1) }
fn main { print_int(apply_adder(2)) }";
    assert_snapshot!(routines("apply", Level::O0, program));
}

#[test]
fn a_dense_match_is_a_jump_table() {
    let program = "\
fn f(n: Int) -> Int { match n { 1 => 7; 2 => 9; 3 => 4; 5 => 1; 6 => 8; _ => 0 } }
fn main { print_int(f(2)) }";
    assert_snapshot!(routines("f.", Level::O0, program));
}

#[test]
fn a_loop_keeps_its_constants_outside_and_divides_by_multiplying() {
    let program = "\
fn main {
  let mut x = read_int();
  while x != 100000 { x = x / 7 + x % 16 }
}";
    assert_snapshot!(routines("start.", Level::O2, program));
}

/// The 2024 contest's emulator truncates whatever the mode. An Int becomes a double with no rounding.
#[test]
fn conversions_round_only_toward_zero() {
    let program = "fn main { print_int(truncate(floor(float_of_int(read_int()) / 3.0))) }";
    for level in [Level::O0, Level::O2, Level::Os] {
        let assembly = assembly(program, level, false);
        let rounding: Vec<&str> =
            assembly.lines().filter(|line| line.contains("fcvt") && !line.contains("fcvt.d.w")).collect();
        assert!(!rounding.is_empty() && rounding.iter().all(|line| line.ends_with(", rtz")), "{rounding:?}");
    }
}

/// A call of this function is taken to overwrite every register.
const RECURSIVE: &str =
    "fn deep(n: Int) -> Int { if n < 2 { read_int() } else { deep(n - 1) - deep(n - 2) } }";

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// Checks that the program of each size has at most so many instructions for each unit of it, and that
/// none copies a value from one slot of the frame to another.
fn grows_linearly(most: usize, program: impl Fn(usize) -> String) {
    for level in [Level::O0, Level::O2, Level::Os] {
        for size in [40, 160] {
            let assembly = assembly(&format!("{RECURSIVE}\n{}", program(size)), level, true);
            let code: Vec<&str> = assembly.lines().filter_map(|line| line.strip_prefix('\t')).collect();
            assert!(code.len() <= most * size, "{} instructions for {size} at {level:?}", code.len());
            let is_copy = |pair: &&[&str]| {
                let loaded = register_in_frame_access("ld ", pair[0]);
                loaded.is_some() && loaded == register_in_frame_access("sd ", pair[1])
            };
            assert_eq!(code.windows(2).find(is_copy), None, "for {size} at {level:?}");
        }
    }
}

fn register_in_frame_access<'a>(mnemonic: &str, line: &'a str) -> Option<&'a str> {
    line.strip_prefix(mnemonic)?.strip_suffix("(sp)")?.split(',').next()
}

#[test]
fn a_wide_match_grows_linearly() {
    const COLUMNS: usize = 30;
    let pattern = |arm: usize, column: usize| match (arm * COLUMNS + column).pow(2) % 1009 % 21 {
        key @ 0..3 => key.to_string(),
        _ if column == arm % COLUMNS => "3".into(),
        _ => "_".into(),
    };
    grows_linearly(80, |arms| {
        let subject = list(COLUMNS, ", ", |column| format!("deep({column})"));
        let row = |arm| format!("({}) => {arm}", list(COLUMNS, ", ", |column| pattern(arm, column)));
        format!("fn main {{ print_int(match ({subject}) {{ {}; _ => -1 }}) }}", list(arms, "; ", row))
    });
}

/// As many values as arms outlast a call in every arm.
#[test]
fn saved_values_are_not_stored_and_fetched_in_every_arm() {
    grows_linearly(30, |arms| {
        format!(
            "fn main {{ {}; let x = match read_int() {{ {}; _ => 0 }}; print_int(x - {}) }}",
            list(arms, "; ", |arm| format!("let v{arm} = read_int()")),
            list(arms, "; ", |arm| format!("{arm} => deep(v{arm})")),
            list(arms, " - ", |arm| format!("v{arm}")),
        )
    });
}

#[test]
fn a_variable_is_not_copied_in_the_arms_that_leave_it_alone() {
    grows_linearly(30, |arms| {
        format!(
            "fn main {{ {}; while read_int() > 0 {{ match read_int() {{ {}; _ => () }} }}; print_int({}) }}",
            list(arms, "; ", |arm| format!("let mut v{arm} = read_int()")),
            list(arms, "; ", |arm| format!("{arm} => {{ v{arm} = deep(v{arm}) }}")),
            list(arms, " - ", |arm| format!("v{arm}")),
        )
    });
}
