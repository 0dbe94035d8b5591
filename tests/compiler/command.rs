//! The `mbt2wasm` command: its files, streams and exit status.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

const GOOD: &str = "fn main { print_int(1) }";
const BAD: &str = "fn main {\n  f(1 2)\n}";

fn directory() -> TempDir {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("good.mbt"), GOOD).unwrap();
    fs::write(directory.path().join("bad.mbt"), BAD).unwrap();
    directory
}

fn command(directory: &(impl AsRef<Path> + ?Sized), arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mbt2wasm"));
    command.current_dir(directory).args(arguments);
    command
}

fn run(directory: &(impl AsRef<Path> + ?Sized), arguments: &[&str]) -> Output {
    command(directory, arguments).output().unwrap()
}

#[track_caller]
fn assert_fails(output: Output, status: i32, words: &str) {
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains(words) && !message.contains('\u{1b}'), "{message}");
    assert!(output.stdout.is_empty());
}

#[test]
fn the_module_goes_to_standard_output_or_to_a_file() {
    let directory = directory();
    let module = run(&directory, &["good.mbt"]).stdout;
    assert!(module.starts_with(b"\0asm"));
    assert_eq!(run(&directory, &["good.mbt", "-o", "-"]).stdout, module);
    assert!(run(&directory, &["good.mbt", "-o", "out.wasm"]).status.success());
    assert_eq!(fs::read(directory.path().join("out.wasm")).unwrap(), module);
}

#[test]
fn a_dash_reads_standard_input() {
    let directory = directory();
    let input = fs::File::open(directory.path().join("bad.mbt")).unwrap();
    assert_fails(command(&directory, &["-"]).stdin(input).output().unwrap(), 1, "<stdin>:2:7");
}

#[test]
fn any_path_will_do() {
    let directory = directory();
    fs::write(directory.path().join("我的 程序.MBT"), GOOD).unwrap();
    assert!(run(&directory, &["我的 程序.MBT", "-Os", "-o", "输 出.wasm"]).status.success());
    assert!(directory.path().join("输 出.wasm").is_file());
}

#[test]
fn a_failure_leaves_the_old_output() {
    let directory = directory();
    fs::write(directory.path().join("out.wasm"), "old").unwrap();
    assert_fails(run(&directory, &["bad.mbt", "-o", "out.wasm"]), 1, "bad.mbt:2:7");
    assert_eq!(fs::read(directory.path().join("out.wasm")).unwrap(), b"old");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 3);
}

#[test]
fn the_source_is_never_overwritten() {
    let directory = directory();
    assert_fails(run(&directory, &["good.mbt", "-o", "./good.mbt"]), 2, "is the source file");
    assert_eq!(fs::read_to_string(directory.path().join("good.mbt")).unwrap(), GOOD);
}

#[test]
fn bad_usage_and_missing_files_exit_with_2() {
    let directory = directory();
    assert_fails(run(&directory, &[]), 2, "Usage:");
    assert_fails(run(&directory, &["good.mbt", "-O7"]), 2, "possible values");
    assert_fails(run(&directory, &["good.mbt", "--target", "js", "--emit", "wat"]), 2, "WebAssembly target");
    assert_fails(run(&directory, &["any.rkt", "--emit", "ast"]), 2, "needs MiniMoonBit");
    assert_fails(run(&directory, &["any.numb", "--emit", "types"]), 2, "static types");
    assert_fails(run(&directory, &["absent.mbt"]), 2, "cannot read absent.mbt");
    assert_fails(run(&directory, &["good.mbt", "-o", "absent/out.wasm"]), 2, "cannot write absent/out.wasm");
}

#[test]
fn check_writes_nothing() {
    let directory = directory();
    let output = run(&directory, &["good.mbt", "--check"]);
    assert!(output.status.success() && output.stdout.is_empty() && output.stderr.is_empty());
    assert_fails(run(&directory, &["bad.mbt", "--check"]), 1, "expected `,` or `)`");
}

#[test]
fn json_messages() {
    let directory = directory();
    let output = run(&directory, &["bad.mbt", "--check", "--message-format", "json"]);
    let label = |primary, message, column: u32| {
        let [start, end] = [column, column + 1].map(|column| json!({ "line": 2, "column": column }));
        json!({ "primary": primary, "message": message, "start": start, "end": end })
    };
    let expected = json!({
        "severity": "error", "message": "expected `,` or `)`, found `2`", "file": "bad.mbt", "line": 2, "column": 7,
        "labels": [label(true, "expected `,` or `)`", 7), label(false, "inside this `(`", 4)],
        "notes": [], "help": [],
    });
    assert_eq!(serde_json::from_slice::<Value>(&output.stderr).unwrap(), expected);
}

#[test]
fn help_and_version() {
    assert!(String::from_utf8(run(".", &["--help"]).stdout).unwrap().contains("Examples:"));
    assert_eq!(
        run(".", &["--version"]).stdout,
        format!("mbt2wasm {}\n", env!("CARGO_PKG_VERSION")).as_bytes()
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let directory = directory();
    let output = command(&directory, &["good.mbt"]).stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;

    #[test]
    fn a_full_disk_is_an_error() {
        let directory = directory();
        let full = fs::File::create("/dev/full").unwrap();
        assert_fails(command(&directory, &["good.mbt"]).stdout(full).output().unwrap(), 2, "No space left");
    }

    #[test]
    fn endless_input_is_refused() {
        assert_fails(run(".", &["/dev/zero"]), 1, "larger than 64 MiB");
    }

    #[test]
    fn output_goes_through_a_symbolic_link() {
        let directory = directory();
        fs::write(directory.path().join("real.wasm"), "old").unwrap();
        std::os::unix::fs::symlink("real.wasm", directory.path().join("link.wasm")).unwrap();
        assert!(run(&directory, &["good.mbt", "-o", "link.wasm"]).status.success());
        assert!(fs::read(directory.path().join("real.wasm")).unwrap().starts_with(b"\0asm"));
    }

    /// What a terminal shows, by way of util-linux's `script`.
    fn on_terminal(arguments: &str, no_color: &str) -> (Option<i32>, String) {
        let directory = directory();
        let line = format!("'{}' {arguments}", env!("CARGO_BIN_EXE_mbt2wasm"));
        let mut script = Command::new("script");
        script.args(["--quiet", "--return", "--command", &line, "/dev/null"]).current_dir(&directory);
        let output =
            script.env("TERM", "xterm").env("NO_COLOR", no_color).output().expect("`script` is installed");
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    }

    #[test]
    fn a_module_is_not_written_to_a_terminal() {
        let (status, shown) = on_terminal("good.mbt", "");
        assert!(status == Some(2) && shown.contains("-o FILE.wasm"), "{shown}");
        assert!(on_terminal("good.mbt --emit wat", "").1.contains("(module"));
    }

    #[test]
    fn colour_is_for_terminals_without_no_color() {
        assert!(on_terminal("bad.mbt", "").1.contains('\u{1b}'));
        assert!(!on_terminal("bad.mbt", "1").1.contains('\u{1b}'));
    }
}
