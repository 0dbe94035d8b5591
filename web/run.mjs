#!/usr/bin/env node
// Runs a .mjs or a .wasm from mbt2wasm on standard input and output, with mbt-run's messages and exit status.
// The program gets a thread of its own, because only a new thread can have a large stack.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";
import { ProgramError, run } from "./mbt.mjs";

/**
 * @typedef {Pick<ProgramError, "message"> & Partial<Pick<ProgramError, "position" | "frames" | "truncated">>} Failure
 * @typedef {{ status: number } & Partial<Failure>} Outcome
 */

const USAGE = `usage: node run.mjs PROGRAM [--max-stack SIZE] [--max-memory SIZE] [--json]

Runs a .mjs or a .wasm that mbt2wasm made. A size is written 512K, 64M or 2G; the defaults are 256M of stack
and 4G of memory. With --json, an error is written as JSON.

Exit status: 0 success, 1 the module is wrong, 2 bad usage or I/O, 3 the program failed
`;
const Status = { success: 0, wrongProgram: 1, usageOrIo: 2, failed: 3 };
const MIB = 2 ** 20;

async function main() {
  const { program, stack, memory, json } = commandLine();
  const outcome = await supervise(program, stack, memory);
  if (outcome.message) fs.writeSync(2, json ? JSON.stringify(outcome) : report(outcome, program));
  process.exit(outcome.status);
}

function commandLine() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        "max-stack": { type: "string", default: "256M" },
        "max-memory": { type: "string", default: "4G" },
        json: { type: "boolean" },
        help: { type: "boolean", short: "h" },
      },
    });
    if (values.help) {
      fs.writeSync(1, USAGE);
      process.exit(Status.success);
    }
    if (positionals.length !== 1) throw new Error("expected one program");
    const [stack, memory] = [values["max-stack"], values["max-memory"]].map(bytes);
    return { program: positionals[0], stack, memory, json: values.json };
  } catch (error) {
    fs.writeSync(2, `error: ${Object(error).message}\n\n${USAGE}`);
    process.exit(Status.usageOrIo);
  }
}

/** @param {string} size */
function bytes(size) {
  const [, number, unit] = /^([\d.]+) ?([kmg]?)i?b?$/i.exec(size) ?? [];
  if (!(Number(number) > 0)) throw new Error(`expected a size such as 512K, 64M or 2G, not \`${size}\``);
  return Number(number) * 1024 ** ["", "k", "m", "g"].indexOf(unit.toLowerCase());
}

/**
 * V8's own limit on memory leaves out typed arrays and can end the process, so the process's size is watched.
 * @param {string} program @param {number} stack @param {number} memory @returns {Promise<Outcome>}
 */
function supervise(program, stack, memory) {
  const resourceLimits = {
    stackSizeMb: Math.max(stack / MIB, 0.5),
    maxYoungGenerationSizeMb: Math.min(memory / MIB / 4, 192),
    maxOldGenerationSizeMb: (2 * memory) / MIB + 1024,
  };
  const worker = new Worker(new URL(import.meta.url), {
    workerData: program,
    resourceLimits,
    stdout: true,
    stderr: true,
  });
  return new Promise((resolve) => {
    worker.once("online", () => {
      const ceiling = process.memoryUsage.rss() + memory + 16 * MIB;
      const outOfMemory = { status: Status.failed, message: "out of memory" };
      setInterval(() => process.memoryUsage.rss() > ceiling && resolve(outOfMemory), 20);
    });
    worker.once("message", resolve);
    worker.once("error", (error) => resolve({ status: Status.usageOrIo, message: Object(error).message }));
  });
}

/** @param {string} program @returns {Promise<Outcome>} */
async function work(program) {
  const buffer = new Uint8Array(1 << 16);
  const input = () =>
    buffer.subarray(
      0,
      patiently(() => fs.readSync(0, buffer)),
    );
  const write = (/** @type {Uint8Array} */ output) => {
    for (let done = 0; done < output.length;) done += patiently(() => fs.writeSync(1, output, done));
  };
  try {
    fs.accessSync(program, fs.constants.R_OK);
    await run(/\.m?js$/i.test(program) ? pathToFileURL(program) : fs.readFileSync(program), { input, write });
    return { status: Status.success };
  } catch (error) {
    const { message, position, frames, truncated, code, syscall } = Object(error);
    if (error instanceof ProgramError) return { status: Status.failed, message, position, frames, truncated };
    if (code === "EPIPE") return { status: Status.success };
    if (syscall) return { status: Status.usageOrIo, message };
    return { status: Status.wrongProgram, message: `cannot run ${program}: ${message}` };
  }
}

/** Another process may have made a shared pipe or terminal non-blocking. @param {() => number} transfer */
function patiently(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (Object(error).code === "EOF") return 0;
      if (Object(error).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** @param {Outcome} outcome @param {string} program */
function report({ message, position, frames = [], truncated }, program) {
  const lines = [`error: ${message}`];
  if (position) {
    const { file, line, column } = position;
    const margin = " ".repeat(String(line).length);
    const text = sourceLine(file, line, program);
    lines.push(`${margin}--> ${file}:${line}:${column}`);
    if (text) lines.push(`${margin} |`, `${line} | ${text}`, `${margin} | ${" ".repeat(column - 1)}^`);
  }
  const calls = frames.map((frame) => `  ${frame.function} at ${frame.file}:${frame.line}:${frame.column}`);
  if (calls.length > 24) calls.splice(12, calls.length - 24, `  ... ${calls.length - 24} calls more`);
  if (truncated) calls.push("  ... and more, too deep to record");
  if (calls.length > 0) lines.push("backtrace, innermost call first:", ...calls);
  return lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join("");
}

/** A line of the source, from here or beside the program. @param {string} file @param {number} line @param {string} program */
function sourceLine(file, line, program) {
  const found = [file, path.join(path.dirname(program), path.basename(file))].find(fs.existsSync);
  const isSource = /\.(mbt|rkt|scm|numb|moonlight)$/i.test(file);
  return found && isSource ? fs.readFileSync(found, "utf8").split(/\r\n?|\n/)[line - 1] : undefined;
}

if (isMainThread) await main();
else parentPort?.postMessage(await work(workerData));
