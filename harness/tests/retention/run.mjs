// Runs the compiled program of the first argument on V8, with the second as its input.
import fs from "node:fs";
import { run } from "../../../web/mbt.mjs";

const [file, input] = process.argv.slice(2);
await run(file, { input, write: (bytes) => fs.writeSync(1, bytes) });
