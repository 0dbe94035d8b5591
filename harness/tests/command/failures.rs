//! What a run-time error looks like.

use insta::assert_snapshot;

use crate::{Ended, Folder, MODES, compile};

pub const LOOKUP: &str = "\
fn pick(table: Array[Int], index: Int) -> Int {
  table[index]
}
fn twice(table: Array[Int], index: Int) -> Int {
  2 * pick(table, index)
}
fn main {
  print_int(7);
  print_int(twice([1, 2, 3], read_char()))
}
";

/// The report of a program that fails, which is the same in either mode and at each of `levels`.
fn report(program: &str, levels: &[&str]) -> String {
    let folder = Folder::with("program.mbt", program);
    let first = folder.run(&["program.mbt", levels[0]]).stderr;
    for mode in MODES {
        for level in levels {
            assert_eq!(
                folder.run(&["program.mbt", mode, level]).failed(3, "error").stderr,
                first,
                "{mode} {level}"
            );
        }
    }
    first
}

#[test]
fn inlined_callers_are_in_the_backtrace() {
    assert_snapshot!(report(LOOKUP, &["-O0", "-O2", "-Os"]), @"
    error: index out of bounds
     --> program.mbt:2:3
      |
    2 |   table[index]
      |   ^
    backtrace, innermost call first:
      pick at program.mbt:2:3
      twice at program.mbt:5:7
      main at program.mbt:9:13
    ");
}

#[test]
fn output_before_the_error_is_kept() {
    assert_eq!(Folder::with("lookup.mbt", LOOKUP).run(&["lookup.mbt"]).failed(3, "error").stdout, "7");
}

#[test]
#[cfg(unix)]
fn a_temporary_folder_may_be_a_symbolic_link() {
    let folder = Folder::with("lookup.mbt", LOOKUP).and("real/empty", "");
    let link = folder.0.path().join("link");
    std::os::unix::fs::symlink("real", &link).unwrap();
    for target in crate::TARGETS {
        let ended = folder.command(&["lookup.mbt", target]).env("TMPDIR", &link).output().unwrap();
        Ended::from(ended).failed(3, "twice at lookup.mbt:5:7");
    }
}

#[test]
fn recursion_is_folded() {
    let program = "\
fn even(n: Int) -> Int { 1 + odd(n - 1) }
fn odd(n: Int) -> Int { 100 / (n + 1) + even(n - 1) }
fn main { print_int(even(1000)) }";
    assert_snapshot!(report(program, &["-O0"]), @"
    error: division by zero
     --> program.mbt:2:29
      |
    2 | fn odd(n: Int) -> Int { 100 / (n + 1) + even(n - 1) }
      |                             ^
    backtrace, innermost call first:
      odd at program.mbt:2:29
      even at program.mbt:1:30
      odd at program.mbt:2:41
      ... these 2 calls, 500 times in all
      even at program.mbt:1:30
      main at program.mbt:3:21
    ");
}

#[test]
fn a_long_irregular_backtrace_keeps_its_ends() {
    let program = "\
fn walk(n: Int) -> Int {
  if n * n % 997 < 500 { 1 / n + walk(n - 1) }
  else { 1 + walk(n - 1) }
}
fn main { print_int(walk(400)) }";
    let report = report(program, &["-O0"]);
    assert!(report.lines().count() < 80 && report.contains(" more\n"), "{report}");
    assert!(report.ends_with("main at program.mbt:5:21\n"), "{report}");
}

#[test]
fn a_stack_overflow_names_the_recursion() {
    let program = "fn forever(n: Int) -> Int {\n  1 / forever(n + 1)\n}\nfn main { print_int(forever(0)) }";
    let ended = Folder::with("program.mbt", program).run(&["program.mbt", "-O0", "--max-stack=16M"]);
    assert_snapshot!(ended.failed(3, "error").stderr, @"
    error: stack overflow
     --> program.mbt:2:7
      |
    2 |   1 / forever(n + 1)
      |       ^
      |
      = help: look for endless recursion, or raise `--max-stack` above 16 MiB
    backtrace, innermost call first:
      forever at program.mbt:2:7 (99999 times)
      ... and more, too deep to record
    ");
}

#[test]
fn a_module_quotes_its_source_when_that_is_at_hand() {
    let folder = Folder::with("out/lookup.wasm", compile("src/lookup.mbt", LOOKUP, |_| ()));
    let quotes = |folder: &Folder| {
        folder.run(&["out/lookup.wasm"]).failed(3, "--> src/lookup.mbt:2:").stderr.contains("table[index]")
    };
    assert!(!quotes(&folder));
    let folder = folder.and("out/lookup.mbt", LOOKUP);
    assert!(quotes(&folder), "beside the module");
    let folder = folder.and("out/lookup.mbt", "");
    assert!(!quotes(&folder), "the file has shrunk");
    assert!(quotes(&folder.and("src/lookup.mbt", LOOKUP)), "where the compiler found it");
}

#[test]
fn a_module_cannot_have_another_file_quoted() {
    let module = compile("marks.txt", LOOKUP, |options| options.language = Some(Default::default()));
    let folder = Folder::with("lookup.wasm", module).and("marks.txt", "private marks\nprivate marks\n");
    assert!(!folder.run(&["lookup.wasm"]).failed(3, "marks.txt:2:").stderr.contains("private"));
}

#[test]
fn a_module_cannot_steer_the_terminal() {
    let folder = Folder::with("lookup.wasm", compile("\x1b[2J.mbt", LOOKUP, |_| ()));
    let ended = Ended::from(folder.command(&["lookup.wasm"]).env("CLICOLOR_FORCE", "1").output().unwrap());
    assert!(!ended.failed(3, "\x1b[").stderr.contains("\x1b[2J"));
}

#[test]
fn a_stripped_module_still_names_what_the_engine_checks() {
    let cases = [
        ("[1, 2][read_char()]", "index out of bounds"),
        ("1 / (read_char() + 1)", "division by zero"),
        ("-2147483648 / read_char()", "integer overflow"),
    ];
    for (expression, message) in cases {
        let program = format!("fn main {{ print_int({expression}) }}");
        let folder = Folder::with("bare.wasm", compile("bare.mbt", &program, |options| options.strip = true));
        assert_eq!(folder.run(&["bare.wasm"]).failed(3, message).stderr, format!("error: {message}\n"));
    }
}

#[test]
fn a_damaged_debug_section_costs_only_the_positions() {
    let name = mbt2wasm::debug::SECTION_NAME.as_bytes();
    let module = compile("lookup.mbt", LOOKUP, |_| ());
    let contents = module.windows(name.len()).position(|window| window == name).unwrap() + name.len();
    // The first byte is the format's version, and the second is the length of a name.
    for damaged in [contents, contents + 1] {
        let mut module = module.clone();
        module[damaged] = 99;
        let ended = Folder::with("lookup.wasm", module).run(&["lookup.wasm"]);
        assert_eq!(ended.failed(3, "index out of bounds").stdout, "7");
        assert!(!ended.stderr.contains("lookup.mbt"), "{ended:#?}");
    }
}
