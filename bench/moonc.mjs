// Compiles MiniMoonBit with the official MoonBit compiler. The module imports the same helpers as ours.
//
//   node --stack-size=7000 moonc.mjs IN.mbt OUT.wasm wasm-gc|wasm
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import v8 from "node:v8";
import { home, installed } from "./peer.mjs";

/**
 * @typedef {"wasm-gc" | "wasm"} Target
 * @typedef {{ mi: Uint8Array, core: Uint8Array }} Built A package's interface and its code.
 * @typedef {{ rel: string, deps: { path: string, alias: string }[],
 *   files: Record<string, { backend: string[], optlevel: string[] }> }} Package
 * @typedef {{ buildPackage(options: object): Built & { diagnostics: string[] },
 *   linkCore(options: object): { result: Uint8Array<ArrayBuffer> } }} Compiler
 */

const DIST = installed("@moonbit/moonpad-monaco/dist");
const CORE = "moonbitlang/core";

/** MiniMoonBit's builtins, in MoonBit. */
const PRELUDE = `
fn read_int() -> Int = "moonbit" "minimbt_read_int"
fn read_char() -> Int = "moonbit" "minimbt_read_char"
fn host_print_int(i : Int) = "moonbit" "minimbt_print_int"
fn host_print_char(c : Int) = "moonbit" "minimbt_print_char"
fn host_print_endline() = "moonbit" "minimbt_print_endline"
fn sin(f : Double) -> Double = "moonbit" "minimbt_sin"
fn cos(f : Double) -> Double = "moonbit" "minimbt_cos"
fn tan(f : Double) -> Double = "moonbit" "minimbt_tan"
fn atan(f : Double) -> Double = "moonbit" "minimbt_atan"
fn print_int(i : Int) -> Unit { host_print_int(i) }
fn print_char(c : Int) -> Unit { host_print_char(c) }
fn print_endline() -> Unit { host_print_endline() }
fn print_newline() -> Unit { host_print_endline() }
fn println(i : Int) -> Unit { host_print_int(i); host_print_endline() }
fn int_of_float(f : Double) -> Int { if f >= -2147483648.0 && f <= 2147483647.0 { f.to_int() } else { 0 } }
fn truncate(f : Double) -> Int { int_of_float(f) }
fn float_of_int(i : Int) -> Double { i.to_double() }
fn floor(f : Double) -> Double { f.floor() }
fn abs_float(f : Double) -> Double { f.abs() }
fn sqrt(f : Double) -> Double { f.sqrt() }`;

/** @param {string} source @param {Target} target */
export function compile(source, target) {
  const library = standardLibrary(target);
  const program = withFixedArrays(withMutableFields(source)) + (/^fn main\b/m.test(source) ? "" : "\nfn main { () }");
  const isRedefined = (/** @type {string} */ line) =>
    new RegExp(`^(fn|let) ${line.split(/\W/)[1]}\\b`, "m").test(source);
  const prelude = PRELUDE.split("\n").filter((line) => !isRedefined(line));
  const main = build({
    target,
    pkg: "peer/main",
    isMain: true,
    mbtFiles: Object.entries({ "prelude.mbt": prelude.join("\n"), "main.mbt": program }),
    stdMiFiles: library.map(({ name, mi }) => [`/lib/core/${name}:${name}`, mi]),
  });
  const coreFiles = [...library, main].map(({ core }) => core);
  const release = { testMode: false, debug: false, noOpt: false, sourceMap: false, stopOnMain: false };
  const inputs = { coreFiles, main: "peer/main", pkgSources: [], sources: {}, exportedFunctions: [] };
  return compiler().linkCore({ ...inputs, ...release, target, outputFormat: "wasm" }).result;
}

/** Makes every array, literals included, a FixedArray: MoonBit's faster kind. @param {string} source */
function withFixedArrays(source) {
  /** @type {boolean[]} Whether each open bracket starts a literal. */
  const open = [];
  return source.replace(/\bArray\b/g, "FixedArray").replace(/\/\/.*|[[\]]/g, (token, at, text) => {
    if (token === "]") return open.pop() ? "] : FixedArray[_])" : token;
    if (token !== "[") return token;
    open.push(!/[\w\])]/.test(text[at - 1]));
    return open.at(-1) ? "([" : token;
  });
}

/** MoonBit wants `mut` on exactly the fields that are assigned. @param {string} source */
function withMutableFields(source) {
  const isAssigned = (/** @type {string} */ field) => new RegExp(`\\.${field}\\s*=(?!=)`).test(source);
  return source.replace(/^struct [^{]*\{[^}]*\}/gm, (struct) =>
    struct.replace(/(?:\bmut +)?\b([a-z_]\w*)(?=\s*:)/g, (_, field) => (isAssigned(field) ? `mut ${field}` : field)),
  );
}

/** The package ships the compiler as a web worker, and this loads it as a plain module. @returns {Compiler} */
function compiler() {
  const module = path.join(home, "moonc.cjs");
  if (!fs.existsSync(module)) {
    const worker = fs.readFileSync(path.join(DIST, "moonc-worker.js"), "utf8");
    fs.writeFileSync(module, worker.replace(/;\w+\((\w+)\);\s*\/\*\*/, ";module.exports=$1;/**"));
  }
  return createRequire(import.meta.url)(module);
}

/** @param {object} options @returns {Built} */
function build(options) {
  const empty = { miFiles: [], indirectImportMiFiles: [], stdMiFiles: [], pkgSources: [] };
  const defaults = { ...empty, isMain: false, errorFormat: "json", enableValueTracing: false, noOpt: false };
  const { mi, core, diagnostics } = compiler().buildPackage({ ...defaults, ...options });
  if (core) return { mi, core };
  const errors = diagnostics.filter((diagnostic) => JSON.parse(diagnostic).level === "error");
  throw new Error(`moonc refuses the program:\n${errors.join("\n")}`);
}

/**
 * MoonBit's own prelude and all that it needs, built once and kept.
 * @param {Target} target @returns {({ name: string } & Built)[]}
 */
function standardLibrary(target) {
  const cache = path.join(home, `core-${target}.bin`);
  if (fs.existsSync(cache)) return v8.deserialize(fs.readFileSync(cache));
  const sources = standardSources();
  /** @type {Package[]} */
  const packages = JSON.parse(sources["/lib/core/_build/packages.json"]).packages;
  const byName = Object.fromEntries(packages.map((each) => [`${CORE}/${each.rel}`, each]));
  /** @type {Record<string, Built>} */
  const built = {};
  const visit = (/** @type {string} */ name) => {
    if (name in built) return;
    const { deps, files } = byName[name];
    deps.forEach((dependency) => visit(dependency.path));
    const mbtFiles = Object.entries(files)
      .filter(([, when]) => when.backend.includes(target === "wasm" ? "Wasm" : "WasmGC"))
      .filter(([, when]) => when.optlevel.includes("Release"))
      .map(([uri]) => [path.basename(uri), sources[uri.replace("moonbit-core:", "")]]);
    const alias = (/** @type {string} */ other) => deps.find((each) => each.path === other)?.alias ?? other;
    const miFiles = Object.entries(built).map(([other, { mi }]) => [`${other}.mi:${alias(other)}`, mi]);
    built[name] = build({ mbtFiles, miFiles, target, pkg: name });
  };
  visit(`${CORE}/prelude`);
  const library = Object.entries(built).map(([name, parts]) => ({ name: name.slice(CORE.length + 1), ...parts }));
  fs.writeFileSync(cache, v8.serialize(library));
  return library;
}

/** The standard library's files, which the package holds as base64. */
function standardSources() {
  const bundle = fs.readFileSync(path.join(DIST, "moonpad-monaco.js"), "utf8");
  const blobs = new Map([...bundle.matchAll(/([\w$]+) = d\("([\w+/=]*)"\)/g)].map(([, name, blob]) => [name, blob]));
  const files = [...bundle.matchAll(/^i\["(\/lib\/core\/[^"]+)"\] = ([\w$]+);/gm)];
  return Object.fromEntries(files.map(([, file, name]) => [file, `${Buffer.from(blobs.get(name) ?? "", "base64")}`]));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [input, output, target] = process.argv.slice(2);
  fs.writeFileSync(output, compile(fs.readFileSync(input, "utf8"), target === "wasm" ? target : "wasm-gc"));
}
