#!/usr/bin/env node
// Runs a .mjs or a .wasm from mbt2wasm on standard input and output, with mbt-run's messages and exit status.
// The program gets a thread of its own, because only a new thread can have a large stack.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { parseArgs, promisify } from "node:util";
import v8 from "node:v8";
import vm from "node:vm";
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";
import { ProgramError, run } from "./mbt.mjs";

/**
 * @typedef {Pick<ProgramError, "message"> & Partial<Pick<ProgramError, "position" | "frames" | "truncated">>} Failure
 * @typedef {{ status: number, exceeded?: "memory" | "array" } & Partial<Failure>} Outcome
 * @typedef {ReturnType<typeof commandLine>} Job
 *
 * @typedef {object} Streams What the program's thread and the main thread share.
 * @property {{ bytes: Uint8Array, length: Int32Array }} batch What is printed, and not yet written.
 * @property {Int32Array} busy Whether the program is in a read or a write.
 * @property {Int32Array} stopped Whether the main thread has taken the streams over.
 */

const USAGE = `usage: node run.mjs PROGRAM [--timeout SECONDS] [--max-stack SIZE] [--max-memory SIZE] [--parent PID] [--json]

Runs a .mjs or a .wasm that mbt2wasm made. A size is written 64M or 2G; the defaults are 256M of stack and 4G of
memory. With --parent, the run ends when that process does. With --json, an error is written as JSON.

Exit status: 0 success, 1 the module is wrong, 2 bad usage or I/O, 3 the program failed
`;
const Status = { success: 0, wrongProgram: 1, usageOrIo: 2, failed: 3 };
const MIB = 2 ** 20;
const DEFAULT_MEMORY = 4096 * MIB;

/** How many milliseconds past the time limit a read or a write may take. */
const GRACE = 1000;

/** @type {Outcome} */
const OUT_OF_TIME = { status: Status.failed, message: "time limit exceeded" };
/** @type {Outcome} */
const OUT_OF_MEMORY = { status: Status.failed, message: "out of memory", exceeded: "memory" };

async function main() {
  const job = commandLine();
  if (job.parent) endWith(job.parent);
  const { outcome, stuck } = await supervise(job);
  if (outcome.message) fs.writeSync(2, job.json ? JSON.stringify(outcome) : report(outcome, job.program));
  if (stuck) die();
  process.exit(outcome.status);
}

function commandLine() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        timeout: { type: "string" },
        "max-stack": { type: "string", default: "256M" },
        "max-memory": { type: "string" },
        parent: { type: "string" },
        json: { type: "boolean" },
        help: { type: "boolean", short: "h" },
      },
    });
    if (values.help) {
      fs.writeSync(1, USAGE);
      process.exit(Status.success);
    }
    if (positionals.length !== 1) throw new Error("expected one program");
    return {
      program: positionals[0],
      isScript: /\.m?js$/i.test(positionals[0]),
      timeout: values.timeout === undefined ? Infinity : 1000 * positive(values.timeout),
      stack: bytes(values["max-stack"]),
      memory: values["max-memory"] === undefined ? undefined : bytes(values["max-memory"]),
      parent: values.parent === undefined ? undefined : positive(values.parent),
      json: values.json,
    };
  } catch (error) {
    fs.writeSync(2, `error: ${Object(error).message}\n\n${USAGE}`);
    process.exit(Status.usageOrIo);
  }
}

/** @param {string} text */
function positive(text) {
  if (!(Number(text) > 0)) throw new Error(`expected a positive number, not \`${text}\``);
  return Number(text);
}

/** @param {string} size */
function bytes(size) {
  const [, number, unit] = /^([\d.]+) ?([kmg]?)i?b?$/i.exec(size) ?? [];
  if (!(Number(number) > 0)) throw new Error(`expected a size such as 64M or 2G, not \`${size}\``);
  return Number(number) * 1024 ** ["", "k", "m", "g"].indexOf(unit.toLowerCase());
}

// The main thread

/**
 * Runs the program until it ends or reaches a limit. It is `stuck` if a read or a write has not returned.
 * @param {Job} job @returns {Promise<{ outcome: Outcome, stuck: boolean }>}
 */
async function supervise(job) {
  const cell = () => new Int32Array(new SharedArrayBuffer(4));
  const batch = { bytes: new Uint8Array(new SharedArrayBuffer(1 << 16)), length: cell() };
  const streams = { batch, busy: cell(), stopped: cell() };
  const { heap, outgrown } = job.isScript && job.memory ? exactMemory(job.program, job.memory) : sampledMemory(job);
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { job, streams },
    resourceLimits: { stackSizeMb: Math.max(job.stack / MIB, 0.5), ...heap },
    stdout: true,
    stderr: true,
  });
  let deadline = Infinity;
  /** @type {Outcome} */
  const outcome = await new Promise((resolve) => {
    worker.on("message", (message) => {
      if (message === "started") deadline = performance.now() + job.timeout;
      else resolve(message);
    });
    worker.once("error", (error) => {
      const { code, message } = Object(error);
      resolve(code === "ERR_WORKER_OUT_OF_MEMORY" ? OUT_OF_MEMORY : { status: Status.usageOrIo, message });
    });
    until(() => performance.now() >= deadline).then(() => resolve(OUT_OF_TIME));
    if (outgrown) until(outgrown).then(() => resolve(OUT_OF_MEMORY));
  });
  const lastMoment = Math.max(deadline, performance.now()) + GRACE;
  const givenUp = until(() => performance.now() >= lastMoment);
  return { outcome, stuck: await Promise.race([takeOver(streams).then(() => false), givenUp.then(() => true)]) };
}

/**
 * V8 holds a script's objects to the limit, and {@link meterArrays} its arrays.
 * @param {string} program @param {number} memory
 */
function exactMemory(program, memory) {
  const code = 8 * (fs.statSync(program, { throwIfNoEntry: false })?.size ?? 0);
  const overhead = v8.getHeapStatistics().used_heap_size + code + 4 * MIB;
  const heap = {
    // V8 ends the whole process if one collection takes the old generation 16 MiB past its limit.
    maxYoungGenerationSizeMb: Math.min(Math.max(memory / MIB / 4, 3), 24),
    maxOldGenerationSizeMb: (overhead + memory) / MIB,
  };
  return { heap, outgrown: undefined };
}

/**
 * Nothing can meter a Wasm module's arrays, and a script is faster without. So the process's size is watched,
 * and V8's own limit, at which a large array would end the process, is kept out of the way.
 * @param {Job} job
 */
function sampledMemory({ memory = DEFAULT_MEMORY, stack }) {
  const heap = {
    maxYoungGenerationSizeMb: Math.min(memory / MIB / 4, 192),
    maxOldGenerationSizeMb: (2 * (memory + stack)) / MIB + 1024,
  };
  const ceiling = process.memoryUsage.rss() + memory + stack + 64 * MIB;
  return { heap, outgrown: () => process.memoryUsage.rss() > ceiling };
}

/** Keeps the program from its streams, and writes what it has left in its batch. @param {Streams} streams */
async function takeOver({ batch, busy, stopped }) {
  Atomics.store(stopped, 0, 1);
  await until(() => !Atomics.load(busy, 0));
  let rest = batch.bytes.slice(0, Atomics.load(batch.length, 0));
  while (rest.length > 0) {
    try {
      rest = rest.subarray((await promisify(fs.write)(1, rest)).bytesWritten);
    } catch (error) {
      if (Object(error).code !== "EAGAIN") return;
      await sleep(1);
    }
  }
}

/** Ends this process once that one has ended. @param {number} parent */
async function endWith(parent) {
  // A parent that was killed still answers until it is reaped, but its children pass to another at once.
  const { ppid } = process;
  await until(() => process.ppid !== ppid || !exists(parent));
  die();
}

/** @param {number} pid */
function exists(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return Object(error).code === "EPERM";
  }
}

/** `process.exit` would wait for a thread that is blocked in a read or a write. */
const die = () => process.kill(process.pid, "SIGKILL");

/** @param {() => boolean} condition */
async function until(condition) {
  while (!condition()) await sleep(10);
}

// The program's thread

/** @param {{ job: Job, streams: Streams }} data @returns {Promise<Outcome>} */
async function work({ job: { program, isScript, memory }, streams }) {
  const options = standardStreams(streams);
  try {
    fs.accessSync(program, fs.constants.R_OK);
    const source = isScript ? pathToFileURL(program) : fs.readFileSync(program);
    // Loading counts against neither time nor memory.
    if (source instanceof URL) await import(source.href);
    if (isScript && memory) meterArrays(memory);
    parentPort?.postMessage("started");
    await run(source, options);
    return { status: Status.success };
  } catch (error) {
    const { message, position, frames, truncated, cause, code, syscall } = Object(error);
    if (error instanceof ProgramError) {
      // A script checks the size of an array itself.
      const isArray = isScript && message === OUT_OF_MEMORY.message && cause?.name === "RuntimeError";
      const exceeded = cause instanceof OverLimit ? "memory" : isArray ? "array" : undefined;
      return { status: Status.failed, message, position, frames, truncated, exceeded };
    }
    if (code === "EPIPE") return { status: Status.success };
    if (syscall) return { status: Status.usageOrIo, message };
    return { status: Status.wrongProgram, message: `cannot run ${program}: ${message}` };
  }
}

/** The options that give a program standard input and output. @param {Streams} streams */
function standardStreams({ batch, busy, stopped }) {
  /** Does a transfer unless the main thread has taken over. @template T @param {() => T} transfer */
  const exclusively = (transfer) => {
    Atomics.store(busy, 0, 1);
    try {
      if (!Atomics.load(stopped, 0)) return transfer();
    } finally {
      Atomics.store(busy, 0, 0);
    }
    for (;;) Atomics.wait(stopped, 0, 1);
  };
  const buffer = new Uint8Array(1 << 16);
  const read = () => patiently(() => fs.readSync(0, buffer));
  const write = (/** @type {Uint8Array} */ output) => {
    for (let done = 0; done < output.length;) done += patiently(() => fs.writeSync(1, output, done));
    // Only now, since the write itself may be what overflows the stack.
    batch.length[0] = 0;
  };
  return {
    batch,
    input: () => buffer.subarray(0, exclusively(read)),
    write: (/** @type {Uint8Array} */ output) => exclusively(() => write(output)),
  };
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

class OverLimit extends RangeError {
  message = "out of memory";
}

/**
 * Makes the constructors of arrays refuse one that would take the live data past `memory`. V8's own limit leaves
 * typed arrays out, and ends the whole process over a large `Array`.
 * @param {number} memory
 */
function meterArrays(memory) {
  const reserve = meter(memory);
  const { concat } = Array.prototype;
  Array.prototype.concat = function (/** @type {unknown[]} */ ...others) {
    reserve(8 * others.reduce((/** @type {number} */ sum, other) => sum + (Object(other).length ?? 1), this.length));
    return concat.apply(this, others);
  };
  for (const Kind of [Array, Uint8Array, Int32Array, Float64Array]) {
    const { name, prototype, BYTES_PER_ELEMENT = 8 } = Object(Kind);
    /** @param {any} contents A length, or the elements. */
    function Metered(contents = 0) {
      reserve(BYTES_PER_ELEMENT * (typeof contents === "number" ? contents : (contents.length ?? 0)));
      return new Kind(contents);
    }
    Metered.prototype = prototype;
    Reflect.set(globalThis, name, Object.setPrototypeOf(Metered, Kind));
  }
}

/** A function that throws unless so many more bytes fit in `memory`, beside what is live. @param {number} memory */
function meter(memory) {
  v8.setFlagsFromString("--expose-gc");
  const gc = vm.runInNewContext("gc");
  const [minor, major] = [() => gc({ type: "minor" }), () => gc()];
  const used = ({ heapUsed, arrayBuffers } = process.memoryUsage()) => heapUsed + arrayBuffers;
  major();
  // The engine's compiled code is on the heap too.
  const ceiling = used() + memory + MIB;
  const step = Math.min(Math.max(memory / 16, 1 << 16), 4 * MIB);
  let unmeasured = 0;
  return (/** @type {number} */ size) => {
    if (size > memory) throw new OverLimit();
    if ((unmeasured += size) < step) return;
    unmeasured = 0;
    // Typed arrays are freed in the background, and certainly only by the start of the next collection.
    for (const collect of [minor, minor, major, major]) {
      if (used() + size <= ceiling) return;
      collect();
    }
    if (used() + size > ceiling) throw new OverLimit();
  };
}

// Reports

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
