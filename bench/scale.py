#!/usr/bin/env python3
"""Shows how the compiler's time and memory grow with a program, and how soon it refuses a hopeless one.

Each program is compiled at 10,000 and 100,000 lines or terms, under a 4 GiB cap on address space.
A time is the least CPU time of several runs.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGETS = ["wasm-gc", "wasm1", "riscv", "js"]
SMALL, LARGE = 10_000, 100_000
ADDRESS_SPACE = 4 << 30


def each(count: int, pattern: str) -> str:
    """Repeats the pattern, with `@` as the number of the copy and `$` as that of the next."""
    return "".join(pattern.replace("@", str(i)).replace("$", str(i + 1)) for i in range(count))


def in_main(body: str) -> str:
    return f"fn main {{\n let mut x = read_int()\n let a = Array::make(x, 1)\n{body}\n print_int(x + a[0])\n}}\n"


FUNCTION = """fn f@(a: Array[Int], n: Int) -> Int {
  let mut s = n * @ + a[0]
  let mut i = 0
  while i < n {
    if a[i % 4] > s / 3 { s = s + a[i % 4] * 2 } else { s = s - 1 }
    i = i + 1
  }
  let (p, q) = (s + 1, s - @); p * q
}
"""
SCHEME = """(define (f@ n)
  (let loop ([i 0] [s @])
    (if (< i n) (loop (+ i 1) (+ s i)) s)))
(f@ (string-length (read-line)))
"""
NUMBLANG = "let f@ = fn(n) {\n  if (n < @) { return n * 2; }\n  return f@(n - 1) + 1; };\nf@(@);\n"
MOONLIGHT = "f@ = [n]{\n  s = 0; i = 0;\n  i < n ::: { s = s + i; i = i + 1; }(); => s; };\nWrite(f@(@));\n"

PROGRAMS: dict[str, Callable[[int], str]] = {
    "functions.mbt": lambda n: each(n // 10, FUNCTION) + in_main(each(n // 10, " x = f@(a, x)\n")),
    "calls.mbt": lambda n: each(n, "fn f@(x: Int) -> Int { f$(x + 1) * 3 }\n")
    + f"fn f{n}(x: Int) -> Int {{ x }}\n"
    + in_main("x = f0(x)"),
    "globals.mbt": lambda n: "let g0 = read_int()\n" + each(n, "let g$ = g@ * 3 + @\n") + in_main(f"x = g{n}"),
    "statements.mbt": lambda n: in_main(each(n, " x = x * 31 + @\n")),
    "branches.mbt": lambda n: in_main(each(n, " if x > @ { x = x - a[x % 8] } else { a[1] = x % 5 }\n")),
    "variables.mbt": lambda n: in_main(each(n // 2, " let v@ = read_int()\n") + each(n // 2, " print_int(v@)\n")),
    "sum.mbt": lambda n: in_main("x = " + each(n, "x % $ + ") + "1"),
    "array.mbt": lambda n: in_main("x = [" + each(n, "@, ") + "x][x]"),
    "arms.mbt": lambda n: in_main("x = match x {\n" + each(n, " @ => x * @\n") + " _ => 0 }"),
    "functions.rkt": lambda n: each(n // 4, SCHEME),
    "functions.numb": lambda n: each(n // 4, NUMBLANG),
    "functions.moonlight": lambda n: each(n // 4, MOONLIGHT),
}

MILLION = 1_000_000
REFUSED: dict[str, Callable[[], str]] = {
    "a million nested brackets.mbt": lambda: in_main("x = " + "(" * MILLION + "1" + ")" * MILLION),
    "a thousand unclosed brackets.mbt": lambda: in_main("x = " + "(" * 1_000 + "1"),
    "a million unclosed brackets.mbt": lambda: in_main("x = " + "[({" * (MILLION // 3)),
    "a million minus signs.mbt": lambda: in_main("x = " + "- " * MILLION + "1"),
    "too many tokens.mbt": lambda: "let a=1;\n" * 4 * MILLION,
    "too many bytes.mbt": lambda: " " * (65 << 20),
    "endless instances.mbt": lambda: "fn[T] f(x: T) -> Int { f((x, x)) }\n" + in_main("x = f(x)"),
    "too many tokens.rkt": lambda: "(f 1)\n" * 10 * MILLION,
    "too many tokens.numb": lambda: "f(1);\n" * 10 * MILLION,
    "a million nested brackets.rkt": lambda: "(" * MILLION + ")" * MILLION,
    "a million nested brackets.numb": lambda: "(" * MILLION + "1" + ")" * MILLION + ";",
    "a million nested brackets.moonlight": lambda: "(" * MILLION + "1" + ")" * MILLION + ";",
}


def measure(args: argparse.Namespace, source: Path, target: str, status: int) -> tuple[float, int]:
    """Seconds and MiB. Any other exit status stops the benchmark."""
    command = [args.bin / "mbt2wasm", source, "--target", target]
    runs = []
    for _ in range(args.runs):
        with tempfile.TemporaryFile() as messages:
            child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=messages)
            _, ended, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(ended)
            if child.returncode != status:
                messages.seek(0)
                sys.exit(f"{source.name}: status {child.returncode}\n{messages.read(2_000).decode(errors='replace')}")
        runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10))
    return min(runs)


def report(args: argparse.Namespace, folder: Path) -> None:
    targets = args.target or TARGETS
    print("| program | " + " | ".join(targets) + " |\n" + "|---" * (len(targets) + 1) + "|")
    for name in (name for name in PROGRAMS if args.only in name):
        small, large = folder / f"small-{name}", folder / f"large-{name}"
        small.write_text(PROGRAMS[name](SMALL))
        large.write_text(PROGRAMS[name](LARGE))
        cells = []
        for target in targets:
            (before, _), (seconds, memory) = measure(args, small, target, 0), measure(args, large, target, 0)
            cells.append(f"{seconds:.1f} s, {seconds / before:.0f}×, {memory} MiB")
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
    print("\n| refused | after |\n|---|---|")
    for name in (name for name in REFUSED if args.only in name):
        (folder / name).write_text(REFUSED[name]())
        seconds, _ = measure(args, folder / name, targets[0], 1)
        print(f"| {name} | {seconds:.2f} s |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--target", action="append", choices=TARGETS)
    parser.add_argument("--only", default="", help="a part of the programs' names")
    parser.add_argument("--keep", type=Path, help="a folder to leave the programs in")
    args = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    with tempfile.TemporaryDirectory() as folder:
        report(args, args.keep or Path(folder))


if __name__ == "__main__":
    main()
