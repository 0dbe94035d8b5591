// Draws the speed ratios as an SVG: a panel for each target, a row for each program, a bar for each engine.
import { grouped, meanRatio, ratio } from "./report.mjs";

/** @typedef {import("./measure.mjs").Result} Result */

const [WIDTH, NAMES, GAP, TOP, BAR, ROW] = [880, 150, 50, 92, 10, 28];

/** The chart paints its own background, so it stays legible even where the page's theme is not the system's. */
const STYLE = `
  svg { font: 13px system-ui, sans-serif; fill: #1f2328 }
  .paper { fill: #ffffff } .rule { stroke: #d1d9e0 } .level { stroke: #1f2328; stroke-dasharray: 3 3 }
  .v8 { fill: #0969da } .wasmtime { fill: #e16f24 }
  .small { font-size: 10.5px; fill: #59636e } .bold { font-weight: 600 } .end { text-anchor: end } .middle { text-anchor: middle }
  @media (prefers-color-scheme: dark) {
    svg { fill: #f0f6fc }
    .paper { fill: #0d1117 } .rule { stroke: #3d444d } .level { stroke: #f0f6fc }
    .v8 { fill: #4493f8 } .wasmtime { fill: #f0883e } .small { fill: #9198a1 }
  }`;

const TITLE = "Speed relative to the official MoonBit compiler (longer is faster, 1× is level)";

/** @param {Result[]} results */
export function chart(results) {
  const times = results.filter(({ measure }) => measure !== "size");
  const means = grouped(times, ({ target, measure }) => `${target} ${measure}`).map(([, column]) => ({
    ...column[0],
    program: "geometric mean",
    ours: 1,
    peer: meanRatio(column),
  }));
  const rows = grouped([...means, ...times], ({ program }) => program);
  const panels = grouped([...means, ...times], ({ target }) => target);
  const engines = grouped(times, ({ measure }) => measure).map(([engine]) => engine);
  const [panelWidth, bottom] = [(WIDTH - NAMES) / panels.length - GAP, TOP + rows.length * ROW];
  // One outlier must not flatten the rest: its bar stops at the edge, and its label tells.
  const largest = Math.ceil(Math.min(Math.max(...times.map(ratio)), 2 * Math.max(...means.map(ratio))));
  const length = (/** @type {number} */ value) => (Math.min(value, largest) / largest) * panelWidth;

  const shapes = [box(0, 0, WIDTH, bottom + 28, "paper"), text(16, 26, TITLE, "bold")];
  engines.forEach((engine, at) => {
    shapes.push(box(16 + at * 60, 39, BAR, BAR, engine), text(30 + at * 60, 48, engine === "v8" ? "V8" : engine, ""));
  });
  rows.forEach(([name], at) => shapes.push(text(NAMES - 10, TOP + at * ROW + 15, name, at ? "end" : "end bold")));
  panels.forEach(([target, bars], at) => {
    const left = NAMES + at * (panelWidth + GAP);
    shapes.push(text(left, TOP - 14, target, "bold"));
    for (let tick = 0; tick <= largest; tick += Math.ceil(largest / 10)) {
      const x = left + length(tick);
      shapes.push(upright(x, bottom, "rule"), text(x, bottom + 14, `${tick}×`, "small middle"));
    }
    for (const bar of bars) {
      const row = rows.findIndex(([name]) => name === bar.program);
      const [y, width] = [TOP + row * ROW + engines.indexOf(bar.measure) * (BAR + 1), length(ratio(bar))];
      const label = text(left + width + 4, y + BAR - 1, ratio(bar).toFixed(1), row ? "small" : "small bold");
      shapes.push(box(left, y, width, BAR, bar.measure), label);
    }
    shapes.push(upright(left + length(1), bottom, "level"));
  });
  const opening = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" role="img">`;
  return [opening, `<title>${TITLE}</title>`, `<style>${STYLE}\n</style>`, ...shapes, "</svg>\n"].join("\n");
}

/** @param {number} x @param {number} y @param {number} width @param {number} height @param {string} style */
const box = (x, y, width, height, style) =>
  `<rect class="${style}" x="${x}" y="${y}" width="${width.toFixed(1)}" height="${height}" rx="2"/>`;

/** @param {number} x @param {number} bottom @param {string} style */
const upright = (x, bottom, style) => `<path class="${style}" d="M${x.toFixed(1)} ${TOP - 6}V${bottom}"/>`;

/** @param {number} x @param {number} y @param {string} words @param {string} style */
const text = (x, y, words, style) =>
  `<text class="${style}" x="${x.toFixed(1)}" y="${y}">${words.replace(/&/g, "&amp;").replace(/</g, "&lt;")}</text>`;
