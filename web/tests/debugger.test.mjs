// With `-g`, Chromium's debugger gets the source and can step through it. These tests do what DevTools
// does, over the same protocol: read the source map, set a breakpoint through it, and step.
import assert from "node:assert/strict";
import fs from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TARGETS, compile, folder, launch, serve } from "./support.mjs";

const SOURCE = `fn double(n: Int) -> Int {
  print_int(n);
  n * 2
}
fn main {
  let a = read_int();
  let b = double(a);
  print_int(b);
  print_endline()
}
`;

const address = await serve();
const browser = await launch();

/** The source map inside a compiled file. @param {string} program */
function sourceMapOf(program) {
  const [, base64] = fs.readFileSync(program, "latin1").split("base64,");
  return JSON.parse(Buffer.from(base64, "base64").toString());
}

for (const target of TARGETS) {
  test(`the source map of ${target} names its file with a URL`, () => {
    const file = "c# 100%? 测试.mbt";
    const [url] = sourceMapOf(compile(SOURCE, target, ["-g"], file)).sources;
    assert.equal(fileURLToPath(new URL(url, pathToFileURL(`${folder}/`))), path.join(folder, file));
  });

  test(`the source map of ${target} counts columns in UTF-16 units`, () => {
    const mappings = (/** @type {string} */ comment) =>
      sourceMapOf(compile(`#| ${comment} |# (display (quotient 1 0))`, target, ["-g", "-O0"], "a.scm")).mappings;
    assert.notEqual(mappings("😀"), mappings("a"));
    assert.equal(mappings("😀"), mappings("ab"));
  });

  test(`the debugger steps through the source of ${target}`, async () => {
    const page = await browser.newPage();
    await page.goto(`${address}blank.html`);
    const session = await page.context().newCDPSession(page);
    /** @returns {Promise<import("node:inspector").Debugger.Location>} */
    const pause = () =>
      new Promise((resolve) => session.once("Debugger.paused", ({ callFrames }) => resolve(callFrames[0].location)));
    /** @type {Promise<{ scriptId: string, sourceMapURL?: string }>} */
    const parsed = new Promise((resolve) =>
      session.on("Debugger.scriptParsed", (it) => it.sourceMapURL && resolve(it)),
    );
    await session.send("Debugger.enable");
    await session.send("Debugger.setInstrumentationBreakpoint", {
      instrumentation: "beforeScriptWithSourceMapExecution",
    });

    const started = pause();
    const program = path.basename(compile(SOURCE, target, ["-g", "-O0"]));
    const ran = page.evaluate(`import("./mbt.mjs").then(({ run }) => run("${program}", { input: "21" }))`);
    const { scriptId, sourceMapURL = "" } = await parsed;
    await started;
    const payload = JSON.parse(Buffer.from(sourceMapURL.split("base64,")[1], "base64").toString());
    assert.deepEqual([payload.sources, payload.sourcesContent], [["program.mbt"], [SOURCE]]);

    const map = new SourceMap(payload);
    /** @param {import("node:inspector").Debugger.Location} place */
    const lineOf = (place) =>
      place.scriptId === scriptId && Object(map.findEntry(place.lineNumber, place.columnNumber ?? 0)).originalLine + 1;
    const start = { scriptId, lineNumber: 0, columnNumber: 0 };
    const { locations } = await session.send("Debugger.getPossibleBreakpoints", { start });
    const location = locations.find((place) => lineOf(place) === 7);
    assert.ok(location);
    await session.send("Debugger.setBreakpoint", { location });

    /** Repeats a command until the source's line changes. @param {"resume" | "stepInto" | "stepOver"} command */
    const move = async (command, /** @type {number} */ from) => {
      for (;;) {
        const [place] = await Promise.all([pause(), session.send(`Debugger.${command}`)]);
        if (lineOf(place) !== from) return lineOf(place);
      }
    };
    const lines = [await move("resume", 0)];
    for (const command of /** @type {const} */ (["stepInto", "stepOver", "stepOver"])) {
      lines.push(await move(command, lines.at(-1)));
    }
    while (lines.at(-1) < 9) lines.push(await move("stepOver", lines.at(-1)));
    // Coming back from the call may stop on its line once more.
    assert.match(lines.join(" "), /^7 2 3 (7 )?8 9$/);
    await session.send("Debugger.disable");
    await ran;
  });
}
