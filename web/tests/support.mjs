// What the tests share: the compiler, a scratch folder, a server for it, Chromium and JavaScriptCore.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

export const TARGETS = ["wasm-gc", "wasm1", "js"];
export const root = path.resolve(import.meta.dirname, "../..");
export const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mbt web 测试 "));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));

/** @param {string} name */
export const binary = (name) => path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug", name);

let compiled = 0;

/**
 * Compiles into the scratch folder, and gives the path of the result.
 * @param {string} source @param {string} target @param {string[]} [flags] @param {string} [file]
 */
export function compile(source, target, flags = [], file = "program.mbt") {
  const extension = flags.includes("html") ? "html" : target === "js" ? "mjs" : "wasm";
  const output = path.join(folder, `${++compiled}.${extension}`);
  fs.writeFileSync(path.join(folder, file), source);
  execFileSync(binary("mbt2wasm"), [file, "--target", target, "-o", output, ...flags], { cwd: folder, stdio: "pipe" });
  return output;
}

/** Programs that print 7 and then fail on line 2, in `fail`, which `main` calls on line 6. They read 0. */
export const FAILURES = Object.entries({
  "index out of bounds": "Array::make(3, n)[n + 3]",
  "division by zero": "1 / n",
  "integer overflow": "(n - 2147483647 - 1) / (n - 1)",
  "negative array length": "Array::make(n - 1, 0)[read_int()]",
  "no arm matches": "match n { 1 => 2; }",
  "out of memory": "int_of_float(Array::make(n + 2000000000, 1.5)[read_int()])",
  "stack overflow": "fail(n + 1) / fail(n + 2)",
}).map(([kind, expression]) => ({
  kind,
  source: `fn fail(n: Int) -> Int {\n  ${expression}\n}\nfn main {\n  print_int(7);\n  print_int(fail(read_int()))\n}\n`,
}));

/**
 * Runs a program with the host module, in the `jsc` on `PATH`.
 * @param {string} program @param {string} input
 * @returns {{ output: string } & Partial<import("../mbt.mjs").ProgramError>}
 */
export function runInJsc(program, input) {
  const driver = path.join(import.meta.dirname, "jsc.mjs");
  const args = [program, input].map(encodeURIComponent);
  return JSON.parse(execFileSync("jsc", ["-m", driver, "--", ...args], { encoding: "utf8" }));
}

/** Serves the scratch folder, with a copy of the host module, on a free local port. Gives its address. */
export async function serve() {
  /** @type {Record<string, string>} */
  const types = { ".html": "text/html", ".mjs": "text/javascript", ".wasm": "application/wasm" };
  fs.copyFileSync(path.join(root, "web/mbt.mjs"), path.join(folder, "mbt.mjs"));
  fs.writeFileSync(path.join(folder, "blank.html"), "<!doctype html><title>blank</title>");
  const server = http.createServer((request, response) => {
    const file = path.join(folder, path.basename(request.url ?? ""));
    if (!fs.existsSync(file)) return void response.writeHead(404).end();
    response.writeHead(200, { "content-type": types[path.extname(file)] }).end(fs.readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${Object(server.address()).port}/`;
}

/** Starts the browser that `CHROMIUM` names, or else the one on `PATH`, until the tests of this file end. */
export async function launch() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = ["chromium", "chromium-browser"].flatMap((name) => folders.map((it) => path.join(it, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(fs.existsSync);
  if (!executablePath) throw new Error("these tests need Chromium: install it, or name it in CHROMIUM");
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  after(() => browser.close());
  return browser;
}
