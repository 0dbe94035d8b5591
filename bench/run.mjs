#!/usr/bin/env node
// Times mbt2wasm's output against the official MoonBit compiler's, on V8 and on wasmtime, and prints a table.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { chart } from "./chart.mjs";
import { ENGINES, measure } from "./measure.mjs";
import { install, root } from "./peer.mjs";
import { heading, line, summary } from "./report.mjs";

const TARGETS = ["wasm-gc", "wasm1"];
const USAGE = `usage: bench/run.mjs [FOLDER|FILE.mbt]... [OPTION]...

Each program needs its .ans beside it, and may have an .in. The default is bench/programs.
Each cell is the peer's figure over ours, so above 1 we are faster or smaller.

  --runs N          keep the best of N interleaved runs (default 5)
  --target TARGET   ${TARGETS.join(" or ")} (default both)
  --engine ENGINE   ${Object.keys(ENGINES).join(" or ")} (default both)
  --bin FOLDER      take mbt2wasm and mbt-run from here, instead of building them
  --chart FILE.svg  also draw the speed ratios`;

function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      runs: { type: "string", default: "5" },
      target: { type: "string", multiple: true, default: TARGETS },
      engine: { type: "string", multiple: true, default: Object.keys(ENGINES) },
      bin: { type: "string" },
      chart: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return console.log(USAGE);
  const unknown = values.target.find((name) => !TARGETS.includes(name)) ?? values.engine.find((name) => !ENGINES[name]);
  if (unknown) throw new Error(`there is no target or engine \`${unknown}\`; try --help`);
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error(`--runs takes a positive number, not \`${values.runs}\``);
  const sources = (positionals.length ? positionals : [path.join(root, "bench/programs")]).flatMap(programsAt);
  if (sources.length === 0) throw new Error("there are no .mbt files there");

  install();
  const settings = { bin: values.bin ?? buildRelease(), runs: Number(values.runs), engines: values.engine };
  const results = sources.flatMap((source, at) => {
    const own = values.target.flatMap((target) => measure(source, target, settings));
    if (at === 0) console.log(heading(own));
    console.log(line(own));
    return own;
  });
  console.log(summary(results));
  if (values.chart) fs.writeFileSync(values.chart, chart(results));
}

/** @param {string} place A file or a folder. */
function programsAt(place) {
  if (!fs.statSync(place).isDirectory()) return [place];
  const names = fs.readdirSync(place).filter((name) => name.endsWith(".mbt"));
  return names.sort().map((name) => path.join(place, name));
}

function buildRelease() {
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: root, stdio: "inherit" });
  return path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "release");
}

try {
  main();
} catch (error) {
  console.error(`error: ${Object(error).message}`);
  process.exitCode = 1;
}
