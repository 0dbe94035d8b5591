//! NumbLang and Moonlight as a user meets them: run-time errors, floats, garbage and size.

use mbt_run::{Host, Limits};

use crate::{Folder, compile};

/// A second line that fails, with the column and the words of its error.
const NUMBLANG_FAILURES: &[(&str, u32, &str)] = &[
    ("id(1) + \"a\"", 7, "`+` needs two numbers, two strings or two lists"),
    ("id(1) + [2]", 7, "`+` needs two numbers, two strings or two lists"),
    ("id(true) * 2", 10, "`*` needs two numbers"),
    ("-id([])", 1, "`-` needs a number"),
    ("1 / id(0)", 3, "division by zero"),
    ("id(\"a\") < \"b\"", 9, "only numbers can be compared"),
    ("if (id(1)) { 2 }", 5, "a condition must be a boolean"),
    ("(id([1, 2]) + [3])[3]", 19, "index out of bounds"),
    ("id([1])[-1]", 8, "index out of bounds"),
    ("id(1)[0]", 6, "`[]` needs a list"),
    ("{1: 2}[id(3)]", 7, "the dictionary has no such key"),
    ("{[id]: 2}", 2, "a function cannot be part of a dictionary's key"),
    ("id == id", 4, "functions cannot be compared"),
    (
        "let f = fn(n) { if (n == 0) { 1 } else { true && f(n - 1) } }; f(3)",
        50,
        "a condition must be a boolean",
    ),
    ("let f = fn(n) { n == 0 || (fn(a, b) { f(a) })(n) }; f(3)", 28, "`<anonymous>` takes 2 arguments"),
    ("id(1)(2)", 1, "only a function can be called"),
    ("id(1, 2)", 1, "`id` takes 1 argument, but 2 were given"),
    ("id(id)()", 1, "the function takes a different number of arguments"),
];

const MOONLIGHT_FAILURES: &[(&str, u32, &str)] = &[
    ("1 % id(0)", 3, "division by zero"),
    ("id('a') == 97", 9, "a comparison needs two numbers or two characters"),
    ("{ => .; }() - 1", 13, "`-` needs two numbers"),
    ("id(1.5) ::: 0", 1, "a condition must be an integer"),
    ("{0}[id(-1)]", 1, "negative array length"),
    ("{0}[2].2 = 1", 7, "index out of bounds"),
    ("{0}[2].(1.)", 7, "an index must be an integer"),
    ("id.0", 3, "only an array can be indexed"),
    ("ToChar(1.5)", 1, "`ToChar` needs an integer"),
    ("ToFloat('a')", 1, "`ToFloat` needs a number"),
    ("ReadInt()", 1, "`ReadInt` found no integer in the input"),
    ("id(0) && (x = 1); x", 19, "`x` is used before it has a value"),
];

#[test]
fn a_run_time_error_points_at_the_guest() {
    let languages = [
        ("a.numb", "let id = fn(x) { x };", NUMBLANG_FAILURES),
        ("a.moonlight", "id = [x]{ => x; };", MOONLIGHT_FAILURES),
    ];
    for (file, prelude, failures) in languages {
        for (line, column, words) in failures {
            let folder = Folder::with(file, format!("{prelude}\n{line};"));
            for options in [["-O0", "--target=wasm1"], ["-O2", "--target=wasm-gc"]] {
                let ended = folder.run(&[file, options[0], options[1]]);
                ended.failed(3, words).failed(3, &format!("--> {file}:2:{column}\n"));
            }
        }
    }
}

/// Such a program calls its operations, where a smaller one has them in place.
#[test]
fn a_run_time_error_points_into_a_large_guest() {
    let program =
        format!("unused = {{ {} }};\nf = [x]{{ => x + 1; }};\nf(1); f(f);", "1 + 1;".repeat(20_000));
    for level in ["-O0", "-O2"] {
        Folder::with("a.moonlight", &program)
            .run(&["a.moonlight", level])
            .failed(3, "--> a.moonlight:2:15\n");
    }
}

#[test]
fn the_flag_overrides_the_extension() {
    Folder::with("a.mbt", "1 + 1;").run(&["a.mbt", "--lang", "numblang"]).printed("2\n");
    Folder::with("A.MOONLIGHT", "Write(2);").run(&["A.MOONLIGHT"]).printed("2");
}

/// Rust reads and prints floats exactly, so the two must agree on every one.
#[test]
fn floats_are_read_and_printed_exactly() {
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut random = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state ^ (state >> 29)
    };
    let mut texts =
        ["1e23", "9007199254740993", "1.7976931348623157e308", "2.5e-324", "2.4e-324", "1e-999999", "0"]
            .map(String::from)
            .to_vec();
    texts.extend((-1074..1024).step_by(3).map(|exponent| format!("{:e}", 2f64.powf(exponent.into()))));
    texts.extend(
        (0..1_000).map(|_| f64::from_bits(random())).filter(|x| x.is_finite()).map(|x| format!("{x:e}")),
    );
    texts.extend((0..1_000).map(|_| format!("{}.{}", random() % 1_000, random() >> (random() % 64))));

    let echo = "n = ReadInt(); n > 0 ::: { Write(ReadFloat(), '\\n'); n = n - 1; }();";
    let input = format!("{} {}", texts.len(), texts.join("\n"));
    let run = Host::new(Limits::default())
        .unwrap()
        .capture(&compile("a.moonlight", echo, |_| ()), input.as_bytes());
    let printed = String::from_utf8(run.output).unwrap();
    assert_eq!(printed.lines().count(), texts.len(), "{:?}", run.result);
    for (text, line) in texts.iter().zip(printed.lines()) {
        let number: f64 = text.parse().unwrap();
        assert_eq!(line, format!("{number}{}", if number.fract() == 0.0 { ".0" } else { "" }), "{text}");
    }
}

/// Each turn makes a cycle through a closure and an array of at least 256 KiB.
#[test]
fn ten_gibibytes_of_cyclic_garbage_fit_in_a_small_heap() {
    let program = "
        Ring = [size]{ ring = {0}[size]; ring.0 = { => ring; }; => ring; };
        kept = {0}[8];
        turn = 0;
        turn < 41000 ::: { kept.(turn % 8) = Ring(65536 + turn % 2); turn = turn + 1; }();
        Write(turn, kept.3.0().0().65535);";
    Folder::with("a.moonlight", program).run(&["a.moonlight", "--max-memory", "256M"]).printed("410000");
}

#[test]
fn length_is_not_nesting() {
    let run = |file, program: String, output: &str| Folder::with(file, program).run(&[file]).printed(output);
    run("a.numb", format!("0{};", " + 1".repeat(5_000)), "5000\n");
    run("a.numb", format!("{}{{ 7 }}", "if (false) { 0 } else ".repeat(5_000)), "7\n");
    run("a.moonlight", format!("Write({}7);", "0 ? 0 : ".repeat(5_000)), "7");
    run("a.moonlight", format!("a = {{0}}[2]; a.0 = a; a{}.1 = 7; Write(a.1);", ".0".repeat(100)), "7");
}

#[test]
fn input_skips_a_byte_order_mark_and_unicode_spaces() {
    let printed = |file, program, input: &str| {
        let run =
            Host::new(Limits::default()).unwrap().capture(&compile(file, program, |_| ()), input.as_bytes());
        String::from_utf8(run.output).unwrap()
    };
    let numbers = "Write(ReadInt(), ' ', ReadFloat(), ' ', ReadInt(), ReadChar());";
    assert_eq!(printed("a.moonlight", numbers, "\u{feff}1\u{3000}2.5\u{a0}\u{200b}-3、"), "1 2.5 -3、");
    assert_eq!(printed("a.moonlight", "Write(ReadChar(), ReadChar());", "\u{feff}a\u{feff}"), "a\u{feff}");
    assert_eq!(printed("a.rkt", "(display (read-line))", "\u{feff}\u{3000}a\n"), "\u{3000}a");
}

#[test]
fn moonlight_reads_no_integer_past_32_bits() {
    let host = Host::new(Limits::default()).unwrap();
    let module = compile("a.moonlight", "Write(ReadFloat(), ' '); 1 ::: Write(ReadInt(), ' ');", |_| ());
    for number in ["2147483648", "-2147483649", "4294967297", &"9".repeat(400)] {
        let run = host.capture(&module, format!("1e-4294967296 2147483647 -2147483648 {number}").as_bytes());
        assert_eq!(run.output, b"0.0 2147483647 -2147483648 ");
        assert!(run.result.unwrap_err().to_string().contains("does not fit in 32 bits"));
    }
}

#[test]
fn a_tail_call_takes_no_stack_whatever_it_calls() {
    let numblang = "
        let all = fn(n) { n == 0 || (n > 0 && all(n - 1)) };
        let odd = fn(n) { n != 0 && even(n - 1) };
        let even = fn(n) { if (n == 0) { true } else { odd(n - 1) } };
        let through = fn(f, n) { n == 0 || f(f, n - 1) };
        let bound = fn(n) {
          if (n > 0) { let go = fn(i) { if (i == 0) { 7 } else { go(i - 1) } }; } else { let go = fn(i) { 0 }; }
          go(n)
        };
        [all(300000), even(300000), through(through, 300000), bound(300000)];";
    let moonlight = "
        All = [n]{ => n == 0 || n > 0 && All(n - 1); };
        Five = [n]{ => n == 0 ? 5 : 1 && Five(n - 1); };
        Through = [f, n]{ => n == 0 || f(f, n - 1); };
        1 ? Go = [i]{ => i == 0 ? 7 : Go(i - 1); } : 0;
        Write(All(300000), Five(300000), Five(0), Through(Through, 300000), Go(300000));";
    let shown = "A function.\n".repeat(5) + "[true, true, true, 7]\n";
    for (file, program, output) in [("a.numb", numblang, &*shown), ("a.moonlight", moonlight, "11517")] {
        let folder = Folder::with(file, program);
        for target in ["wasm-gc", "wasm1"] {
            for level in ["-O0", "-O2", "-Os"] {
                folder.run(&[file, "--target", target, level, "--max-stack", "256K"]).printed(output);
            }
        }
    }
}
