// What data.rs writes.
/* exported program, fileOrder, clausesByFile, linesOf, isSearch, numbered */

/**
 * @typedef {[line: number, column: number, endLine: number, endColumn: number]} Extent
 * @typedef {{label: string, hit: number, total: number}} Figure
 * @typedef {{covered: number, total: number}} Tally
 * @typedef {{path: string, text: string, branches: Tally, mutants: Tally}} SourceFile
 * @typedef {{range: Extent, message: string, reason: ?string}} Gap
 * @typedef {{id: number, file: number, range: Extent, predicate: string, number: number, head: string,
 *            runs: ?number, reasons: string[], gaps: Gap[]}} Clause
 * @typedef {{id: number, group: string, name: string, goal: ?string, place: ?[path: string, line: number],
 *            status: string, result: string, trace: number[], cut: boolean, enters: number[]}} Test
 * @typedef {{id: number, topic: "finding" | "note" | "mutant", kind: string, clause: number, range: Extent,
 *            message: string, details: [string, string][], fingerprint: ?string,
 *            chain: [call: string, place: ?[file: number, line: number]][]}} Remark
 * @typedef {{name: string, oldVersion: ?string, command: string, summary: string, figures: Figure[],
 *            files: SourceFile[], leftOut: {file: string, reason: string}[], clauses: Clause[],
 *            sets: number[][], tests: Test[], remarks: Remark[]}} Program
 */

/** @type {Program} */
const program = JSON.parse(document.getElementById("data")?.textContent ?? "");

// An address names each of these by its position, from 1.
for (const items of [program.clauses, program.tests, program.remarks]) {
  items.forEach((item, index) => (item.id = index + 1));
}

/** @template Item @param {Item[]} items @param {string | undefined} id @returns {Item | undefined} */
function numbered(items, id) {
  return items[Number(id) - 1];
}

/** `check` and `diff` keep no tests, and count the goals of their search. */
const isSearch = ["check", "diff"].includes(program.command);

/** By their paths. @param {number} one @param {number} other */
function fileOrder(one, other) {
  return one === other ? 0 : program.files[one].path < program.files[other].path ? -1 : 1;
}

/** The files that have clauses, each with them in the order of its text. */
const clausesByFile = grouped(
  [...program.clauses].sort((one, other) => fileOrder(one.file, other.file) || one.range[0] - other.range[0]),
  (clause) => clause.file,
);

/** @type {string[][]} */
const splitTexts = [];

/** @param {number} file */
function linesOf(file) {
  return (splitTexts[file] ??= program.files[file].text.split(/\r?\n/));
}
