//! Programs of the sizes that docs/limits.md promises, on every target. They are written as the tests run.
//!
//! Each depends on the number that it reads, so the optimiser cannot fold it away.

use libtest_mimic::Trial;
use mbt2wasm::Level;

use crate::case::Case;
use crate::hosts::HOSTS;

/// What each program reads into `x`.
const X: i32 = 777;
const LONG: i32 = 100_000;
const DEEP: i32 = 1_000;

/// Top-level items, the body of `fn run(x: Int) -> Int`, and what that returns.
type Program = (String, String, i32);
type Writer = fn() -> Program;

const PROGRAMS: [(&str, Writer); 13] = [
    ("lines", lines),
    ("statements", statements),
    ("live-variables", live_variables),
    ("sum", sum),
    ("array", array),
    ("brackets", brackets),
    ("nested-else", nested_else),
    ("else-if", else_if),
    ("arms", arms),
    ("doubling-type", doubling_type),
    ("parameters", parameters),
    ("wide-tuple", wide_tuple),
    ("globals", globals),
];

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for host in HOSTS.iter().filter(|host| host.deep_stack) {
        for &target in host.targets {
            for level in [Level::O0, Level::O2] {
                trials.extend(PROGRAMS.map(|(name, write)| {
                    let test =
                        format!("large::{name}::{}::{level:?}::{}", crate::target_name(target), host.name);
                    crate::trial(test, host.available, move || {
                        case(name, write()).check_run(host, target, level, true)
                    })
                }));
            }
        }
    }
    trials
}

fn case(name: &str, (items, body, answer): Program) -> Case {
    let text =
        format!("{items}\nfn run(x: Int) -> Int {{\n{body}\n}}\nfn main {{ print_int(run(read_int())) }}\n");
    Case::generated(name, text, X.to_string(), answer.to_string())
}

fn joined(count: i32, separator: &str, part: impl Fn(i32) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// One step of a hash, so that the answer depends on every step and on their order.
fn mix(hash: i32, value: i32) -> i32 {
    hash.wrapping_mul(31).wrapping_add(value)
}

fn lines() -> Program {
    let functions = joined(LONG / 10, "\n", |i| {
        format!(
            "fn f{i}(hash: Int, x: Int) -> Int {{\n  let mut total = {i}\n  let mut i = 0\n  while i < x % 5 {{\n    \
             total = total + i\n    i = i + 1\n  }}\n  hash * 31 + total\n}}"
        )
    });
    let calls = joined(LONG / 10, "\n", |i| format!("let hash = f{i}(hash, x)"));
    let answer = (0..LONG / 10).fold(0, |hash, i| mix(hash, i + (0..X % 5).sum::<i32>()));
    (functions, format!("let hash = 0\n{calls}\nhash"), answer)
}

fn statements() -> Program {
    let steps = joined(LONG, "\n", |i| format!("let x = x * 31 + {i}"));
    (String::new(), format!("{steps}\nx"), (0..LONG).fold(X, mix))
}

/// More values are live at once than an engine allows a function to have locals.
fn live_variables() -> Program {
    const COUNT: i32 = 51_000;
    let reads = joined(COUNT, "\n", |i| format!("let v{i} = next()"));
    let uses = joined(COUNT, "\n", |i| format!("let x = x * 31 + v{}", COUNT - 1 - i));
    let next = "let count = [0]\nfn next() -> Int { count[0] = count[0] + 1; count[0] }";
    (next.into(), format!("{reads}\n{uses}\nx"), (1..=COUNT).rev().fold(X, mix))
}

fn sum() -> Program {
    (String::new(), joined(LONG, " + ", |i| format!("x % {}", i + 1)), (1..=LONG).map(|i| X % i).sum())
}

fn array() -> Program {
    let elements = joined(LONG, ", ", |i| if i % 1_000 == 0 { "x".into() } else { i.to_string() });
    let hash = format!(
        "let mut hash = 0\nlet mut i = 0\nwhile i < {LONG} {{ hash = hash * 31 + a[i]; i = i + 1 }}\nhash"
    );
    let answer = (0..LONG).map(|i| if i % 1_000 == 0 { X } else { i }).fold(0, mix);
    (String::new(), format!("let a = [{elements}]\n{hash}"), answer)
}

fn brackets() -> Program {
    let opening = joined(DEEP, "", |i| format!("x % {} - (", i + 1));
    let answer = (1..=DEEP).rev().fold(X, |inner, i| X % i - inner);
    (String::new(), format!("{opening}x{}", ")".repeat(DEEP as usize)), answer)
}

fn nested_else() -> Program {
    let opening = joined(DEEP, "", |i| format!("if x == {i} {{ x * {i} }} else {{\n"));
    (String::new(), format!("{opening}0{}", "}".repeat(DEEP as usize)), X * X)
}

fn else_if() -> Program {
    let links = joined(5_000, "", |i| format!("if x * 6 < {i} {{ x + {i} }}\nelse "));
    (String::new(), format!("{links}{{ 0 }}"), X + X * 6 + 1)
}

fn arms() -> Program {
    let arms = joined(5_000, "\n", |i| format!("{} => x + {}", i * 3, i * i % 1_009));
    (String::new(), format!("match x * 18 {{\n{arms}\n_ => 0\n}}"), X + (X * 6).pow(2) % 1_009)
}

fn doubling_type() -> Program {
    let (double, halve) = ("let t = (t, t)\n".repeat(60), "let (_, t) = t\n".repeat(60));
    // Going through an array keeps the tuples from being optimised away.
    (String::new(), format!("let t = x\n{double}let t = Array::make(x, t)[x / 2]\n{halve}t"), X)
}

/// As many as a function may have.
fn parameters() -> Program {
    const COUNT: i32 = 900;
    let parameters = joined(COUNT, ", ", |i| format!("p{i}: Int"));
    let steps = joined(COUNT, "\n", |i| format!("let hash = hash * 31 + p{i}"));
    let function = format!("fn wide({parameters}) -> Int {{\nlet hash = 0\n{steps}\nhash\n}}");
    let call = format!("Array::make(x, wide)[x / 2]({})", joined(COUNT, ", ", |i| format!("x + {i}")));
    (function, call, (X..X + COUNT).fold(0, mix))
}

fn wide_tuple() -> Program {
    const COUNT: i32 = 5_000;
    let (elements, names) =
        (joined(COUNT, ", ", |i| format!("x + {i}")), joined(COUNT, ", ", |i| format!("e{i}")));
    let steps = joined(COUNT, "\n", |i| format!("let x = x * 31 + e{i}"));
    let body = format!("let ({names}) = Array::make(x, ({elements}))[x / 2]\n{steps}\nx");
    (String::new(), body, (X..X + COUNT).fold(X, mix))
}

fn globals() -> Program {
    const COUNT: i32 = 5_000;
    let globals = joined(COUNT, "\n", |i| format!("let g{} = [g{i}[0] * 31 + {i}]", i + 1));
    (format!("let g0 = [1]\n{globals}"), format!("g{COUNT}[0] - x"), (0..COUNT).fold(1, mix).wrapping_sub(X))
}
