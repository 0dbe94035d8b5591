//! A program ends when its time is up or `mbt-run` is gone, whatever it is waiting for.

use std::io::{self, Read};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::{Ended, Folder, TARGETS};

const COUNT: &str = "fn main { let mut n = 0; while true { println(n); n = n + 1; } }";

/// The result of `wait`, which must not wait for ever.
#[track_caller]
fn eventually<T: Send + 'static>(wait: impl FnOnce() -> io::Result<T> + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(wait()));
    receiver.recv_timeout(Duration::from_secs(120)).expect("the program is still running").unwrap()
}

#[test]
fn a_wait_for_input_is_stopped() {
    let folder = Folder::with("wait.mbt", "fn main { print_int(read_int()) }");
    for target in TARGETS {
        let mut command = folder.command(&["wait.mbt", target, "--timeout=0.1"]);
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let _still_open = child.stdin.take();
        Ended::from(eventually(|| child.wait_with_output())).failed(3, "time limit exceeded");
    }
}

#[test]
fn a_write_to_a_full_pipe_is_stopped() {
    let folder = Folder::with("count.mbt", COUNT);
    for target in TARGETS {
        let (_never_read, pipe) = io::pipe().unwrap();
        let mut command = folder.command(&["count.mbt", target, "--timeout=0.3"]);
        let child = command.stdout(pipe.try_clone().unwrap()).stderr(Stdio::piped()).spawn().unwrap();
        Ended::from(eventually(|| child.wait_with_output())).failed(3, "time limit exceeded");
        assert_eq!(eventually(move || command.stderr(pipe).status()).code(), Some(3), "{target}");
    }
}

/// The pipe takes the first 64 KiB, and the rest is still to be written when the program stops.
#[test]
fn the_last_write_to_a_full_pipe_is_stopped() {
    for ending in ["while true { () }", "print_int(1 / (n - 100000))"] {
        let program = format!(
            "fn main {{ let mut n = 0; while n < 100000 {{ print_char(46); n = n + 1; }} {ending} }}"
        );
        let folder = Folder::with("dots.mbt", program);
        for target in TARGETS {
            let (_never_read, pipe) = io::pipe().unwrap();
            let mut command = folder.command(&["dots.mbt", target, "--timeout=0.3"]);
            let child = command.stdout(pipe).stderr(Stdio::piped()).spawn().unwrap();
            Ended::from(eventually(|| child.wait_with_output())).failed(3, "error: ");
        }
    }
}

#[test]
fn output_that_is_cut_off_has_no_gap_and_no_repeat() {
    let folder = Folder::with("count.mbt", COUNT);
    for target in TARGETS {
        let Ended { status, stdout, .. } = folder.run(&["count.mbt", target, "--timeout=0.3"]);
        let expected: String = (0..stdout.lines().count()).map(|n| format!("{n}\n")).collect();
        assert!(status == Some(3) && expected.starts_with(&stdout), "{target}");
    }
}

#[test]
fn compiling_to_machine_code_is_off_the_clock() {
    let body = "kept[0] = (n, [n]);".repeat(50);
    let functions: String =
        (0..150).map(|i| format!("fn f{i}(n: Int) -> Int {{ {body} f{}(n) }}\n", i + 1)).collect();
    let program = format!(
        "let kept = [(0, [0])];
        {functions}
        fn f150(n: Int) -> Int {{ n }}
        fn main {{ if read_char() > 0 {{ print_int(f0(1)) }}; print_int(7) }}"
    );
    let folder = Folder::with("large.mbt", program);
    // A busy machine can keep even this short run waiting, but not every time.
    let mut runs = (0..5).map(|_| folder.run(&["large.mbt", "-O0", "--timeout=0.3"]));
    assert!(runs.any(|ended| ended.status == Some(0) && ended.stdout == "7"));
}

#[test]
fn a_program_does_not_outlive_mbt_run() {
    let folder = Folder::with("spin.mbt", "fn main { print_int(1); while read_int() < 0 { () } }");
    for target in TARGETS {
        // Should the program be left behind, its time limit ends it after this test has failed.
        let mut command = folder.command(&["spin.mbt", target, "--timeout=150"]);
        command.env("TMPDIR", folder.0.path());
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = child.stdout.take().unwrap();
        output.read_exact(&mut [0]).unwrap();
        child.kill().unwrap();
        // The pipe stays open for as long as any process can write to it.
        eventually(move || output.read_to_end(&mut Vec::new()));
        child.wait().unwrap();
    }
}
