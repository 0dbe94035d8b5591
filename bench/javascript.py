#!/usr/bin/env python3
"""Compares the time of our JavaScript with that of our wasm-gc on V8.

Each figure is the CPU time of a whole Node process, the least of several interleaved runs.
A wrong output stops the comparison.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SPEED_SUITES = [SHARED / "suites" / name for name in ("speed-2024", "speed-2025")]
HOSTS = {
    "judge": lambda program: ["--stack-size=7000", SHARED / "peers/judge.mjs", program, "--roomy"],
    "ours": lambda program: [ROOT / "web/run.mjs", program],
}


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_seconds(command: list[str | Path], source: Path) -> float:
    given = source.with_suffix(".in")
    before = children_seconds()
    output = subprocess.check_output(command, input=given.read_bytes() if given.exists() else b"")
    if output.strip() != source.with_suffix(".ans").read_bytes().strip():
        sys.exit(f"{source}: wrong output from {' '.join(map(str, command))}")
    return children_seconds() - before


def compare(source: Path, args: argparse.Namespace) -> float:
    with tempfile.TemporaryDirectory() as folder:
        programs = {"js": Path(folder, "program.mjs"), "wasm-gc": Path(folder, "program.wasm")}
        for target, program in programs.items():
            subprocess.run([args.compiler, source, "--target", target, "-o", program], check=True, capture_output=True)
        commands = [[args.node, *HOSTS[args.host](program)] for program in programs.values()]
        rounds = [[cpu_seconds(command, source) for command in commands] for _ in range(args.runs)]
    js, wasm = min(times[0] for times in rounds), min(times[1] for times in rounds)
    print(f"| {source.stem} | {js:.2f} | {wasm:.2f} | {js / wasm:.2f} |", flush=True)
    return js / wasm


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", type=Path, default=SPEED_SUITES, help="files or folders")
    parser.add_argument("--compiler", type=Path, default=ROOT / "target/release/mbt2wasm")
    parser.add_argument("--node", default="node", help="version 22 or newer")
    parser.add_argument("--host", choices=HOSTS, default="judge")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    sources = [file for path in args.programs for file in (sorted(path.glob("*.mbt")) if path.is_dir() else [path])]
    print("| program | js, s | wasm-gc, s | ratio |\n|---|--:|--:|--:|")
    print(f"| geometric mean | | | {geometric_mean([compare(source, args) for source in sources]):.2f} |")


if __name__ == "__main__":
    main()
