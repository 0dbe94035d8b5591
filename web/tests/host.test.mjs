// The host module, in Node and in Chromium.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { ProgramError, hasWasmGc, run } from "../mbt.mjs";
import { FAILURES, TARGETS, compile, launch, serve } from "./support.mjs";

const address = await serve();
const page = await (await launch()).newPage();
await page.goto(`${address}blank.html`);

/**
 * Runs in either place, so it mentions nothing outside itself.
 * @param {{ host: string, program: string, input: string }} job
 */
async function outcome({ host, program, input }) {
  /** @type {typeof import("../mbt.mjs")} */
  const { run } = await import(host);
  let output = "";
  const error = await run(program, { input, print: (text) => (output += text) }).catch((error) => error);
  return { output, message: error?.message, position: error?.position, frames: error?.frames };
}

const PLACES = {
  Node: (/** @type {string} */ program, input = "") => outcome({ host: "../mbt.mjs", program, input }),
  Chromium: (/** @type {string} */ program, input = "") =>
    page.evaluate(outcome, { host: `${address}mbt.mjs`, program: path.basename(program), input }),
};

const ECHO_NUMBERS = "fn main { let mut i = 0; while i < 7 { println(read_int()); i = i + 1; } }";
const ECHO = "fn main { let mut c = read_char(); while c >= 0 { print_char(c); c = read_char(); } }";

for (const [place, runThere] of Object.entries(PLACES)) {
  for (const target of TARGETS) {
    describe(`${target} in ${place}`, () => {
      test("reads numbers however they are spaced", async () => {
        const { output } = await runThere(compile(ECHO_NUMBERS, target), " 1 -2\r\n\r\n+3\t-0 4294967301 -2147483647");
        assert.equal(output, "1\n-2\n3\n0\n5\n-2147483647\n-2147483648\n");
      });

      test("passes text through as UTF-8", async () => {
        const text = "\ufeffé中😀\r\n".repeat(20_000);
        assert.ok((await runThere(compile(ECHO, target), text)).output === text);
      });

      for (const { kind, source } of FAILURES) {
        test(`names ${kind} and its place`, async () => {
          for (const level of ["-O0", "-O2"]) {
            const { output, message, position, frames } = await runThere(compile(source, target, [level]), "0");
            assert.deepEqual([output, message, position.file, position.line], ["7", kind, "program.mbt", 2]);
            const calls = frames.slice(0, 2).map((/** @type {any} */ frame) => `${frame.function}:${frame.line}`);
            assert.deepEqual(calls, ["fail:2", kind === "stack overflow" ? "fail:2" : "main:6"]);
          }
        });
      }

      test("a stripped program fails with no place", async () => {
        const { message, position } = await runThere(compile(FAILURES[1].source, target, ["--strip"]), "0");
        assert.deepEqual([message, position], ["division by zero", undefined]);
      });
    });
  }
}

for (const target of TARGETS) {
  test(`${target}: a second run starts afresh`, async () => {
    const program = compile("let a = [0]; let n = 5; fn main { a[0] = a[0] + n; print_int(a[0]) }", target);
    assert.deepEqual([(await PLACES.Node(program)).output, (await PLACES.Node(program)).output], ["5", "5"]);
    assert.ok(!("minimbt_print_int" in globalThis));
  });

  test(`${target}: output streams while the program runs, and an error of the caller's passes through`, async () => {
    const program = compile("fn main { print_int(1); while true {} }", target);
    const print = () => assert.fail("seen");
    await assert.rejects(run(program, { print }), (error) => error instanceof assert.AssertionError);
  });

  test(`${target}: externs are called`, async () => {
    const program = compile("fn main { print_int(twice(21) + 0) }", target, ["--externs"]);
    let output = "";
    await run(program, { externs: { twice: (n) => 2 * n }, print: (text) => (output += text) });
    assert.equal(output, "42");
  });
}

describe("read_int", () => {
  const program = compile(
    "fn main { println(read_int()); let mut c = read_char(); while c >= 0 { println(c); c = read_char(); } }",
    "wasm-gc",
  );

  /** The number, then the bytes that it left. Each read fills the same buffer. @param {Buffer} bytes */
  async function read(bytes, size = bytes.length) {
    const buffer = Buffer.alloc(size);
    let [output, done] = ["", 0];
    const input = () => {
      const count = bytes.copy(buffer, 0, done);
      done += count;
      return buffer.subarray(0, count);
    };
    await run(program, { input, print: (text) => (output += text) });
    return output.trim().split("\n").map(Number);
  }

  test("skips Unicode's spaces and a byte-order mark, however reads split them", async () => {
    const characters = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
    const spaces = characters.filter((character) => /[\p{White_Space}\u200b\ufeff]/u.test(character));
    for (const size of [1, 2, 3, 4, 1000]) {
      assert.deepEqual(await read(Buffer.from(`${spaces.join("")}-12\u00a0`), size), [-12, 0xc2, 0xa0]);
    }
  });

  test("leaves what only begins like a space", async () => {
    for (const hex of [
      "c2",
      "c2a1",
      "c231",
      "e280",
      "e28031",
      "e2808c31",
      "e38081",
      "efbb",
      "efbbbe31",
      "85",
      "a031",
    ]) {
      for (const size of [1, 2, 3, 1000]) {
        const left = Buffer.from(hex, "hex");
        assert.deepEqual(await read(Buffer.concat([Buffer.from("\u3000"), left]), size), [-(2 ** 31), ...left], hex);
      }
    }
  });

  test("does not wait for input that cannot make a space", async () => {
    const reads = [Buffer.from("e282", "hex")];
    const input = () => reads.pop() ?? assert.fail("it waited");
    await run(compile("fn main { print_int(read_int()) }", "wasm-gc"), { input });
  });
});

test("the caller's bytes are not changed, and may be any view", async () => {
  const module = fs.readFileSync(compile(FAILURES[4].source, "wasm1"));
  const padded = Buffer.concat([Buffer.alloc(3), module, Buffer.alloc(3)]);
  const view = new DataView(padded.buffer, padded.byteOffset + 3, module.length);
  for (const source of [view, padded.subarray(3, -3), new Uint8Array(module).buffer]) {
    await assert.rejects(run(source, { input: "0" }), { message: "no arm matches" });
  }
  assert.deepEqual(padded.subarray(3, -3), module);
});

test("a file is read without process.getBuiltinModule, which Node 22.0 lacks", async (context) => {
  context.mock.method(process, "getBuiltinModule", () => assert.fail("it was called"));
  assert.equal((await PLACES.Node(compile(ECHO, "wasm-gc"), "read")).output, "read");
});

test("a script that is reached through a symbolic link keeps its backtrace", async () => {
  const program = compile(FAILURES[1].source, "js");
  const link = path.join(path.dirname(program), "link");
  fs.symlinkSync(".", link);
  const { frames } = await PLACES.Node(path.join(link, path.basename(program)), "0");
  assert.deepEqual(
    frames.map((/** @type {any} */ frame) => frame.function),
    ["fail", "main"],
  );
});

test("a damaged debug section costs only the position", async () => {
  const bytes = fs.readFileSync(compile(FAILURES[1].source, "wasm-gc"));
  const start = bytes.indexOf("mbt2wasm.debug") + "mbt2wasm.debug".length;
  const [section] = WebAssembly.Module.customSections(new WebAssembly.Module(bytes), "mbt2wasm.debug");
  for (let offset = 0; offset < section.byteLength; offset++) {
    for (const byte of [0, 0x7f, 0xff]) {
      const error = await run(bytes.with(start + offset, byte), { input: "0" }).catch((error) => error);
      assert.ok(error instanceof ProgramError, `byte ${offset} as ${byte}: ${error}`);
      assert.equal(error.message, "division by zero");
    }
  }
});

test("what is not a module is refused", async () => {
  assert.ok(hasWasmGc());
  await assert.rejects(run(new Uint8Array()), /not a valid WebAssembly module/);
  assert.match((await PLACES.Chromium("absent.wasm")).message, /cannot fetch .*absent.wasm: status 404/);
});

test("a browser without Wasm GC is told to use wasm1", async () => {
  await page.evaluate(() => {
    WebAssembly.validate = () => false;
    WebAssembly.compile = () => Promise.reject(new WebAssembly.CompileError("unknown type form"));
  });
  const { message } = await PLACES.Chromium(compile(ECHO, "wasm-gc"));
  assert.match(message, /browser has no WebAssembly GC.*`--target wasm1`/);
});
