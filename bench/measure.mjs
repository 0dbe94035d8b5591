// Builds one program with both compilers, and times the modules as whole processes.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { home, installed, node, root } from "./peer.mjs";

/**
 * @typedef {{ program: string, target: string, measure: string, ours: number, peer: number }} Result
 *   The measure is `size`, in bytes, or an engine, in seconds.
 * @typedef {{ bin: string, runs: number, engines: string[] }} Settings
 */

const FEATURES = [
  "gc",
  "reference-types",
  "multivalue",
  "bulk-memory",
  "nontrapping-float-to-int",
  "tail-call",
  "sign-ext",
];
const PATIENCE_SECONDS = 60;

/** How each engine runs a module. @type {Record<string, (bin: string) => string[]>} */
export const ENGINES = {
  v8: () => [node[0], path.join(root, "web/run.mjs")],
  wasmtime: (bin) => [path.join(bin, "mbt-run")],
};

/**
 * We are timed with default flags and sized with `-Os --strip`. The peer gets the better of its two modules.
 * @param {string} source @param {string} target @param {Settings} settings @returns {Result[]}
 */
export function measure(source, target, { bin, runs, engines }) {
  const compile = [path.join(bin, "mbt2wasm"), source, "--target", target];
  const theirs = peerModules(source, target);
  const ours = path.join(home, `built/ours-${process.pid}.wasm`);
  const subject = { program: path.basename(source, ".mbt"), target };
  fs.writeFileSync(ours, output(compile));
  try {
    const times = engines.map((engine) => {
      const round = () => [ours, ...theirs].map((module) => seconds([...ENGINES[engine](bin), module], source));
      const rounds = Array.from({ length: runs }, round);
      const peer = Math.min(...rounds.flatMap((times) => times.slice(1)));
      return { ...subject, measure: engine, ours: Math.min(...rounds.map(([time]) => time)), peer };
    });
    const peer = Math.min(...theirs.map((module) => fs.statSync(module).size));
    return [...times, { ...subject, measure: "size", ours: output([...compile, "-Os", "--strip"]).length, peer }];
  } finally {
    fs.rmSync(ours);
  }
}

/** moonc's module, and wasm-opt's rewrite of it, built once for each text. @param {string} source @param {string} target */
function peerModules(source, target) {
  const hash = createHash("sha256").update(fs.readFileSync(source)).digest("hex");
  const [plain, tuned] = ["wasm", "opt.wasm"].map((suffix) => path.join(home, `built/${hash}-${target}.${suffix}`));
  if (!fs.existsSync(tuned)) {
    fs.mkdirSync(path.dirname(plain), { recursive: true });
    output([...node, path.join(root, "bench/moonc.mjs"), source, plain, target === "wasm1" ? "wasm" : target]);
    const features = FEATURES.map((feature) => `--enable-${feature}`);
    output([...node, installed("binaryen/bin/wasm-opt"), "-O3", ...features, plain, "-o", tuned]);
  }
  return [plain, tuned];
}

/** How long the command takes. It must print the source's answer. @param {string[]} command @param {string} source */
function seconds([command, ...args], source) {
  const [input, answer] = [".in", ".ans"].map((extension) => source.replace(/\.mbt$/, extension));
  const options = { input: fs.existsSync(input) ? fs.readFileSync(input) : "", timeout: PATIENCE_SECONDS * 1000 };
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { ...options, maxBuffer: Infinity });
  const elapsed = (performance.now() - started) / 1000;
  if (status === 0 && `${stdout}`.trim() === fs.readFileSync(answer, "utf8").trim()) return elapsed;
  const reason = error?.message ?? (status === 0 ? "the answer is wrong" : stderr);
  throw new Error(`${source}: ${[command, ...args].join(" ")}: ${reason}`);
}

/** @param {string[]} command */
const output = ([command, ...args]) => execFileSync(command, args, { maxBuffer: Infinity, stdio: "pipe" });
