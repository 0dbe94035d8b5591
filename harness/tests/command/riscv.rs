//! `--target riscv`: its errors and limits, the C ABI, and programs too large for short instructions.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use mbt2wasm::{Level, Target};

use crate::failures::LOOKUP;
use crate::limits::{descend, hoard};
use crate::{Ended, Folder, compile, compile_for};

const RISCV: &str = "--target=riscv";
const RUNTIME: &str = mbt2wasm::RISCV_RUNTIME;
const ASSEMBLERS: [&[&str]; 2] =
    [&["riscv64-linux-gnu-gcc"], &["clang", "--target=riscv64-linux-gnu", "-march=rv64gc"]];

fn tool(folder: &Folder, words: &[&str]) -> Ended {
    let started = Command::new(words[0]).args(&words[1..]).current_dir(&folder.0).output();
    started
        .unwrap_or_else(|error| panic!("cannot start {}, which tests/run installs: {error}", words[0]))
        .into()
}

/// Links the assembly with this C, by way of either assembler, and checks how each program ends.
fn run_linked(assembly: &[u8], c: &str, flags: &[&str], check: impl Fn(Ended)) {
    let folder = Folder::with("program.s", assembly).and("host.c", c);
    tool(&folder, &["riscv64-linux-gnu-gcc", "-O2", "-Wall", "-Wextra", "-Werror", "-c", "host.c"])
        .printed("");
    for assembler in ASSEMBLERS {
        tool(&folder, &[assembler, &["-c", "program.s"]].concat()).printed("");
        tool(&folder, &[&["riscv64-linux-gnu-gcc", "-static", "program.o", "host.o"], flags].concat())
            .printed("");
        check(tool(&folder, &["qemu-riscv64", "a.out"]));
    }
}

fn prints_when_linked(assembly: Vec<u8>, c: &str, output: &str) {
    run_linked(&assembly, c, &["-lm"], |ended| ended.printed(output));
}

#[test]
fn errors_read_as_they_do_on_wasm() {
    let recursion = "fn down(n: Int) -> Int { 100 / n - down(n - 1) }\nfn main { print_int(down(1000)) }";
    let unmatched = "fn main { print_int(match read_char() { 0 => 1; 1 => 0 }) }";
    for (program, level) in [(LOOKUP, "-O0"), (LOOKUP, "-O2"), (recursion, "-O0"), (unmatched, "-O2")] {
        let folder = Folder::with("a \"程序\" (1).mbt", program);
        let [wasm, riscv] =
            ["--target=wasm1", RISCV].map(|mode| folder.run(&["a \"程序\" (1).mbt", mode, level]));
        riscv.failed(3, "-->");
        assert_eq!((riscv.stdout, riscv.stderr), (wasm.stdout, wasm.stderr));
    }
}

#[test]
fn the_smallest_code_keeps_its_messages() {
    let ended = Folder::with("lookup.mbt", LOOKUP).run(&["lookup.mbt", RISCV, "-Os"]);
    assert_eq!(
        (ended.status, &*ended.stdout, &*ended.stderr),
        (Some(3), "7", "error: index out of bounds\n")
    );
}

/// It buffers its output, has no memory to give, and takes an `ebreak` for success, as the 2024
/// contest's emulator does.
const FOREIGN_HOST: &str = r#"
    #include <signal.h>
    #include <stdio.h>
    #include <unistd.h>
    void minimbt_main(void);
    int minimbt_read_int(void) { return 0; }
    void minimbt_print_int(int n) { printf("%d", n); }
    void *minimbt_malloc(int size) { (void)size; return NULL; }
    static void succeed(int number) { (void)number; _exit(0); }
    int main(void) { signal(SIGTRAP, succeed); minimbt_main(); }"#;

const HOST_WITHOUT_LIBC: &str = r#"
    void minimbt_main(void);
    int minimbt_read_int(void) { return 0; }
    void _start(void) { minimbt_main(); __builtin_trap(); }"#;

#[test]
fn a_failure_on_another_host_keeps_the_output_and_has_status_3() {
    let failures = [
        ("1 / read_int() + [1, 2][read_int()]", "division by zero\n"),
        ("1 / (read_int() + 1) + [1, 2][read_int() + 2]", "index out of bounds\n"),
        ("match read_int() { 1 => 2; 2 => 1 }", "no arm matches\n"),
        ("Array::make(read_int() + 5000, 1)[read_int()]", "out of memory\n"),
    ];
    for (expression, message) in failures {
        let program =
            format!("fn init {{ print_int(7) }}\nlet x = {expression};\nfn main {{ print_int(x) }}");
        for (level, message) in [(Level::O2, message), (Level::Os, "")] {
            let assembly = compile("fails.mbt", &program, |options| {
                (options.target, options.level) = (Target::Riscv, level)
            });
            run_linked(&assembly, FOREIGN_HOST, &[], |ended| {
                assert_eq!((ended.status, &*ended.stdout, &*ended.stderr), (Some(3), "7", message));
            });
        }
    }
}

#[test]
fn our_runtime_keeps_the_output_where_signals_cannot_be_caught() {
    let assembly = compile_for(Target::Riscv, "fn main { print_int(7); print_int(1 / (read_char() + 1)) }");
    let c = format!("{RUNTIME}\nint __wrap_sigaction(void) {{ return errno = ENOSYS, -1; }}");
    run_linked(&assembly, &c, &["-lm", "-Wl,--wrap=sigaction"], |ended| {
        assert_eq!((ended.status, &*ended.stdout, &*ended.stderr), (Some(3), "7", "division by zero\n"));
    });
}

#[test]
fn a_failure_needs_no_c_library() {
    let assembly = compile_for(Target::Riscv, "fn main { let _ = 1 / read_int(); }");
    run_linked(&assembly, HOST_WITHOUT_LIBC, &["-nostdlib"], |ended| _ = ended.failed(3, "division by zero"));
}

/// Each number is tried with both signs and with both its neighbours, against the bits of C's `floor`.
#[test]
fn floor_is_exact() {
    let program = "fn main { while more() { let x: Double = next(); let _: Int = compare(x, floor(x)); } }";
    let c = r#"
        #include <float.h>
        #include <math.h>
        #include <stdio.h>
        #include <string.h>
        static const double numbers[] = {0, DBL_MIN, 0.5, 1, 1.68, 2, 0x1p31, 0x1p32, 0x1p51, 0x1p52, 0x1p53,
                                         0x1p63, 0x1p64, DBL_MAX, INFINITY, NAN};
        static unsigned tried;
        int minimbt_more(void) { return tried < 6 * sizeof numbers / sizeof *numbers; }
        double minimbt_next(void) {
            double x = numbers[tried / 6], near[] = {x, nextafter(x, 0), nextafter(x, INFINITY)};
            return tried % 2 ? -near[tried % 3] : near[tried % 3];
        }
        int minimbt_compare(double x, double ours) {
            double right = floor(x);
            if (isnan(x) ? !isnan(ours) : memcmp(&ours, &right, sizeof x)) printf("floor(%a) is not %a\n", x, ours);
            return tried++;
        }
        void minimbt_main(void);
        int main(void) { minimbt_main(); printf("%u", tried); }"#;
    let assembly =
        compile("floor.mbt", program, |options| (options.target, options.externs) = (Target::Riscv, true));
    prints_when_linked(assembly, c, "96");
}

#[test]
fn timeout_stops_a_loop_and_a_wait() {
    let folder = Folder::with("spin.mbt", "fn main { print_int(1); while read_int() < 0 { () } }");
    let mut command = folder.command(&["spin.mbt", RISCV, "--timeout=1"]);
    assert_eq!(Ended::from(command.output().unwrap()).failed(3, "`--timeout` allows 1 s").stdout, "1");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _still_open = child.stdin.take();
    Ended::from(child.wait_with_output().unwrap()).failed(3, "time limit exceeded");
}

#[test]
fn max_memory_holds() {
    hoard(30).run(&["hoard.mbt", RISCV, "--max-memory=32M", "--timeout=1e18"]).printed("30");
    hoard(90).run(&["hoard.mbt", RISCV, "--max-memory=32M"]).failed(3, "`--max-memory` allows 32 MiB");
}

#[test]
fn a_size_that_overflows_is_out_of_memory() {
    let program = "fn main { let a = Array::make(536870913, 1.0); a[read_char() + 1] = 2.0;
      print_int(truncate(a[read_char() + 2])) }";
    Folder::with("huge.mbt", program).run(&["huge.mbt", RISCV]).failed(3, "out of memory");
}

#[test]
fn max_stack_holds() {
    descend(1_000_000).run(&["descend.mbt", RISCV]).printed("1000000");
    let ended = descend(1_000_000).run(&["descend.mbt", RISCV, "--max-stack=64K"]);
    ended.failed(3, "stack overflow").failed(3, "--> descend.mbt:3:").failed(3, "above 64 KiB");
    descend(100).run(&["descend.mbt", RISCV, "--max-stack=1"]).failed(3, "stack overflow");
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let folder = Folder::with("yes.mbt", "fn main { while true { print_int(1) } }");
    let mut command = folder.command(&["yes.mbt", RISCV]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    Ended::from(child.wait_with_output().unwrap()).printed("");
    let full = File::options().write(true).open("/dev/full").unwrap();
    Ended::from(command.stdout(full).output().unwrap()).failed(2, "cannot write the output");
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let folder = Folder::with("empty.mbt", "");
    let without_tools =
        || Ended::from(folder.command(&["empty.mbt", RISCV]).env("PATH", folder.0.path()).output().unwrap());
    without_tools().failed(2, "`qemu-riscv64`").failed(2, "apt install qemu-user");
    let qemu = tool(&folder, &["sh", "-c", "command -v qemu-riscv64"]).stdout;
    fs::copy(qemu.trim(), folder.0.path().join("qemu-riscv64")).unwrap();
    without_tools().failed(2, "`riscv64-linux-gnu-gcc`").failed(2, "apt install gcc-riscv64-linux-gnu");
}

/// Doubles that overflow into integer registers, and then both classes onto the stack.
#[test]
fn externs_follow_the_c_abi() {
    let kinds = "iddddddddddiiiiiiidi";
    let list = |each: &dyn Fn(usize, bool) -> String| {
        kinds.char_indices().map(|(at, kind)| each(at, kind == 'd')).collect::<Vec<_>>().join(", ")
    };
    let args = list(&|at, double| format!("-{at}{}", if double { ".5" } else { "" }));
    let program = format!("fn main {{ let x: Double = show({args}); print_int(truncate(x)) }}");
    let c = format!(
        "{RUNTIME}\ndouble minimbt_show({}) {{ double all[] = {{{}}};
           for (int i = 0; i < {}; i++) minimbt_print_int((int)(all[i] * 2));
           return 42; }}",
        list(&|at, double| format!("{} p{at}", if double { "double" } else { "int" })),
        list(&|at, _| format!("p{at}")),
        kinds.len(),
    );
    let doubled = list(&|at, double| (-2 * at as i32 - i32::from(double)).to_string()).replace(", ", "");
    let assembly =
        compile("show.mbt", &program, |options| (options.target, options.externs) = (Target::Riscv, true));
    prints_when_linked(assembly, &c, &format!("{doubled}42"));
}

/// A loop of more than a mebibyte, with 600 globals, 600 saved values, and an array of 600 elements.
#[test]
fn offsets_and_distances_have_no_limit() {
    const WIDE: i32 = 600;
    const LONG: i32 = 50_000;
    // Code that may return cannot be split off into other functions, so the loop stays long.
    let way_out = |i| if i % 200 == 0 { "if round == 9 { return }\n" } else { "" };
    let each = |count, line: &dyn Fn(i32) -> String| (0..count).map(line).collect::<String>();
    let program = format!(
        "{}
        enum List {{ Nil; Cons(Int, List) }}
        fn first(list: List) -> Int {{ match list {{ Cons(x, _) => x; Nil => 0 }} }}
        fn main {{
          {}
          let mut x = 0;
          let mut round = 0;
          while round < 2 {{
            x = x + first(Cons([{}][{WIDE} - 1 - round], Nil));
            {}
            round = round + first(Cons(1, Nil));
          }}
          print_int(x {})
        }}",
        each(WIDE, &|i| format!("let g{i} = {i};\n")),
        each(WIDE, &|i| format!("let v{i} = g{i} + read_char();\n")),
        each(WIDE, &|i| format!("v{i}, ")),
        each(LONG, &|i| format!("{}x = x * {} + {};\n", way_out(i), 1_000_003 + 2 * i, 7_000_001 + i)),
        each(WIDE, &|i| format!("+ v{i} ")),
    );
    let step = |x: i32, i| x.wrapping_mul(1_000_003 + 2 * i).wrapping_add(7_000_001 + i);
    let x = (0..2).fold(0i32, |x, round| (0..LONG).fold(x.wrapping_add(WIDE - 2 - round), step));
    let assembly =
        compile("far.mbt", &program, |options| (options.target, options.level) = (Target::Riscv, Level::O0));
    let text = String::from_utf8_lossy(&assembly);
    assert!(text.contains("\tjump ") && text.contains("\tcall first") && text.contains("(t6)"));
    prints_when_linked(assembly, RUNTIME, &x.wrapping_add((0..WIDE).map(|i| i - 1).sum()).to_string());
}
