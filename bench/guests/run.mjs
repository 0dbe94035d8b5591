#!/usr/bin/env node
// Times each guest language against the same algorithm in the system that its users know, and prints a table.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { ENGINES } from "../measure.mjs";
import { root } from "../peer.mjs";

const USAGE = `usage: bench/guests/run.mjs [--runs N] [--bin FOLDER]

Times whole processes, keeps the best of N interleaved runs (default 5), and checks that the answers agree.
mbt2wasm and mbt-run come from FOLDER (default target/release). python3 and racket must be on PATH.`;

/** For each guest's extension: our engine, the peer's command, and the extension of the peer's program. */
const GUESTS = new Map([
  [".numb", { engine: "wasmtime", peer: "python3", twin: ".py" }],
  [".moonlight", { engine: "wasmtime", peer: "python3", twin: ".py" }],
  [".rkt", { engine: "v8", peer: "racket", twin: ".rkt" }],
]);

/** The seconds that a command takes, and the last line that it prints. @param {string[]} command */
function time([command, ...args]) {
  const started = performance.now();
  const output = execFileSync(command, args, { encoding: "utf8" });
  return { seconds: (performance.now() - started) / 1000, answer: output.trim().split("\n").at(-1) };
}

/** @param {string[][]} commands @param {number} runs */
function race(commands, runs) {
  const rounds = Array.from({ length: runs }, () => commands.map(time));
  const answers = new Set(rounds.flat().map(({ answer }) => answer));
  if (answers.size > 1) throw new Error(`${commands.flat().join(" ")}: the answers differ: ${[...answers]}`);
  return commands.map((_, side) => Math.min(...rounds.map((round) => round[side].seconds)));
}

/** @param {string} bin @param {number} runs @param {string} module Where to put each compiled program. */
function table(bin, runs, module) {
  console.log("| program | engine | ours | peer | peer's | peer's / ours |\n|---|---|---|---|---|---|");
  for (const name of fs.readdirSync(import.meta.dirname).sort()) {
    const guest = GUESTS.get(path.extname(name));
    if (!guest) continue;
    const source = path.join(import.meta.dirname, name);
    execFileSync(path.join(bin, "mbt2wasm"), [source, "-o", module]);
    const twin = source.replace(/\.\w+$/, guest.twin);
    const commands = [ENGINES[guest.engine](bin).concat(module), [guest.peer, twin]];
    const [ours, theirs] = race(commands, runs);
    const cells = [`${ours.toFixed(2)} s`, guest.peer, `${theirs.toFixed(2)} s`, (theirs / ours).toFixed(1)];
    console.log(`| ${[name, guest.engine, ...cells].join(" | ")} |`);
  }
}

const { values } = parseArgs({
  options: {
    runs: { type: "string", default: "5" },
    bin: { type: "string", default: path.join(root, "target/release") },
    help: { type: "boolean", short: "h" },
  },
});
if (values.help || !/^[1-9]\d*$/.test(values.runs)) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "mbt2wasm-"));
try {
  table(values.bin, Number(values.runs), path.join(scratch, "program.wasm"));
} finally {
  fs.rmSync(scratch, { recursive: true });
}
