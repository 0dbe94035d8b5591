// The page of `--emit html`, in Chromium.
import assert from "node:assert/strict";
import path from "node:path";
import { afterEach, test } from "node:test";
import { pathToFileURL } from "node:url";
import { FAILURES, TARGETS, compile, launch, serve } from "./support.mjs";

const address = await serve();
const page = await (await launch()).newPage();

/** @type {string[]} Uncaught errors, and requests for anything but the page. */
const surprises = [];
page.on("pageerror", (error) => surprises.push(String(error)));
page.on("request", (request) => /^(blob|data):|\.html$/.test(request.url()) || surprises.push(request.url()));
afterEach(() => assert.deepEqual(surprises.splice(0), []));

const WAYS = {
  "a file": (/** @type {string} */ file) => pathToFileURL(file).href,
  "a server": (/** @type {string} */ file) => address + path.basename(file),
};

/** @param {string} source */
const open = (source, { target = "wasm-gc", way = WAYS["a file"], file = "program.mbt" } = {}) =>
  page.goto(way(compile(source, target, ["--emit", "html"], file)));
const press = (/** @type {string} */ name) => page.getByRole("button", { name }).click();
const status = (/** @type {string} */ text) => page.getByRole("status").getByText(text).waitFor();
const output = page.getByRole("region", { name: "Output" });

for (const target of TARGETS) {
  for (const [from, way] of Object.entries(WAYS)) {
    test(`${target} from ${from} runs at once when it reads nothing`, async () => {
      await open("fn main { println(6 * 7) }", { target, way });
      await status("Finished");
      assert.equal(await output.textContent(), "42\n");
      assert.match(await page.locator("#time").innerText(), /\d m?s$/);
    });
  }

  test(`${target} waits for input, marks the failing line, and clears the mark`, async () => {
    await open(FAILURES[1].source, { target });
    await status("Ready");
    await page.getByLabel("Input").fill("0");
    await press("Run");
    await status("Failed");
    assert.match(await page.getByRole("alert").innerText(), /division by zero at program.mbt:2:5[^]*main, line 6/);
    assert.deepEqual([await output.textContent(), await page.locator(".failed").textContent()], ["7", "  1 / n"]);

    await page.getByLabel("Input").fill("1");
    await press("Run");
    await status("Finished");
    assert.deepEqual([await output.textContent(), await page.locator(".failed").count()], ["71", 0]);
    assert.ok(await page.getByRole("alert").isHidden());
  });
}

test("the last output before an error is in view", async () => {
  await open("fn main { let mut i = 200; while true { println(1000 / i); i = i - 1; } }");
  await status("Failed");
  const box = await output.evaluate((it) => [it.clientHeight, it.scrollHeight - it.scrollTop - it.clientHeight]);
  assert.ok(box[0] > 200 && box[1] < 2, String(box));
});

test("output shows while the program is still running", async () => {
  await open("fn main { println(1); print_int(2); while true {} }");
  await output.getByText(/^1\s2$/).waitFor();
  await status("Running");
  await press("Stop");
  await status("Stopped");
});

test("endless output keeps only its end, and can be stopped", async () => {
  await open("fn main { let mut i = 0; while true { println(i); i = i + 1; } }");
  await output.getByText(/\d{7}/).waitFor();
  await press("Stop");
  await status("Stopped");
  assert.ok(await page.getByText("Earlier output is not shown").isVisible());
  const numbers = String(await output.textContent())
    .split("\n")
    .slice(0, -1)
    .map(Number);
  assert.ok(numbers.length > 1000 && numbers.length < 100_000);
  assert.ok(numbers.every((number, index) => number === numbers[0] + index));
});

test("the keyboard does everything", async () => {
  await open("fn main { let n = read_int(); println(n); while n == 5 {} }");
  await page.keyboard.type("5");
  await page.keyboard.press("Control+Enter");
  await output.getByText("5").waitFor();
  await page.keyboard.press("Escape");
  await status("Stopped");
  for (const key of ["6", "Shift+Tab", "Shift+Tab", "Enter"]) await page.keyboard.press(key);
  await status("Finished");
  assert.equal(await output.textContent(), "56\n");
});

test("file names, source and output stay text", async () => {
  const markup = "<img src=x onerror=alert(1)> &amp; {{data}} <!--";
  const comment = `// </script><script>throw 1</script> ${markup} \u2028 $& 中`;
  const source = `${comment}\nfn main { let mut c = read_char(); while c >= 0 { print_char(c); c = read_char(); } println(1 / (c + 1)) }`;
  for (const target of ["wasm-gc", "js"]) {
    await open(source, { target, file: `${markup}.mbt` });
    await page.getByLabel("Input").fill(comment);
    await press("Run");
    await status("Failed");
    assert.equal(await page.title(), `${markup}.mbt`);
    assert.equal(await page.locator("#L1").textContent(), comment);
    assert.equal(await output.textContent(), `${comment}\n`);
    assert.ok((await page.getByRole("alert").innerText()).includes(`${markup}.mbt:2:`));
    assert.equal(await page.locator("img").count(), 0);
  }
});

test("the failing line of a long file is scrolled into view", async () => {
  await open(`${"// filler\n".repeat(30_000)}fn main { println([1][2]) }\n${"// filler\n".repeat(500)}`);
  await status("Failed");
  const [line, view] = [await page.locator(".failed").boundingBox(), await page.locator("#source").boundingBox()];
  assert.ok(line && view && line.y > view.y && line.y < view.y + view.height);
});

test("it follows the colour scheme, and fits a phone", async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  await open(`// ${"wide ".repeat(99)}\nfn main { let mut i = 0; while i < 99 { print_int(i); i = i + 1; } }`, {
    file: `${"long".repeat(20)}.mbt`,
  });
  await status("Finished");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  const red = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)));
  assert.ok((await red()) > 200);
  await page.emulateMedia({ colorScheme: "dark" });
  assert.ok((await red()) < 50);
});
