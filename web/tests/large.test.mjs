// Large JavaScript in a browser's worker, whose parser and frames have the least stack of any host.
import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { compile, launch } from "./support.mjs";

const page = await (await launch()).newPage();
page.setDefaultTimeout(0);

/** @param {number} count @param {(index: number) => string} piece */
const many = (count, piece, separator = "\n") =>
  Array.from({ length: count }, (_, index) => piece(index)).join(separator);

/** The body of `main`, in which `x` is 1, and what it prints. */
const PROGRAMS = {
  "100,000 terms": [`print_int(${many(100_000, () => "x", "+")})`, "100000"],
  "100,000 elements": [`print_int([${many(100_000, (i) => `x + ${i}`, ",")}][x * 99999])`, "100000"],
  "70,000 variables": [`${many(70_000, (i) => `let x = x * x + ${i % 2} - x;`)} print_int(x)`, "1"],
  "2,000 brackets": [`print_int(${"(x +".repeat(2000)} 1 ${")".repeat(2000)})`, "2001"],
  "1,000 levels of else": [
    `${many(1000, (i) => `if x * ${i} == 998 { print_int(${i}) } else {`)} ${"}".repeat(1000)}`,
    "998",
  ],
  "5,000 links of else if": [`${many(5000, (i) => `if x * ${i} == 4000 { print_int(${i}) }`, " else ")}`, "4000"],
  "1,000 levels of loops": [
    `${many(1000, (i) => `let mut i${i} = 0; while i${i} < x { i${i} = i${i} + 1;`)} ${"print_int(x) }".repeat(1000)}`,
    "1".repeat(1000),
  ],
};

for (const [name, [body, output]] of Object.entries(PROGRAMS)) {
  test(name, async () => {
    const source = `fn main { let x = read_int();\n${body} }`;
    await page.goto(pathToFileURL(compile(source, "js", ["-O0", "--emit", "html"])).href);
    await page.locator("#input").fill("1");
    await page.keyboard.press("Control+Enter");
    await page.locator("[data-state=finished], [data-state=failed]").waitFor();
    assert.deepEqual(
      [await page.locator("#message").textContent(), await page.locator("#output").textContent()],
      ["", output],
    );
  });
}
