// Runs what mbt2wasm makes, a .wasm of either mode or a .mjs, in a browser, a worker or Node.
//
//   import { run } from "./mbt.mjs";
//   await run("queens.wasm", { input: "8", print: (text) => console.log(text) });

/**
 * @typedef {object} Options
 * @property {string | Uint8Array | (() => Uint8Array)} [input] All the input, or a function that gives
 *   the next bytes, and none at the end.
 * @property {(text: string) => void} [print] Takes the output as it comes, decoded as UTF-8.
 * @property {(bytes: Uint8Array) => void} [write] Takes the output as it comes, as bytes.
 * @property {{ bytes: Uint8Array, length: Int32Array }} [batch] Where output waits to be handed over: each print
 *   leaves it in the first `length[0]` of `bytes`. In shared memory, it outlives a worker that is stopped.
 * @property {Record<string, (...args: number[]) => unknown>} [externs] For `--externs`, by their source names.
 *
 * @typedef {{ file: string, line: number, column: number }} Position
 * @typedef {{ function: string } & Position} Frame
 * @typedef {[name: string, line: number, column: number, inlinedAt: number | null]} Place
 * @typedef {{ message?: string, place: number | null }} Stop What is known of one of the engine's frames.
 * @typedef {{ file: string, places: Place[], stops: (stack: string) => (Stop | undefined)[] }} DebugInfo
 * @typedef {{ start: (helpers: Record<string, Function>) => unknown, debug: () => DebugInfo | undefined }} Program
 */

/** A run-time error. Its message is its kind, such as `index out of bounds`. */
export class ProgramError extends Error {
  name = "ProgramError";
  /** @type {Position | undefined} Where it happened, unless the program was stripped. */
  position;
  /** @type {Frame[]} The calls in progress, innermost first and inlined ones included. */
  frames = [];
  /** Whether the stack was so deep that its outermost calls are missing from `frames`. */
  truncated = false;

  toString() {
    const at = this.position;
    return at ? `${this.message} at ${at.file}:${at.line}:${at.column}` : this.message;
  }
}

/**
 * Runs a program to its end. It holds the thread meanwhile, so a page should call this in a worker.
 * Rejects with a {@link ProgramError} if the program fails, and with another error if it cannot start.
 * @param {string | URL | BufferSource} source The address of a .wasm or a .mjs, or the bytes of a .wasm.
 * @param {Options} [options]
 * @returns {Promise<void>}
 */
export async function run(source, options = {}) {
  const program = await load(source);
  const output = writer(options);
  const { sin, cos, tan, atan } = Math;
  const helpers = { ...reader(options.input ?? "", output.flush), ...output.helpers, sin, cos, tan, atan };
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = MAX_FRAMES;
  try {
    await program.start({ ...helpers, ...options.externs });
  } catch (error) {
    throw explain(error, program.debug());
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    output.end();
  }
}

// Loading

/** A module with a struct type and a tail call, the two features that wasm-gc output needs. */
const GC_PROBE = "\0asm\x01\0\0\0\x01\x06\x02\x5f\0\x60\0\0\x03\x02\x01\x01\x0a\x06\x01\x04\0\x12\0\x0b";

/** Whether this engine runs wasm-gc output. */
export const hasWasmGc = () => WebAssembly.validate(Uint8Array.from(GC_PROBE, (char) => char.charCodeAt(0)));

/** @param {string | URL | BufferSource} source */
async function load(source) {
  if (typeof source !== "string" && !(source instanceof URL)) return loadWasm(source);
  const inNode = !globalThis.location && globalThis.process;
  const url =
    inNode && typeof source === "string" && !/^\w{2,}:/.test(source)
      ? (await nodeModule("url")).pathToFileURL(source)
      : new URL(source, globalThis.location?.href);
  const isFile = inNode && url.protocol === "file:";
  if (/\.m?js$/i.test(url.pathname)) return loadScript(isFile ? await withoutLinks(url) : url.href);
  if (isFile) return loadWasm((await nodeModule("fs")).readFileSync(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot fetch ${url}: status ${response.status}`);
  const isScript = response.headers.get("content-type")?.includes("javascript");
  return isScript ? loadScript(url.href) : loadWasm(await response.arrayBuffer());
}

/** Node's stack traces name a script by its real path. @param {URL} url */
async function withoutLinks(url) {
  const [{ realpathSync }, { pathToFileURL }] = await Promise.all(["fs", "url"].map((name) => nodeModule(name)));
  return pathToFileURL(realpathSync(url)).href + url.search + url.hash;
}

/** The name is computed, so that a bundler for the web leaves it alone. @param {string} name */
const nodeModule = (name, specifier = `node:${name}`) => import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);

/** The export that says which check failed, and the name under which the start function joins it. */
const [FAILURE, START] = ["mbt2wasm.failure", ""];

/** @param {BufferSource} bytes @returns {Promise<Program>} */
async function loadWasm(bytes) {
  const module = await WebAssembly.compile(withStartExported(bytes)).catch((cause) => {
    if (hasWasmGc()) throw new Error(`it is not a valid WebAssembly module: ${cause.message}`, { cause });
    const engine = globalThis.location ? "browser" : "version of Node";
    throw new Error(`this ${engine} has no WebAssembly GC: update it, or compile with \`--target wasm1\``, { cause });
  });
  /** @type {Record<string, any>} */
  let exports = {};
  return {
    async start(helpers) {
      const usesMemory = WebAssembly.Module.imports(module).some(({ kind }) => kind === "memory");
      const moonbit = { ...prefixed(helpers), ...(usesMemory && heap()) };
      ({ exports } = await WebAssembly.instantiate(module, { moonbit }));
      // The official MoonBit compiler's modules start from `_start`.
      const main = exports[FAILURE] ? exports[START] : exports._start;
      if (typeof main === "function") main();
    },
    debug: () => readDebugSection(WebAssembly.Module.customSections(module, "mbt2wasm.debug")[0], exports[FAILURE]?.()),
  };
}

/**
 * A trap in the start section leaves no instance to ask what failed, so that section becomes one more export.
 * The two take the same room, which keeps every offset in the debug section and the source map true:
 *
 *     7 size count exports… 8 size function   =>   7 size count exports… 0 0 function
 * @param {BufferSource} source
 */
function withStartExported(source) {
  const [EXPORT_SECTION, START_SECTION] = [7, 8];
  const bytes = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
  let at = "\0asm\x01\0\0\0".length;
  while (at < bytes.length && bytes[at] !== EXPORT_SECTION) {
    let size = 0;
    for (let scale = 1; ++at < bytes.length; scale *= 128) {
      size += (bytes[at] & 127) * scale;
      if (bytes[at] < 128) break;
    }
    at += 1 + size;
  }
  const [size, count] = bytes.subarray(at + 1, at + 3);
  const start = at + 2 + size;
  const joinedSize = size + 2 + bytes[start + 1];
  const records = new TextDecoder().decode(bytes.subarray(at, start)).includes(FAILURE);
  if (!records || bytes[start] !== START_SECTION || joinedSize > 127) return source;
  const copy = new Uint8Array(bytes);
  copy.set([joinedSize, count + 1], at + 1);
  copy.set([START.length, /* a function */ 0], start);
  return copy;
}

/** @param {string} url @returns {Promise<Program>} */
async function loadScript(url) {
  const { default: main, debugInfo } = await import(url);
  if (typeof main !== "function") throw new Error("its default export is not a function");
  return {
    start(helpers) {
      const globals = prefixed(helpers);
      Object.assign(globalThis, globals);
      try {
        main();
      } finally {
        for (const name in globals) Reflect.deleteProperty(globalThis, name);
      }
    },
    debug: () => debugInfo && { ...debugInfo, stops: (stack) => scriptStops(stack, url, debugInfo.calls) },
  };
}

/** @param {Record<string, Function>} helpers */
const prefixed = (helpers) => Object.fromEntries(Object.entries(helpers).map(([name, f]) => [`minimbt_${name}`, f]));

// What a program imports

/** Unicode's white space past ASCII, the zero-width space and the byte-order mark, in UTF-8. */
const WIDE_SPACES = Array.from(
  "\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u200b\u2028\u2029\u202f\u205f\u3000\ufeff",
  (space) => new TextEncoder().encode(space),
);

/** @param {NonNullable<Options["input"]>} input @param {() => void} beforeWaiting */
function reader(input, beforeWaiting) {
  let more = typeof input === "function" ? input : undefined;
  let bytes = input instanceof Uint8Array ? input : new TextEncoder().encode(more ? "" : String(input));
  let cursor = 0;
  const peek = (ahead = 0) => {
    while (cursor + ahead >= bytes.length && more) {
      beforeWaiting();
      // The unread bytes are copied first, since `more` may fill the same buffer again.
      const unread = [...bytes.subarray(cursor)];
      const next = more();
      if (next.length === 0) more = undefined;
      [bytes, cursor] = [unread.length > 0 ? Uint8Array.from([...unread, ...next]) : next, 0];
    }
    return cursor + ahead < bytes.length ? bytes[cursor + ahead] : -1;
  };
  const [tab, carriageReturn, space, plus, minus, zero] = new TextEncoder().encode("\t\r +-0");
  const atDigit = () => peek() >= zero && peek() <= zero + 9;
  /** Looks no further than a space could go, so it never waits for input that it does not need. */
  const spaceLength = (first = peek()) => {
    if (first < 128) return first === space || (first >= tab && first <= carriageReturn) ? 1 : 0;
    return WIDE_SPACES.find((wide) => wide.every((byte, index) => peek(index) === byte))?.length ?? 0;
  };
  return {
    read_char: () => (peek() < 0 ? -1 : bytes[cursor++]),
    read_int() {
      for (let length = spaceLength(); length > 0; length = spaceLength()) cursor += length;
      const sign = peek() === minus ? -1 : 1;
      if (peek() === minus || peek() === plus) cursor++;
      if (!atDigit()) return -(2 ** 31);
      let number = 0;
      while (atDigit()) number = (number * 10 + bytes[cursor++] - zero) | 0;
      return Math.imul(sign, number);
    },
  };
}

/**
 * No timer fires while a program runs, so what it prints must be handed over there and then, or wait for
 * its next print. It goes at once until that happens too often, and then in batches.
 * @param {Options} options
 */
function writer({ print, write, batch = { bytes: new Uint8Array(1 << 16), length: new Int32Array(1) } }) {
  const buffer = batch.bytes;
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const [mayFlushLine, mayFlushPart] = [rateLimit(2000, 500), rateLimit(200, 50)];
  let length = 0;
  const decode = (/** @type {Uint8Array} */ bytes, /** @type {boolean} */ stream) => {
    const text = print && decoder.decode(bytes, { stream });
    if (text) print(text);
  };
  const flush = () => {
    if (length === 0) return;
    const bytes = buffer.slice(0, length);
    length = 0;
    write?.(bytes);
    decode(bytes, true);
  };
  const printed = (/** @type {boolean} */ endsLine) => {
    batch.length[0] = length;
    if (length > buffer.length - 16 || (endsLine ? mayFlushLine() : mayFlushPart())) flush();
  };
  const print_char = (/** @type {number} */ code) => {
    buffer[length++] = code;
    printed(code === 10);
  };
  const print_int = (/** @type {number} */ number) => {
    const digits = String(number);
    for (let index = 0; index < digits.length; index++) buffer[length++] = digits.charCodeAt(index);
    printed(false);
  };
  const print_endline = () => print_char(10);
  const end = () => (flush(), decode(new Uint8Array(), false));
  return { flush, end, helpers: { print_char, print_int, print_endline, print_newline: print_endline } };
}

/** A function that says yes `burst` times, and from then on `perSecond` times a second. */
function rateLimit(/** @type {number} */ burst, /** @type {number} */ perSecond) {
  let allowed = burst;
  let since = Date.now();
  return () => {
    if (allowed < 1) {
      const now = Date.now();
      allowed = Math.min(burst, allowed + (Math.abs(now - since) * perSecond) / 1000);
      since = now;
    }
    return allowed >= 1 && allowed-- > 0;
  };
}

/** The memory of a wasm1 module, handed out from address 0 upwards. */
function heap() {
  const page = 65536;
  const memory = new WebAssembly.Memory({ initial: 10 });
  let top = 0;
  const allocate = (/** @type {number} */ size) => {
    const missing = Math.ceil((top + size - memory.buffer.byteLength) / page);
    if (top + size >= 2 ** 32) throw new ProgramError("out of memory");
    if (missing > 0) {
      // Each growth is slow, so there are few.
      const pages = memory.buffer.byteLength / page;
      memory.grow(Math.max(missing, Math.min(pages >> 2, 65536 - pages)));
    }
    return (top += size) - size;
  };
  /** @param {Int32ArrayConstructor | Float64ArrayConstructor} View */
  const filled = (View) => (/** @type {number} */ length, /** @type {number} */ element) => {
    if (length < 0) throw new ProgramError("negative array length");
    top = Math.ceil(top / View.BYTES_PER_ELEMENT) * View.BYTES_PER_ELEMENT;
    const start = allocate(length * View.BYTES_PER_ELEMENT);
    new View(memory.buffer, start, length).fill(element);
    return start;
  };
  const malloc = (/** @type {number} */ size) => allocate(size >>> 0);
  const arrays = { create_array: filled(Int32Array), create_ptr_array: filled(Int32Array) };
  return { memory, ...prefixed({ malloc, ...arrays, create_float_array: filled(Float64Array) }) };
}

// Run-time errors

const MAX_FRAMES = 1000;

/** @type {[RegExp, string][]} How V8, SpiderMonkey and JavaScriptCore word the checks that they make. */
const ENGINE_ERRORS = [
  [/call stack|too much recursion/i, "stack overflow"],
  [/out of memory|too large|too many array|failed to (allocate|grow)|allocation failed|Memory.grow/i, "out of memory"],
  [/out of bounds/i, "index out of bounds"],
  [/by zero/i, "division by zero"],
  [/unrepresentable|integer overflow/i, "integer overflow"],
  [/unreachable/i, "a run-time check failed"],
];

/** The error in the language's terms, if it is the program's. @param {any} error @param {DebugInfo} [debug] */
function explain(error, debug) {
  const { name = "InternalError", message = String(error), stack = "", position } = Object(error);
  const stops = debug?.stops(stack) ?? [];
  const isNamed = error instanceof ProgramError || (name === "RuntimeError" && "position" in error);
  const isEngines = ["RuntimeError", "RangeError", "InternalError"].includes(name);
  const check = /unreachable/i.test(message) ? stops[0]?.message : undefined;
  const kind = isNamed ? message : isEngines && (check ?? ENGINE_ERRORS.find(([words]) => words.test(message))?.[1]);
  if (!kind) return error;

  const explained = new ProgramError(kind, { cause: error });
  for (const stop of stops) {
    for (let index = stop?.place ?? null; debug && index !== null; index = debug.places[index][3]) {
      const [name, line, column] = debug.places[index];
      explained.frames.push({ function: name, file: debug.file, line, column });
    }
  }
  const [first] = explained.frames;
  explained.position = position ?? (first && { file: first.file, line: first.line, column: first.column });
  explained.truncated = stack.split("\n").length > MAX_FRAMES;
  return explained;
}

/** @param {string} stack @param {string} url @param {number[][]} calls @returns {(Stop | undefined)[]} */
function scriptStops(stack, url, calls) {
  /** @type {Map<number, number[][]>} */
  const byLine = new Map(calls.map(([line]) => [line, []]));
  for (const call of calls) byLine.get(call[0])?.push(call);
  const frames = stack.split(`${url}:`).slice(1);
  return frames.map((frame) => {
    const [line, column] = frame.split(":", 2).map((digits) => parseInt(digits));
    // A call's column is where it starts. V8 gives that of the function's name, and JavaScriptCore that of the `(`.
    const onLine = byLine.get(line) ?? [];
    const call = onLine.findLast(([, start]) => start <= column) ?? onLine[0];
    return call && { place: call[2] };
  });
}

/**
 * The format is in docs/wasm.md. A section that is damaged or of another version gives nothing.
 * @param {ArrayBuffer | undefined} section
 * @param {number} [failure] The number that the module recorded, which stands in for a trace with no offsets.
 * @returns {DebugInfo | undefined}
 */
function readDebugSection(section, failure = 0) {
  const bytes = new Uint8Array(section ?? new ArrayBuffer(0));
  let cursor = 0;
  const number = (limit = 2 ** 32) => {
    let value = 0;
    for (let scale = 1; cursor < bytes.length; scale *= 128) {
      value += (bytes[cursor] & 127) * scale;
      if (bytes[cursor++] < 128 && value < limit) return value;
      if (value >= limit) break;
    }
    throw new RangeError("damaged");
  };
  const string = (length = number()) => new TextDecoder().decode(bytes.subarray(cursor, (cursor += length)));
  const optional = (/** @type {number} */ count, value = number(count + 1)) => (value ? value - 1 : null);
  /** @template T @param {(index: number) => T} item */
  const list = (item) => Array.from({ length: number(bytes.length) }, (_, index) => item(index));
  try {
    if (number() !== 1) return undefined;
    const file = string();
    const strings = list(() => string());
    /** @type {Place[]} */
    const places = list((index) => [strings[number(strings.length)], number(), number(), optional(index)]);
    let offset = 0;
    const stop = () => ({ message: strings[optional(strings.length) ?? -1], place: optional(places.length) });
    const stops = new Map(list(() => [(offset += number()), stop()]));
    const recorded = [...stops.values()].filter(({ message }) => message !== undefined)[failure - 1];
    const traced = (/** @type {string} */ stack) =>
      Array.from(stack.matchAll(/wasm-function\[\d+\]:(0x[\da-f]+)/g), ([, hex]) => stops.get(Number(hex)));
    return { file, places, stops: (stack) => (recorded ? [recorded, ...traced(stack).slice(1)] : traced(stack)) };
  } catch {
    return undefined;
  }
}
