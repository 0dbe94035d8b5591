//! `--print-after` and `--skip`.

use std::fs;
use std::process::Command;

const PROGRAM: &str = "
fn square(x: Int) -> Int { x * x }
fn count(n: Int) -> Unit { if n > 0 { print_int(square(n) + 2 * 3); count(n - 1) } }
fn main { count(read_int()) }";

struct Run {
    status: i32,
    output: String,
    messages: String,
}

/// Compiles the program to its IR.
fn run(flags: &str) -> Run {
    run_on("program.mbt", PROGRAM, &format!("--emit ir {flags}"))
}

fn run_on(file: &str, program: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), program).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_mbt2wasm"));
    let output = command.current_dir(&folder).arg(file).args(flags.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), output: text(output.stdout), messages: text(output.stderr) }
}

fn headings(run: &Run) -> Vec<&str> {
    run.messages.lines().filter_map(|line| line.strip_prefix("// after ")).collect()
}

#[track_caller]
fn assert_refused(run: Run, words: &str) {
    assert_eq!((run.status, &run.output[..]), (2, ""));
    assert!(run.messages.contains(words), "{}", run.messages);
}

#[test]
fn printing_goes_to_standard_error_and_changes_nothing() {
    let (plain, printed) = (run(""), run("--print-after all"));
    assert_eq!((plain.messages.len(), &plain.output), (0, &printed.output));
    let headings = headings(&printed);
    assert_eq!(headings[0], "lowering");
    for heading in [
        "tail_call_elimination",
        "simplify, in count, during clean",
        "inline",
        "loop_rotation, in start.loop",
    ] {
        assert!(headings.contains(&heading), "{headings:?}");
    }
}

#[test]
fn only_the_named_passes_print() {
    let printed = run("--print-after inline --print-after tail_call_elimination");
    assert_eq!(headings(&printed), ["tail_call_elimination", "inline"]);
}

#[test]
fn a_skipped_pass_leaves_its_work_undone() {
    let (plain, skipped) = (run(""), run("--skip inline --skip simplify"));
    for work in ["call square", "mul 2, 3"] {
        assert!(!plain.output.contains(work) && skipped.output.contains(work), "{work}");
    }
    assert_eq!(skipped.messages, "");
}

#[test]
fn a_skipped_pass_does_not_run_inside_another() {
    let skipped = run("--skip simplify --print-after all");
    assert!(headings(&skipped).iter().all(|heading| !heading.starts_with("simplify")));
}

#[test]
fn a_pass_with_nothing_to_print_says_why() {
    for (flags, note) in [
        ("--print-after licm -Os", "`licm` does not run for wasm-gc at -Os"),
        ("--skip loop_peeling --target js", "`loop_peeling` does not run for js at -O2"),
        ("--print-after unbox", "`unbox` ran, and changed nothing"),
        ("--print-after inline --skip inline", "`inline` was skipped"),
        ("--skip defunctionalise", "most passes were left out, because they need `defunctionalise`"),
        (
            "--print-after licm --skip tail_call_elimination",
            "`licm` did not run on this program\n\
             note: most passes were left out, because a cycle of tail calls did not become a loop",
        ),
    ] {
        let run = run(flags);
        assert_eq!((run.status, run.messages), (0, format!("note: {note}\n")));
    }
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    for flag in ["--skip", "--print-after"] {
        assert_refused(run(&format!("{flag} dead-code")), "did you mean `dead_code`?");
        assert_refused(run(&format!("{flag} unroll")), "did you mean `loop_unrolling`?");
    }
    let refused = run("--skip nothing");
    assert!(mbt2wasm::passes().all(|pass| refused.messages.contains(pass)));
    assert_refused(refused, "there is no pass named `nothing`");
    assert_refused(run("--skip all"), "`-O0`");
}

#[test]
fn a_required_pass_cannot_be_skipped() {
    let flags = "--skip tail_call_elimination --target wasm1";
    assert_refused(run(flags), "cannot be skipped for wasm1 at -O2: this target has no tail calls");
    let scheme =
        |target| run_on("one.scm", "1", &format!("--skip defunctionalise --emit ir --target {target}"));
    assert_refused(scheme("js"), "this language's tail calls would take stack");
    assert_eq!(scheme("riscv").status, 0);
}

#[test]
fn the_flags_need_the_optimiser() {
    assert_refused(run_on("program.mbt", PROGRAM, "--skip inline --check"), "--check");
    assert_refused(run_on("program.mbt", PROGRAM, "--print-after all --emit ast"), "before any pass runs");
}

#[test]
fn the_library_refuses_what_the_command_does() {
    let mut options = mbt2wasm::Options::default();
    options.skip = vec!["tree_shaking".into()];
    let source = mbt2wasm::Source::new("program.mbt", PROGRAM);
    let errors = mbt2wasm::compile(&source, &options).unwrap_err();
    assert!(errors.render(&source, false).contains("`tree_shaking` cannot be skipped"));
}
