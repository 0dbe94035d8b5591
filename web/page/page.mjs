// The page of `--emit html`. Whatever comes from the program or its source goes in as text, never as markup.

/**
 * @typedef {import("../mbt.mjs").Position} Position
 * @typedef {import("../mbt.mjs").Frame} Frame
 * @typedef {{ message: string, position?: Position, frames?: Frame[] }} Failure
 */

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} tag @param {object} properties @param {...(Node | string)} children */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @type {{ source: string, build: string, program: string, isScript: boolean, readsInput: boolean,
 *   host: string, worker: string }}
 */
const data = JSON.parse(byId("data").textContent ?? "");
const input = /** @type {HTMLTextAreaElement} */ (byId("input"));

// The source

const LINES_PER_GROUP = 200;
const MAX_COLOURED_LENGTH = 1000;
const TOKEN = new RegExp(
  [
    /(?<comment>\/\/.*|^\s*;.*)/,
    /(?<string>"(?:[^"\\]|\\.)*")/,
    /(?<keyword>\b(?:fn|let|mut|if|else|while|match|return|struct|enum|true|false|define|lambda|cond)\b)/,
    /(?<type>\b[A-Z]\w*)/,
    /(?<number>\b\d[\w.]*)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

const lines = data.source.replace(/\n$/, "").split("\n");

/** @param {string} text */
function coloured(text) {
  if (text.length > MAX_COLOURED_LENGTH) return [text];
  const pieces = [];
  let done = 0;
  for (const { 0: token, index, groups: kinds = {} } of text.matchAll(TOKEN)) {
    const className = Object.keys(kinds).find((kind) => kinds[kind]);
    pieces.push(text.slice(done, index), element("span", { className }, token));
    done = index + token.length;
  }
  return [...pieces, text.slice(done)];
}

/** One line, with the token at a column marked if it failed there. @param {number} number @param {number} [column] */
function sourceLine(number, column) {
  const text = lines[number - 1];
  const line = element("div", { id: `L${number}`, className: column ? "line failed" : "line" });
  line.dataset.number = String(number);
  const before = column ? [...text].slice(0, column - 1).join("") : text;
  const [token] = /^(\w+|.?)/u.exec(text.slice(before.length)) ?? [""];
  const mark = column ? [element("mark", {}, token)] : [];
  for (const piece of [...coloured(before), ...mark, ...coloured(text.slice(before.length + token.length))]) {
    if (piece) line.append(piece);
  }
  return line;
}

/** Lines come in groups. In a long file a group is plain text until it is needed, and is laid out only in view. */
const groups = Array.from({ length: Math.ceil(lines.length / LINES_PER_GROUP) }, (_, index) => {
  const own = lines.slice(index * LINES_PER_GROUP, (index + 1) * LINES_PER_GROUP);
  return element("div", { className: "plain" }, `${own.join("\n")}\n`);
});

/** The element of a line, whose whole group is made if need be. @param {number} number */
function lineElement(number) {
  const index = Math.floor((number - 1) / LINES_PER_GROUP);
  const before = index * LINES_PER_GROUP;
  if (groups[index].classList.replace("plain", "numbered")) {
    const length = Math.min(LINES_PER_GROUP, lines.length - before);
    groups[index].replaceChildren(...Array.from({ length }, (_, offset) => sourceLine(before + offset + 1)));
  }
  return byId(`L${number}`);
}

function showSource() {
  const source = byId("source");
  source.style.setProperty("--digits", String(String(lines.length).length));
  source.classList.toggle("long", groups.length > 10);
  groups.forEach((group, index) => {
    const make = () => lineElement(index * LINES_PER_GROUP + 1);
    source.append(group);
    if (groups.length <= 10 || index === 0) make();
    else new IntersectionObserver((seen) => seen.some((it) => it.isIntersecting) && make()).observe(group);
  });
}

/** @param {Position} [position] */
function markSource(position) {
  const marked = /** @type {HTMLElement | null} */ (document.querySelector(".failed"));
  marked?.replaceWith(sourceLine(Number(marked.dataset.number)));
  if (!position || position.line > lines.length) return;
  const line = sourceLine(position.line, position.column);
  lineElement(position.line).replaceWith(line);
  // Only the source scrolls: on a phone, the page should stay at the error's message.
  const [view, target] = [byId("source"), line].map((box) => box.getBoundingClientRect());
  byId("source").scrollTop += target.top - view.top - view.height / 2;
}

/** @param {Position} position @param {string} text */
function sourceLink({ line }, text) {
  const onclick = (/** @type {Event} */ event) => {
    event.preventDefault();
    const target = Object.assign(lineElement(line), { tabIndex: -1 });
    target.scrollIntoView({ block: "center" });
    target.focus({ preventScroll: true });
  };
  return element("a", { href: `#L${line}`, onclick }, text);
}

// The output

/** How many characters of the end of the output are shown. Less while it grows, as each change is laid out anew. */
const SHOWN = { running: 20_000, afterwards: 300_000 };

const output = {
  text: "",
  length: 0,
  shown: "",

  add(/** @type {string} */ text) {
    this.text += text;
    this.length += text.length;
    if (this.text.length > 4 * SHOWN.afterwards) this.text = this.text.slice(-SHOWN.afterwards);
  },

  /** A reader who is at the end stays there, even if `rearrange` makes the box smaller. @param {number} limit */
  show(limit, rearrange = () => {}) {
    const box = byId("output");
    const follows = box.scrollTop + box.clientHeight >= box.scrollHeight - 30;
    const clipped = this.length > limit;
    const tail = clipped ? this.text.slice(-limit).replace(/^.{0,1000}\n/, "") : this.text;
    byId("clipped").hidden = !clipped;
    if (tail !== this.shown) box.textContent = this.shown = tail;
    rearrange();
    if (follows) box.scrollTop = box.scrollHeight;
  },

  clear() {
    [this.text, this.length] = ["", 0];
    this.show(0);
  },
};

// Errors

const MAX_CALLS_SHOWN = 12;

/** @type {Record<string, string>} */
const HELP = {
  "stack overflow":
    "Look for endless recursion. A browser’s stack holds only some thousands of calls; mbt-run has far more.",
  "out of memory": "The program asked for more memory than the browser gives.",
};

/** A call that recursion repeats is listed once. @param {Frame[]} frames */
function backtrace(frames) {
  const keys = frames.map((frame) => JSON.stringify(frame));
  const calls = [...new Set(keys)].map((key) => frames.filter((_, index) => keys[index] === key));
  const items = calls.slice(0, MAX_CALLS_SHOWN).map(([frame, again], index) => {
    const link = sourceLink(frame, `line ${frame.line}`);
    return element("li", {}, `${index ? "from" : "in"} ${frame.function}, `, link, again ? " (recursive)" : "");
  });
  return calls.length > MAX_CALLS_SHOWN ? [...items, element("li", {}, "…")] : items;
}

/** @param {Failure} [failure] */
function showFailure(failure) {
  const { message = "", position, frames = [] } = failure ?? {};
  const place = position ? ["at ", sourceLink(position, `${position.file}:${position.line}:${position.column}`)] : [];
  byId("error").hidden = !failure;
  byId("message").textContent = message;
  byId("position").replaceChildren(...place);
  byId("help").textContent = Object.hasOwn(HELP, message) ? HELP[message] : "";
  byId("backtrace").replaceChildren(...(frames.length > 1 ? backtrace(frames) : []));
  markSource(position);
}

// Running

const program = Uint8Array.from(atob(data.program), (character) => character.charCodeAt(0));
const workerAddress = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));

/** @type {{ worker: Worker, started: number, timer: ReturnType<typeof setInterval> } | undefined} */
let running;

/** @param {"Running" | "Finished" | "Failed" | "Stopped"} status */
function showStatus(status) {
  document.body.dataset.state = status.toLowerCase();
  byId("status").textContent = status;
  byId("stop").setAttribute("aria-disabled", String(status !== "Running"));
}

/** @param {number} milliseconds */
function showTime(milliseconds) {
  const short = `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  byId("time").textContent = `· ${milliseconds < 1000 ? short : `${(milliseconds / 1000).toFixed(2)} s`}`;
}

/** @param {"Finished" | "Failed" | "Stopped"} status @param {Failure} [failure] @param {number} [milliseconds] */
function end(status, failure, milliseconds) {
  if (!running) return;
  running.worker.onmessage = null;
  running.worker.terminate();
  clearInterval(running.timer);
  showTime(milliseconds ?? performance.now() - running.started);
  running = undefined;
  output.show(SHOWN.afterwards, () => (showFailure(failure), showStatus(status)));
}

const stop = () => end("Stopped");

function start() {
  output.clear();
  stop();
  showFailure();
  showStatus("Running");
  byId("time").textContent = "";
  const worker = new Worker(workerAddress);
  const started = performance.now();
  const timer = setInterval(() => (output.show(SHOWN.running), showTime(performance.now() - started)), 80);
  running = { worker, started, timer };
  worker.onerror = ({ message }) => end("Failed", { message: message ?? "the browser would not start a worker" });
  worker.onmessage = ({ data: { text, error, milliseconds } }) =>
    text ? output.add(text) : end(error ? "Failed" : "Finished", error, milliseconds);
  // A line of input ends in a line break, as it would from a file or a terminal.
  const text = input.value.replace(/(?<=[^\n])$/, "\n");
  worker.postMessage({ host: data.host, program, isScript: data.isScript, input: text });
}

byId("build").textContent = data.build;
byId("run").onclick = start;
byId("stop").onclick = stop;
document.onkeydown = (event) => {
  if (event.key === "Escape") stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    start();
  }
};
if (/Mac|iP/.test(navigator.platform)) document.querySelector("#run kbd")?.replaceChildren("⌘ ↵");

showSource();
if (data.readsInput) {
  input.focus();
} else {
  Object.assign(input, { rows: 1, placeholder: "This program reads no input" });
  start();
}
