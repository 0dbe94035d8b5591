// The host module on Safari's engine, whose stack traces have no offsets into a Wasm module.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { run } from "../mbt.mjs";
import { FAILURES, TARGETS, compile, runInJsc } from "./support.mjs";

/** The errors that the engine raises, and that no module can record. @type {Record<string, string[]>} */
const UNPLACED = {
  "wasm-gc": ["index out of bounds", "division by zero", "integer overflow", "out of memory", "stack overflow"],
  wasm1: ["division by zero", "integer overflow", "out of memory", "stack overflow"],
  js: [],
};

/** What V8 makes of a failure, from its trace. @param {string} program @param {string} input */
const onV8 = (program, input) => run(program, { input }).catch((error) => error);

for (const target of TARGETS) {
  describe(`${target} on JavaScriptCore`, () => {
    test("a program that could fail runs once, to its end", () => {
      assert.deepEqual(runInJsc(compile(FAILURES[4].source, target), "1"), { output: "72" });
    });

    for (const { kind, source } of FAILURES) {
      const isPlaced = !UNPLACED[target].includes(kind);
      test(`names ${kind}${isPlaced ? " and its place" : ""}`, () => {
        for (const level of ["-O0", "-O2"]) {
          const { output, message, position } = runInJsc(compile(source, target, [level]), "0");
          assert.deepEqual([output, message, position?.line], ["7", kind, isPlaced ? 2 : undefined]);
        }
      });
    }

    test("a build for debugging places every check", async () => {
      for (const { kind, source } of FAILURES.filter(({ kind }) => !/memory|stack/.test(kind))) {
        const program = compile(source, target, ["-g", "-O0"]);
        const { message, position } = runInJsc(program, "0");
        assert.deepEqual([message, position?.line], [kind, 2]);
        assert.deepEqual(position, (await onV8(program, "0")).position);
      }
    });

    test("each of many failures is told from the others", () => {
      const steps = Array.from({ length: 200 }, (_, index) => index + 1);
      const functions = steps.map(
        (n) => `fn f${n}(a: Array[Int], i: Int) -> Int { match a[i] - ${n} { 0 => Array::make(-1, 0)[i]; _ => i } }`,
      );
      const calls = steps.map((n) => `print_int(f${n}(a, i))`).join("; ");
      const main = `fn main { let a = Array::make(read_int(), read_int()); let i = read_int(); ${calls} }`;
      for (const level of ["-O0", "-O2", "-Os"]) {
        const program = compile([...functions, main].join("\n"), target, [level]);
        for (const line of [1, 100, 200]) {
          const { message, position } = runInJsc(program, `1 ${line} 0`);
          assert.deepEqual([message, position?.line], ["negative array length", line]);
        }
        assert.equal(runInJsc(program, "1 0 1").message, "index out of bounds");
      }
    });

    test("a stripped program fails with no place", () => {
      const { message, position } = runInJsc(compile(FAILURES[4].source, target, ["--strip"]), "0");
      assert.deepEqual(
        [message, position],
        [target === "js" ? "no arm matches" : "a run-time check failed", undefined],
      );
    });
  });
}

test("a script's backtrace has the right one of a line's calls", async () => {
  const source = `fn fail(n: Int) -> Int { 1 / n }
fn twice(n: Int) -> Int { fail(n + 1) + fail(n) + fail(n + 2) }
fn main { print_int(twice(1) + twice(read_int()) + twice(2)) }`;
  const program = compile(source, "js", ["-O0"]);
  const { frames } = await onV8(program, "0");
  assert.equal(frames.length, 3);
  assert.deepEqual(runInJsc(program, "0").frames, frames);
});
