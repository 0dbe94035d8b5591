// Turns results into ratios, and those into a Markdown table.

/** @typedef {import("./measure.mjs").Result} Result */

/** Above 1, ours is faster or smaller. @param {Result} result */
export const ratio = ({ ours, peer }) => peer / ours;

/** @param {Result[]} results */
export const meanRatio = (results) =>
  Math.exp(results.reduce((sum, result) => sum + Math.log(ratio(result)), 0) / results.length);

/** @param {Result[]} results @param {(result: Result) => string} key @returns {[string, Result[]][]} */
export const grouped = (results, key) =>
  [...new Set(results.map(key))].map((name) => [name, results.filter((result) => key(result) === name)]);

/** @param {string[]} cells */
const row = (cells) => `| ${cells.join(" | ")} |`;

/** @param {Result[]} results One program's. */
export function heading(results) {
  const titles = ["program", ...results.map(({ target, measure }) => `${target}, ${measure}`)];
  return `${row(titles)}\n${row(titles.map(() => "---"))}`;
}

/** Each cell is the peer's figure over ours. @param {Result[]} results One program's. */
export function line(results) {
  const cell = (/** @type {Result} */ result) => {
    const [digits, unit] = result.measure === "size" ? [0, "B"] : [2, "s"];
    return `${result.peer.toFixed(digits)} / ${result.ours.toFixed(digits)} ${unit} = ${ratio(result).toFixed(2)}`;
  };
  return row([results[0].program, ...results.map(cell)]);
}

/** @param {Result[]} results Every program's. */
export function summary(results) {
  const columns = grouped(results, ({ target, measure }) => `${target} ${measure}`).map(([, column]) => column);
  const means = columns.map((column) => `**${meanRatio(column).toFixed(2)}**`);
  const worst = columns.map((column) => Math.min(...column.map(ratio)).toFixed(2));
  return `${row(["**geometric mean**", ...means])}\n${row(["worst", ...worst])}`;
}
