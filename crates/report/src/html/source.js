// One file's text with its coverage, and the details of a clause.
/* exported Source, lineLink, clauseDetails */

/** @typedef {{marks: Mark[], clauses: Clause[], notes: HTMLElement[]}} Line */

/** The browser lays out a block of source lines only when it comes into view. */
const BLOCK = 200;

/** @param {number} file @param {number} line @param {Partial<Address>} [rest] @param {string} [label] */
function lineLink(file, line, rest = {}, label) {
  const { path } = program.files[file];
  return link("link", { view: "source", file: path, line: String(line), ...rest }, label ?? `${path}:${line}`);
}

/** @param {Clause} clause @returns {Address} */
function clauseAddress(clause) {
  return { view: "source", file: program.files[clause.file].path, clause: String(clause.id) };
}

/** @param {Line[]} lines @param {Extent} range @param {string} style */
function mark(lines, [first, column, last, endColumn], style) {
  for (let number = first; number <= last; number += 1) {
    const from = number === first ? column - 1 : 0;
    lines[number - 1]?.marks.push({ from, to: number === last ? endColumn - 1 : Infinity, style });
  }
}

/** @param {Clause} clause */
function enteredBy({ runs }) {
  if (runs === null) return "not counted: it is dynamic, or out of reach of the change";
  if (runs === 0) return "not entered";
  return isSearch ? `entered by ${counted(runs, "goal")} of the search` : `entered by ${counted(runs, "test")}`;
}

/** Links to the clauses of one sort before and after the reader's place, in all the files. */
class Stepper {
  /** @param {string} style @param {string} label @param {Clause[]} clauses @param {string} keys */
  constructor(style, label, clauses, keys) {
    this.clauses = clauses;
    this.links = ["Previous", "Next"].map((word, index) => {
      const made = element("a", "control", word);
      made.ariaLabel = `${word} clause ${label}`;
      made.ariaKeyShortcuts = made.dataset.key = keys[index];
      made.title = `${made.ariaLabel} (key ${keys[index]})`;
      return made;
    });
    this.element = element("span", "stepper", element("span", style, `${digits(clauses.length)} ${label}`), ...this.links);
  }

  /** @param {number} file @param {number} line @param {number} id Of the clause there, or 0. */
  leadFrom(file, line, id) {
    const order = (/** @type {Clause} */ it) => fileOrder(it.file, file) || it.range[0] - line || it.id - id;
    const before = this.clauses.filter((clause) => order(clause) < 0).at(-1) ?? this.clauses[this.clauses.length - 1];
    const after = this.clauses.find((clause) => order(clause) > 0) ?? this.clauses[0];
    [before, after].forEach((clause, index) => (this.links[index].href = hashOf(clauseAddress(clause))));
  }
}

/** Those that have a clause to lead to. All files share them, so that they keep the focus from one to the next. */
const steppers = (() => {
  const all = [...clausesByFile.values()].flat();
  return [
    new Stepper("missed", "not entered", all.filter((clause) => clause.runs === 0), "pn"),
    new Stepper("gap", "partly covered", all.filter((clause) => clause.gaps.length > 0), "PN"),
  ].filter((stepper) => stepper.clauses.length > 0);
})();
const fileName = element("h2", "");
const sourceTools = element("div", "", fileName, ...steppers.map((stepper) => stepper.element));

/** @implements {View} */
class Source {
  /** @param {number} file */
  constructor(file) {
    this.file = file;
    /** What stands for each mutant, and for each clause. @type {Map<Remark | Clause, HTMLElement>} */
    this.parts = new Map();
    this.rows = this.lines().map((line, index) => this.row(line, index));
    /** @type {HTMLElement[]} */
    this.blocks = [];
    for (let start = 0; start < this.rows.length; start += BLOCK) {
      const block = element("div", "block", ...this.rows.slice(start, start + BLOCK));
      block.style.setProperty("--lines", String(block.childElementCount));
      this.blocks.push(block);
    }
    this.tools = sourceTools;
    this.content = element(
      "div",
      "",
      legend([["entered", "clause entered"], ["gap", "branch not taken"], ["missed", "clause not entered"]]),
      element("div", "listing", ...this.blocks),
    );
  }

  lines() {
    const texts = linesOf(this.file);
    /** @type {Line[]} */
    const lines = texts.map(() => ({ marks: [], clauses: [], notes: [] }));
    for (const clause of clausesByFile.get(this.file) ?? []) {
      if (clause.runs !== null) mark(lines, clause.range, clause.runs > 0 ? "entered" : "missed");
      lines[clause.range[0] - 1].clauses.push(clause);
      for (const { range, message } of clause.gaps) {
        mark(lines, range, "gap");
        lines[range[0] - 1].notes.push(element("div", "aside", message));
      }
    }
    const remarks = program.remarks.filter((remark) => program.clauses[remark.clause].file === this.file);
    for (const [line, ofLine] of grouped(remarks, (remark) => remark.range[0])) {
      lines[line - 1].notes.push(...this.asides(ofLine));
    }
    return texts.at(-1) ? lines : lines.slice(0, -1);
  }

  /** What stands under a line. It may have many mutants, so those are folded. @param {Remark[]} remarks */
  asides(remarks) {
    const findings = remarks.filter((remark) => remark.topic !== "mutant").map((remark) =>
      element("div", `aside ${remark.topic}`, link("", remarkAddress(remark), `${remark.topic}, ${remark.kind}: ${remark.message}`)),
    );
    const mutants = remarks.filter((remark) => remark.topic === "mutant").map((remark) => {
      const made = element("div", "", remark.message);
      this.parts.set(remark, made);
      return made;
    });
    if (mutants.length === 0) return findings;
    const fold = element("details", "aside mutant", element("summary", "", counted(mutants.length, "surviving mutant")), ...mutants);
    const key = `mutant ${remarks[0].id}`;
    fold.open = memory.unfolded[key] ?? false;
    fold.addEventListener("toggle", () => (memory.unfolded[key] = fold.open));
    return [...findings, fold];
  }

  /** @param {Line} line @param {number} index */
  row(line, index) {
    const counters = line.clauses.filter((clause) => clause.runs !== null).map((clause) => {
      const counter = link(clause.runs ? "runs" : "runs none", clauseAddress(clause), `${digits(clause.runs ?? 0)}×`);
      counter.ariaLabel = `${clause.predicate}, clause ${clause.number}: ${enteredBy(clause)}`;
      this.parts.set(clause, counter);
      return counter;
    });
    const code = painted(linesOf(this.file)[index], line.marks);
    if (counters.length === 1) code.addEventListener("click", () => getSelection()?.isCollapsed && counters[0].click());
    const text = element("div", "text", code, ...line.notes);
    return element("div", "line", element("span", "number", String(index + 1)), element("span", "counters", ...counters), text);
  }

  /**
   * Until a block is laid out, its height is a guess that knows nothing of wrapped lines. With these three laid
   * out, no other is near enough to move the row.
   * @param {number} index @returns {HTMLElement | undefined}
   */
  laidOutRow(index) {
    const block = Math.floor(index / BLOCK);
    for (const near of this.blocks.slice(Math.max(block - 1, 0), block + 2)) near.classList.add("laid-out");
    return this.rows[index];
  }

  /** @param {number} top @returns {Scroll["line"]} */
  lineAt(top) {
    const isReached = (/** @type {Element} */ it) => it.getBoundingClientRect().bottom > top;
    const start = this.blocks.findIndex(isReached) * BLOCK;
    const index = this.rows.findIndex((row, index) => index >= start && isReached(row));
    return index < 0 ? undefined : [index, this.rows[index].getBoundingClientRect().top - top];
  }

  /** @param {Address} address */
  find(address) {
    const chosen = numbered(program.clauses, address.clause);
    const clause = chosen?.file === this.file ? chosen : undefined;
    const line = clause?.range[0] ?? (Number(address.line) || 0);
    fileName.textContent = program.files[this.file].path;
    for (const stepper of steppers) stepper.leadFrom(this.file, line, clause?.id ?? 0);
    const row = line > 0 ? this.laidOutRow(line - 1) : undefined;
    const subject = clause ?? numbered(program.remarks, address.mutant);
    const part = subject && this.parts.get(subject);
    const fold = part?.closest("details");
    if (fold) fold.open = true;
    return part ?? row;
  }
}

/** @param {Clause} clause */
function clauseDetails(clause) {
  const [obstacle, ...reasons] = clause.reasons;
  const gaps = clause.gaps.map(({ message, reason }) => element("li", "", message, reason && element("div", "quiet", `Search: ${reason}.`)));
  const tests = program.tests.filter((test) => test.enters.includes(clause.id - 1));
  return [
    element("h2", "", clause.head),
    element("p", "quiet", `Clause ${clause.number} of ${clause.predicate}, at ${program.files[clause.file].path}:${clause.range[0]}, is ${enteredBy(clause)}.`),
    facts([["why", obstacle ?? null], ["search", reasons[0] ?? null]]),
    gaps.length > 0 && element("h3", "", "Not covered"),
    element("ul", "gaps", ...gaps),
    tests.length > 0 && element("h3", "", "Tests"),
    testList(tests, clauseAddress(clause), `clause ${clause.id}`).list,
  ];
}
