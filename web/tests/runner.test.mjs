// The two commands that run JavaScript: `node web/run.mjs` and `mbt-run --target js`.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { FAILURES, TARGETS, binary, compile, folder, root } from "./support.mjs";

const RUNNER = path.join(root, "web/run.mjs");
const DEEP =
  "fn depth(n: Int) -> Int { if n == 0 { 0 } else { depth(n - 1) % 7 + 1 } } fn main { println(depth(read_int())) }";
const HOARD =
  "enum L { N; C(Array[Int], L) } fn main { let mut l = N; while read_int() != 1 { l = C(Array::make(999, 1), l); } match l { C(a, _) => println(a[read_int()]); N => (); } }";

/** @param {string} command @param {string[]} args */
function execute(command, args, input = "", PATH = path.dirname(process.execPath)) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, input, env: { PATH }, encoding: "utf8" });
  return { status, stdout, stderr };
}

const runner = (/** @type {string[]} */ args, input = "") => execute(process.execPath, [RUNNER, ...args], input);

/** @param {string} source @param {string[]} flags @param {string} [input] @param {string} [PATH] */
function mbtRun(source, flags, input, PATH) {
  fs.writeFileSync(path.join(folder, "program.mbt"), source);
  return execute(binary("mbt-run"), ["program.mbt", ...flags], input, PATH);
}

for (const target of TARGETS) {
  test(`the runner has stack for a million calls of ${target}`, () => {
    assert.deepEqual(runner([compile(DEEP, target)], "1000000"), { status: 0, stdout: "1\n", stderr: "" });
  });
}

test("both commands report an error as mbt-run does for WebAssembly", () => {
  const { source } = FAILURES[0];
  const expected = mbtRun(source, [], "0");
  assert.equal(expected.status, 3);
  assert.deepEqual(mbtRun(source, ["--target", "js"], "0"), expected);
  assert.deepEqual(runner([compile(source, "js")], "0"), expected);
});

test("limits hold, each with its own message", () => {
  for (const [source, limit, input, message] of [
    ["fn main { print_int(1); while true {} }", "--timeout=0.5", "", /time limit exceeded/],
    [DEEP, "--max-stack=1M", "1000000", /stack overflow[^]*above 1 MiB/],
    [HOARD, "--max-memory=64M", "", /out of memory[^]*allows 64 MiB/],
  ]) {
    const { status, stderr } = mbtRun(String(source), ["--target", "js", String(limit)], String(input));
    assert.match(stderr, new RegExp(message));
    assert.equal(status, 3);
  }
});

test("a missing Node is named", () => {
  const { status, stderr } = mbtRun(DEEP, ["--target", "js"], "", folder);
  assert.match(stderr, /needs `node`, which is not on PATH/);
  assert.equal(status, 2);
});

test("a wrong module is status 1, and wrong usage is status 2", () => {
  fs.writeFileSync(path.join(folder, "empty.wasm"), "");
  fs.writeFileSync(path.join(folder, "empty.mjs"), "");
  const commands = [["empty.wasm"], ["empty.mjs"], ["absent.mjs"], [], ["empty.mjs", "--max-stack", "much"]];
  assert.deepEqual(
    commands.map((args) => runner(args).status),
    [1, 1, 2, 2, 2],
  );
});

test("a prompt shows before the program waits, and a closed pipe ends it quietly", async () => {
  const program = compile("fn main { print_int(1); let n = read_int(); while true { println(n); } }", "js");
  const child = spawn(process.execPath, [RUNNER, program]);
  assert.equal(String(await once(child.stdout, "data")), "1");
  child.stdout.destroy();
  child.stdin.write("5\n");
  assert.deepEqual(await Promise.all([text(child.stderr), once(child, "exit")]), ["", [0, null]]);
});
