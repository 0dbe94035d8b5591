//! `--timeout`, `--max-memory` and `--max-stack`, in both modes.

use std::process::Stdio;

use crate::{Ended, Folder, MODES};

/// Keeps `rows` arrays of 400 kB alive, and prints their number.
pub fn hoard(rows: u32) -> Folder {
    let program = format!(
        "fn main {{
          let rows = Array::make({rows}, [0]);
          let mut i = 0;
          while i < {rows} {{ rows[i] = Array::make(100000, 1); i = i + 1; }}
          let mut sum = 0;
          while i > 0 {{ i = i - 1; sum = sum + rows[i][i]; }}
          print_int(sum)
        }}"
    );
    Folder::with("hoard.mbt", program)
}

/// Makes `depth` nested calls that no optimisation turns into a loop, and prints their number.
pub fn descend(depth: u32) -> Folder {
    let program = format!(
        "let trail = [0];
        fn descend(n: Int) -> Int {{
          if n == 0 {{ 0 }} else {{ let below = descend(n - 1); trail[0] = trail[0] + below / n; below + 1 }}
        }}
        fn main {{ print_int(descend({depth}) + trail[0]) }}"
    );
    Folder::with("descend.mbt", program)
}

#[test]
fn timeout_stops_a_loop_and_keeps_its_output() {
    let folder = Folder::with("spin.mbt", "fn main { print_int(1); while true { () } }");
    for mode in MODES {
        let ended = folder.run(&["spin.mbt", mode, "--timeout=0.2"]);
        assert_eq!(ended.failed(3, "time limit exceeded").failed(3, "`--timeout` allows 0.2 s").stdout, "1");
    }
}

#[test]
fn timeout_stops_a_wait_for_input() {
    let folder = Folder::with("wait.mbt", "fn main { print_int(read_int()) }");
    let mut command = folder.command(&["wait.mbt", "--timeout=0.1"]);
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _still_open = child.stdin.take();
    Ended::from(child.wait_with_output().unwrap()).failed(3, "time limit exceeded");
}

#[test]
fn generous_limits_change_nothing() {
    for mode in MODES {
        let limits = ["--timeout=1e18", "--max-memory=100G", "--max-stack=1G"];
        hoard(10).run(&[&["hoard.mbt", mode], &limits[..]].concat()).printed("10");
    }
}

#[test]
fn max_memory_holds() {
    for mode in MODES {
        hoard(30).run(&["hoard.mbt", mode, "--max-memory=32M"]).printed("30");
        let ended = hoard(90).run(&["hoard.mbt", mode, "--max-memory=32M"]);
        ended.failed(3, "out of memory").failed(3, "`--max-memory` allows 32 MiB");
        hoard(1).run(&["hoard.mbt", mode, "--max-memory=1K"]).failed(3, "out of memory");
    }
}

#[test]
fn garbage_is_collected_within_max_memory() {
    let program = "fn main {
      let recent = Array::make(7, [0]);
      let mut i = 0;
      while i < 100000 { recent[i % 7] = Array::make(1000, i); i = i + 1; }
      print_int(recent[4][999])
    }";
    Folder::with("churn.mbt", program).run(&["churn.mbt", "--max-memory=2M"]).printed("99999");
}

#[test]
fn a_size_that_overflows_is_out_of_memory() {
    let cases =
        [(1 << 30, "1"), ((1 << 30) + 1, "1"), (i32::MAX, "1"), (1 << 29, "1.0"), ((1 << 29) + 1, "1.0")];
    for (length, element) in cases {
        let program = format!(
            "fn main {{ let a = Array::make({length}, {element}); a[read_char() + 1] = {element} + {element};
              if a[read_char() + 2] == {element} {{ print_int(1) }} }}"
        );
        for mode in MODES {
            Folder::with("huge.mbt", &program).run(&["huge.mbt", mode]).failed(3, "out of memory");
        }
    }
}

#[test]
fn max_stack_holds() {
    for mode in MODES {
        descend(1_000_000).run(&["descend.mbt", mode]).printed("1000000");
        descend(100).run(&["descend.mbt", mode, "--max-stack=64K"]).printed("100");
        let ended = descend(1_000_000).run(&["descend.mbt", mode, "--max-stack=64K"]);
        ended.failed(3, "stack overflow").failed(3, "raise `--max-stack` above 64 KiB");
        descend(100).run(&["descend.mbt", mode, "--max-stack=1"]).failed(3, "stack overflow");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_cap_on_address_space_is_named() {
    let folder = hoard(1);
    for mode in MODES {
        let mut shell = std::process::Command::new("sh");
        shell.args([
            "-c",
            r#"ulimit -v 4194304 && exec "$@""#,
            "sh",
            env!("CARGO_BIN_EXE_mbt-run"),
            "hoard.mbt",
            mode,
        ]);
        let ended = Ended::from(shell.current_dir(&folder.0).output().unwrap());
        ended.failed(2, "use `--max-memory` instead of `ulimit -v`");
    }
}
