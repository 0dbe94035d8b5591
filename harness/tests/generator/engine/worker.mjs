// Runs one program after another in one process, since starting Node costs far more than a program does.
// Each line of input is a request in JSON, and gets one line of JSON in reply.
import fs from "node:fs";
import readline from "node:readline";
import { ProgramError, run } from "../../../../web/mbt.mjs";

/** MoonBit source goes through the official compiler first. @param {string} file */
async function load(file) {
  if (!file.endsWith(".mbt")) return file;
  (await import("../../../../bench/peer.mjs")).install();
  return (await import("../../../../bench/moonc.mjs")).compile(fs.readFileSync(file, "utf8"), "wasm-gc");
}

for await (const line of readline.createInterface(process.stdin)) {
  const { file, input } = JSON.parse(line);
  /** @type {{ output: number[], failure?: string, error?: string }} */
  const reply = { output: [] };
  try {
    await run(await load(file), { input, write: (bytes) => bytes.forEach((byte) => reply.output.push(byte)) });
  } catch (error) {
    reply[error instanceof ProgramError ? "failure" : "error"] = Object(error).message;
  }
  console.log(JSON.stringify(reply));
}
