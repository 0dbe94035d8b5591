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
  "fn main { let rows = Array::make(999, [0]); let mut i = 0; while i < 999 { rows[i] = Array::make(250000, i); i = i + 1; } println(rows[read_int()][0]) }";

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

for (const target of TARGETS) {
  test(`the runner holds ${target} to each limit`, () => {
    for (const [source, limits, input, message] of [
      ["fn main { while true {} }", "--timeout=0.2", "", "time limit exceeded"],
      [DEEP, "--max-stack=1M", "1000000", "stack overflow"],
      [DEEP, "--max-memory=8M", "1000000000", "stack overflow"],
      [HOARD, "--max-memory=64M --max-stack=1M", "", "out of memory"],
    ]) {
      const { status, stderr } = runner([compile(source, target), ...limits.split(" ")], input);
      assert.deepEqual([status, stderr.split("\n")[0]], [3, `error: ${message}`]);
    }
  });
}

test("a stack overflow in the middle of a write loses nothing", () => {
  // The clock lets only every third line through, so that some are waiting when a write overflows.
  const script = `import fs from "node:fs";
    let [lines, start] = [0, Date.now()];
    Date.now = () => start + (lines * 2) / 3;
    const down = () => (minimbt_print_endline(), lines++, down(), 0);
    export default () => { try { down(); } finally { fs.writeSync(2, lines + "\\n"); } };`;
  fs.writeFileSync(path.join(folder, "deep.mjs"), script);
  const { stdout, stderr } = runner(["deep.mjs", "--max-stack=1M"]);
  assert.match(stderr, /stack overflow/);
  assert.ok(stdout.length >= parseInt(stderr), `${stdout.length} lines of ${stderr}`);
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
