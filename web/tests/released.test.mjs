// Modules that release a858e1b compiled keep their output, errors and positions on every host.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";
import { run } from "../mbt.mjs";
import { binary, root, runInJsc } from "./support.mjs";

const folder = path.join(root, "tests/released");

const CALLER = "main at program.mbt:14:13";

/** For each input, the error and the calls in progress. */
const ERRORS = {
  0: ["division by zero", "pick at program.mbt:5:21", CALLER],
  1: ["index out of bounds", "pick at program.mbt:6:10", CALLER],
  2: ["no arm matches", "pick at program.mbt:4:3", CALLER],
};

for (const file of ["gc.wasm", "wasm1.wasm", "script.mjs"]) {
  const program = path.join(folder, file);

  test(`${file} in Node`, async () => {
    for (const [input, expected] of Object.entries(ERRORS)) {
      let output = "";
      const error = await run(program, { input, print: (text) => (output += text) }).catch((error) => error);
      const calls = error.frames.map((/** @type {any} */ at) => `${at.function} at ${at.file}:${at.line}:${at.column}`);
      assert.deepEqual([output, error.message, ...calls], ["7", ...expected]);
    }
  });

  test(`${file} on JavaScriptCore`, () => {
    assert.deepEqual(runInJsc(program, "3"), { output: "75" });
    assert.equal(runInJsc(program, "0").message, "division by zero");
  });

  if (file.endsWith(".wasm")) {
    test(`${file} in mbt-run`, () => {
      for (const [input, [message, ...calls]] of Object.entries(ERRORS)) {
        const { status, stdout, stderr } = spawnSync(binary("mbt-run"), [program], { input, encoding: "utf8" });
        assert.deepEqual([status, stdout], [3, "7"]);
        assert.match(stderr, new RegExp([`error: ${message}`, ...calls].join(".*"), "s"));
      }
    });
  }
}
