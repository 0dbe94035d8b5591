// Installs the peer from npm: the official MoonBit compiler, Binaryen's optimiser, and a Node that has Wasm GC.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const NODE = `node-${process.platform}-${process.arch}`;
const PACKAGES = { "@moonbit/moonpad-monaco": "0.1.202602255", binaryen: "132", [NODE]: "24" };

export const root = fileURLToPath(new URL("..", import.meta.url));
export const home = process.env.MBT_PEERS ?? path.join(root, "target/peer");

/** @param {string} file */
export const installed = (file) => path.join(home, "node_modules", file);

/** The command that starts the installed Node. The MoonBit compiler recurses deeply. */
export const node = [installed(`${NODE}/bin/node`), "--stack-size=7000"];

export function install() {
  if (Object.keys(PACKAGES).every((name) => fs.existsSync(installed(name)))) return;
  fs.mkdirSync(home, { recursive: true });
  const packages = Object.entries(PACKAGES).map(([name, version]) => `${name}@${version}`);
  console.error(`installing ${packages.join(", ")} in ${home}`);
  execFileSync("npm", ["install", "--prefix", home, "--silent", "--ignore-scripts", ...packages], { stdio: "inherit" });
}
