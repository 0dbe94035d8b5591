// Runs the host module in `jsc`, JavaScriptCore's shell: jsc -m jsc.mjs -- PROGRAM INPUT
// The arguments are percent-encoded, since the shell reads them as Latin-1.
// The shell is Safari's engine without the web around it, so this adds the little that the host uses, for ASCII.
const shell = Object(globalThis);
const ascii = (/** @type {Uint8Array} */ bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

shell.TextEncoder = class {
  encode = (/** @type {string} */ text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
};
shell.TextDecoder = class {
  decode = ascii;
};
shell.URL = class {
  constructor(/** @type {string} */ path) {
    this.href = this.pathname = path;
  }
};

const { ProgramError, run } = await import("../mbt.mjs");
const [program, input] = shell.arguments.map(decodeURIComponent);
const source = program.endsWith(".mjs") ? program : shell.readFile(program, "binary");
let output = "";
const error = await run(source, { input, print: (text) => (output += text) }).catch((error) => error);
if (error && !(error instanceof ProgramError)) throw error;
shell.print(JSON.stringify({ output, message: error?.message, position: error?.position, frames: error?.frames }));
