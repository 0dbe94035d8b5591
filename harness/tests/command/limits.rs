//! `--timeout`, `--max-memory` and `--max-stack`, on every target.

use crate::{Ended, Folder, MODES, TARGETS, compile};

/// A way to reach a limit, and what is then said.
struct Excess {
    /// The flag's values to try. A busy machine may not get a program to its loop in the shortest time.
    flag: (&'static str, &'static [&'static str]),
    statements: &'static str,
    message: &'static str,
    help: &'static str,
}

const EXCESSES: [Excess; 6] = [
    Excess {
        flag: ("--timeout", &["0.5", "4", "30"]),
        statements: "while true { () }",
        message: "time limit exceeded",
        help: "`--timeout` allows ",
    },
    Excess {
        flag: ("--max-memory", &["8M"]),
        statements: "print_int(sum(chain(4000000, Nil), 0))",
        message: "out of memory",
        help: "`--max-memory` allows 8 MiB",
    },
    Excess {
        flag: ("--max-memory", &["1M"]),
        statements: "let a = Array::make(4000000, 0); a[read_int()] = 999; print_int(a[read_int()])",
        message: "out of memory",
        help: "`--max-memory` allows 1 MiB",
    },
    Excess {
        flag: ("--max-memory", &["8M"]),
        statements: "let a = Array::make(9000000, Nil); a[read_int()] = chain(9, Nil); print_int(sum(a[7], 0))",
        message: "out of memory",
        help: "`--max-memory` allows 8 MiB",
    },
    Excess {
        flag: ("--max-stack", &["1M"]),
        statements: "print_int(forever(1))",
        message: "stack overflow",
        help: "raise `--max-stack` above 1 MiB",
    },
    // The stack is no part of the heap.
    Excess {
        flag: ("--max-memory", &["8M"]),
        statements: "print_int(forever(1))",
        message: "stack overflow",
        help: "raise `--max-stack` above 256 MiB",
    },
];

#[test]
fn each_limit_ends_each_target_with_its_message_and_all_the_output() {
    // More than a buffer holds, more lines than a host passes on one by one, and an unfinished line.
    let output = (0..20_000).map(|line| format!("{line}\n")).collect::<String>() + "7";
    for Excess { flag: (flag, values), statements, message, help } in EXCESSES {
        let program = format!(
            "enum List {{ Nil; Cons(Int, List) }}
            fn chain(n: Int, rest: List) -> List {{ if n == 0 {{ rest }} else {{ chain(n - 1, Cons(n, rest)) }} }}
            fn sum(list: List, n: Int) -> Int {{ match list {{ Nil => n; Cons(x, rest) => sum(rest, n + x) }} }}
            fn forever(n: Int) -> Int {{ forever(n + 1) / forever(n + 2) }}
            fn main {{
              let mut line = 0;
              while line < 20000 {{ println(line); line = line + 1; }}
              print_int(7);
              {statements}
            }}"
        );
        let folder = Folder::with("excess.mbt", program);
        for target in TARGETS {
            let keeps_output = |value: &&str| {
                let Ended { status, stdout, stderr } = folder.run(&["excess.mbt", target, flag, value]);
                let is_explained = stderr.contains(&format!("error: {message}\n")) && stderr.contains(help);
                assert!(status == Some(3) && is_explained, "{target} {flag} {value}: {status:?}\n{stderr}");
                stdout == output
            };
            assert!(values.iter().any(keeps_output), "{target} loses output at `{statements}`");
        }
    }
}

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
fn generous_limits_change_nothing() {
    for target in TARGETS {
        let limits = ["--timeout=1e18", "--max-memory=100G", "--max-stack=1G"];
        hoard(10).run(&[&["hoard.mbt", target], &limits[..]].concat()).printed("10");
    }
}

#[test]
fn max_memory_holds() {
    for target in TARGETS {
        hoard(30).run(&["hoard.mbt", target, "--max-memory=32M"]).printed("30");
        let ended = hoard(90).run(&["hoard.mbt", target, "--max-memory=32M"]);
        ended.failed(3, "out of memory").failed(3, "`--max-memory` allows 32 MiB");
        hoard(1).run(&["hoard.mbt", target, "--max-memory=1K"]).failed(3, "out of memory");
    }
}

#[test]
fn a_limit_that_no_module_starts_in_is_explained() {
    let ended = hoard(1).run(&["hoard.mbt", "--target=wasm1", "--max-memory=512K"]);
    ended.failed(3, "`--max-memory` allows 512 KiB, and the module needs 640 KiB to start");
}

#[test]
fn garbage_is_collected_within_max_memory() {
    let program = "fn main {
      let recent = Array::make(7, [0]);
      let mut i = 0;
      while i < 100000 { recent[i % 7] = Array::make(1000, i); i = i + 1; }
      print_int(recent[4][999])
    }";
    for target in ["--target=wasm-gc", "--target=js"] {
        Folder::with("churn.mbt", program).run(&["churn.mbt", target, "--max-memory=2M"]).printed("99999");
    }
}

/// Live data so nearly fills its half of the heap that wasmtime asks for more, is refused, and collects instead.
#[test]
fn a_refusal_that_was_survived_explains_no_later_error() {
    let program = "fn main {
      let rows = Array::make(40, [0]);
      let mut i = 0;
      while i < 300 { rows[i % 40] = Array::make(100000, 1000); i = i + 1; }
      print_int(match rows[read_char() + 1][0] { 0 => 1; 2 => 3 })
    }";
    for (strip, message) in [(false, "no arm matches"), (true, "a run-time check failed")] {
        let module = compile("near.mbt", program, |options| options.strip = strip);
        Folder::with("near.wasm", module).run(&["near.wasm", "--max-memory=32M"]).failed(3, message);
    }
}

#[test]
fn an_array_past_its_own_limit_is_not_blamed_on_max_memory() {
    for (target, gigabytes, limit) in
        [("wasm-gc", 2.4, 2), ("wasm1", 4.8, 4), ("riscv", 2.4, 2), ("js", 2.4, 2)]
    {
        let program = format!(
            "fn main {{ let a = Array::make({}, 1.5); a[read_int()] = 2.5; print_int(truncate(a[read_int()])) }}",
            (gigabytes * 1e9 / 8.0) as i32
        );
        for memory in ["--max-memory=8G", "--max-memory=64M"] {
            let ended = Folder::with("huge.mbt", &program).run(&["huge.mbt", "--target", target, memory]);
            ended.failed(3, "out of memory").failed(3, &format!("one array holds less than {limit} GiB"));
            assert!(!ended.stderr.contains("allows"), "{ended:#?}");
        }
    }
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
