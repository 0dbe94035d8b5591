//! Flags, files and exit status.

use mbt2wasm::Target;

use crate::{Folder, MODES, compile_for};

const ANSWER: &str = "fn main { print_int(6 * 7) }";

#[test]
fn source_is_compiled_first() {
    let folder = Folder::with("answer.mbt", ANSWER);
    for mode in MODES {
        for level in ["-O0", "-O2", "-Os"] {
            folder.run(&["answer.mbt", mode, level]).printed("42");
        }
    }
}

#[test]
fn a_module_is_known_by_its_contents() {
    for target in [Target::WasmGc, Target::Wasm1] {
        for name in ["answer.wasm", "ANSWER.WASM", "a.out", "answer.mbt"] {
            Folder::with(name, compile_for(target, ANSWER)).run(&[name]).printed("42");
        }
    }
}

#[test]
fn any_file_name_will_do() {
    for name in ["my answer.mbt", "作业/答案.mbt", "ANSWER.MBT"] {
        Folder::with(name, ANSWER).run(&[name]).printed("42");
    }
    Folder::with("answer.txt", ANSWER).run(&["answer.txt", "--lang", "mbt"]).printed("42");
}

#[test]
fn a_program_may_do_nothing() {
    for mode in MODES {
        Folder::with("empty.mbt", "").run(&["empty.mbt", mode]).printed("");
    }
}

#[test]
fn wrong_source_exits_1() {
    Folder::with("wrong.mbt", "fn main {\n  print_int(1.5)\n}")
        .run(&["wrong.mbt"])
        .failed(1, "wrong.mbt:2:13");
}

#[test]
fn warnings_do_not_stop_a_run() {
    let ended = Folder::with("idle.mbt", "fn main { let idle = 1; print_int(2) }").run(&["idle.mbt"]);
    assert_eq!(ended.failed(0, "warning").stdout, "2");
}

#[test]
fn bad_usage_exits_2() {
    let folder = Folder::with("answer.mbt", ANSWER);
    folder.run(&[]).failed(2, "<FILE>");
    folder.run(&["absent.mbt"]).failed(2, "cannot read absent.mbt");
    folder.run(&["."]).failed(2, "cannot read .");
    for timeout in ["0", "-1", "soon", "NaN", "1e99"] {
        folder.run(&["answer.mbt", &format!("--timeout={timeout}")]).failed(2, "expected a positive number");
    }
    folder.run(&["answer.mbt", "--max-memory=lots"]).failed(2, "expected a size");
    folder.run(&["answer.mbt", "--max-stack=99999999999G"]).failed(2, "cannot reserve a stack");
}

#[test]
fn help_has_examples_and_version_works() {
    let folder = Folder::with("answer.mbt", ANSWER);
    assert!(folder.run(&["--help"]).stdout.contains("Examples:"));
    folder.run(&["--version"]).printed(concat!("mbt-run ", env!("CARGO_PKG_VERSION"), "\n"));
}
