// Builds the page from the data that data.rs writes. Text from the program only ever becomes a text node.
"use strict";

/**
 * @typedef {[line: number, column: number, endLine: number, endColumn: number]} Extent
 * @typedef {{label: string, hit: number, total: number}} Figure
 * @typedef {{range: Extent, message: string}} Gap
 * @typedef {{file: number, range: Extent, predicate: string, number: number, head: string,
 *            runs: ?number, gaps: Gap[]}} Clause
 * @typedef {{group: string, name: string, goal: ?string, place: ?string, status: string, result: string,
 *            trace: number[], cut: boolean, enters: number[]}} Test
 * @typedef {{topic: "finding" | "note" | "mutant", kind: string, clause: number, range: Extent,
 *            message: string, details: [string, string][]}} Remark
 * @typedef {{name: string, command: string, summary: string, figures: Figure[],
 *            files: {path: string, text: string}[], clauses: Clause[], sets: number[][],
 *            tests: Test[], remarks: Remark[]}} Program
 *
 * @typedef {Node | string | null | false} Child
 * @typedef {{text: string, marks: {from: number, to: number, style: string}[], clauses: Clause[],
 *            notes: HTMLElement[]}} Line
 * @typedef {{steps: number[], tests: Test[], ending: Test[], forks: Fork[]}} Fork
 *   Tests whose traces agree up to the end of `steps`. Those in `ending` have no further call.
 */

/** How many items of a list are shown at a time. */
const PAGE = 100;
/** The tree starts with about this many rows open. */
const OPEN_ROWS = 40;
/** The browser lays out a block of source lines only when it comes into view. */
const BLOCK = 200;
/** How many members of a set of clauses are named. */
const MEMBERS = 6;

// Elements

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} style @param {Child[]} children
 */
function element(tag, style, ...children) {
  const made = document.createElement(tag);
  if (style) made.className = style;
  made.append(...children.filter((child) => child !== null && child !== false));
  return made;
}

/** @param {string} style @param {(self: HTMLButtonElement) => void} action @param {Child[]} children */
function button(style, action, ...children) {
  const made = element("button", style, ...children);
  made.addEventListener("click", () => action(made));
  return made;
}

/** @param {number} count */
function digits(count) {
  return count.toLocaleString("en");
}

/** @param {number} count @param {string} noun */
function counted(count, noun) {
  return `${digits(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Fills a list a page at a time.
 * @template Item
 * @param {HTMLElement} list @param {Item[]} items @param {(item: Item) => HTMLElement} render
 */
function paged(list, items, render, start = 0) {
  const rows = items.slice(start, start + PAGE).map(render);
  list.append(...rows);
  if (start > 0) rows[0].querySelector("button")?.focus();
  const left = items.length - start - PAGE;
  if (left > 0) {
    const showMore = () => {
      more.remove();
      paged(list, items, render, start + PAGE);
    };
    const more = element("li", "more", button("link", showMore, `Show more (${digits(left)} left)`));
    list.append(more);
  }
  return list;
}

/**
 * @template Item, Key
 * @param {Item[]} items @param {(item: Item) => Key} keyOf
 */
function grouped(items, keyOf) {
  /** @type {Map<Key, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** @param {[string, Child][]} rows */
function facts(rows) {
  const given = rows.filter(([, value]) => value);
  return element("dl", "", ...given.flatMap(([label, value]) => [element("dt", "", label), element("dd", "", value)]));
}

/** @param {[style: string, label: string][]} keys */
function legend(keys) {
  return element("p", "legend", ...keys.map(([style, label]) => element("span", style, label)));
}

// The trie of traces

/**
 * Follows the tests from the call at `depth` for as long as they agree.
 * @param {Test[]} tests @param {number} depth @returns {Fork}
 */
function forkOf(tests, depth) {
  const { trace } = tests[0];
  let end = depth;
  while (end < trace.length && tests.every((test) => test.trace[end] === trace[end])) end += 1;
  const groups = grouped(tests, (test) => test.trace[end] ?? -1);
  const onward = [...groups].filter(([set]) => set >= 0);
  return {
    steps: trace.slice(depth, end),
    tests,
    ending: groups.get(-1) ?? [],
    forks: onward.map(([, group]) => forkOf(group, end)),
  };
}

/**
 * The forks that start open: the shallowest, while there is room.
 * @param {Fork[]} roots
 */
function openForks(roots) {
  const open = new Set();
  const queue = [...roots];
  let rows = roots.length;
  for (const fork of queue) {
    const added = fork.ending.length + fork.forks.length - 1;
    if (rows + added > OPEN_ROWS && fork !== roots[0]) continue;
    rows += added;
    open.add(fork);
    fork.forks.forEach((next) => queue.push(next));
  }
  return open;
}

// Source lines

/** @param {Line[]} lines @param {Extent} range @param {string} style */
function mark(lines, [first, column, last, endColumn], style) {
  for (let number = first; number <= last; number += 1) {
    const from = number === first ? column - 1 : 0;
    lines[number - 1].marks.push({ from, to: number === last ? endColumn - 1 : Infinity, style });
  }
}

/**
 * Where marks overlap, the last shows.
 * @param {Pick<Line, "text" | "marks">} line
 */
function painted({ text, marks }) {
  const characters = Array.from(text);
  const styles = characters.map(() => "");
  for (const { from, to, style } of marks) styles.fill(style, from, to);
  const code = element("code", "");
  let start = 0;
  styles.forEach((style, index) => {
    if (style === styles[index + 1]) return;
    code.append(element("span", style, characters.slice(start, index + 1).join("")));
    start = index + 1;
  });
  return code;
}

/**
 * What stands under a line. It may have many mutants, so those are folded.
 * @param {Remark[]} remarks
 */
function asides(remarks) {
  const findings = remarks.filter((remark) => remark.topic !== "mutant");
  const mutants = remarks.filter((remark) => remark.topic === "mutant").map(({ message }) => element("div", "", message));
  const folded = element("details", "aside mutant", element("summary", "", counted(mutants.length, "surviving mutant")), ...mutants);
  return [
    ...findings.map(({ topic, kind, message }) => element("div", `aside ${topic}`, `${topic}, ${kind}: ${message}`)),
    ...(mutants.length > 0 ? [folded] : []),
  ];
}

/** The views of one program, and the panel beside them that shows what was chosen. */
class Views {
  /** @param {Program} program */
  constructor(program) {
    this.program = program;
    this.tabs = element("nav", "");
    this.view = element("section", "view");
    this.panel = element("aside", "");
    this.panel.tabIndex = -1;
    this.panel.ariaLabel = "Details";
    this.panel.addEventListener("keydown", (event) => event.key === "Escape" && this.chosen?.focus());
    /** @type {?HTMLElement} */
    this.chosen = null;
    /** @type {Map<string, () => void>} */
    this.openers = new Map();
    /** The elements of the source lines, by file. @type {HTMLElement[][]} */
    this.rows = [];
    this.texts = program.files.map((file) => file.text.split(/\r?\n/));
    this.addTabs();
  }

  addTabs() {
    const { tests, remarks, summary, command } = this.program;
    const mutants = remarks.filter((remark) => remark.topic === "mutant");
    const findings = remarks.filter((remark) => remark.topic !== "mutant");
    this.panel.append(element("p", "quiet", "Choose a clause or a test to see its details."));
    this.panel.hidden = tests.length === 0;
    if (findings.length > 0) this.addTab("Findings", () => this.remarkList(findings));
    this.addTab("Source", () => this.source());
    if (tests.length > 0) {
      this.addTab("Tree", () => this.tree());
      this.addTab("Tests", () => this.testSearch(), tests.length);
    }
    if (mutants.length > 0) this.addTab("Surviving mutants", () => this.survivors(mutants), mutants.length);
    this.addTab("Summary", () => element("pre", "summary", summary));
    const first = findings.length > 0 ? "Findings" : "Source";
    this.openers.get(command === "mutate" && mutants.length > 0 ? "Surviving mutants" : first)?.();
  }

  /** A view is built when it is first opened. @param {string} name @param {() => HTMLElement} build */
  addTab(name, build, count = 0) {
    /** @type {HTMLElement | undefined} */
    let built;
    const open = () => {
      for (const other of this.tabs.children) other.ariaCurrent = other === tab ? "page" : null;
      built ??= build();
      if (!built.isConnected) this.view.replaceChildren(built);
    };
    const tab = button("", open, name, count > 0 && element("span", "count", digits(count)));
    this.tabs.append(tab);
    this.openers.set(name, open);
  }

  /** Escape leads back from the panel to `origin`. @param {HTMLElement} origin @param {Child[]} content */
  showDetails(origin, ...content) {
    if (!this.panel.contains(origin)) {
      if (this.chosen) this.chosen.ariaCurrent = null;
      this.chosen = origin;
      origin.ariaCurrent = "true";
    }
    this.panel.replaceChildren(element("div", "", ...content));
    this.panel.hidden = false;
    this.panel.scrollTop = 0;
    this.panel.focus({ preventScroll: true });
  }

  /** @param {number} file @param {number} line @param {string} label */
  sourceLink(file, line, label = `${this.program.files[file].path}:${line}`) {
    const follow = () => {
      this.openers.get("Source")?.();
      this.view.querySelector(".target")?.classList.remove("target");
      const row = this.rows[file][line - 1];
      row.classList.add("target");
      row.tabIndex = -1;
      row.scrollIntoView({ block: "center" });
      row.focus({ preventScroll: true });
    };
    return button("link", follow, label);
  }

  // Source

  source() {
    const view = element("div", "");
    view.append(legend([["entered", "clause entered"], ["gap", "branch not taken"], ["missed", "clause not entered"]]));
    for (const [file, clauses] of grouped(this.program.clauses, (clause) => clause.file)) {
      const rows = this.lines(file, clauses).map((line, index) => this.sourceRow(line, index + 1));
      const listing = element("div", "listing");
      for (let start = 0; start < rows.length; start += BLOCK) {
        const block = element("div", "block", ...rows.slice(start, start + BLOCK));
        block.style.setProperty("--lines", String(block.childElementCount));
        listing.append(block);
      }
      this.rows[file] = rows;
      view.append(element("h2", "", this.program.files[file].path), listing);
    }
    return view;
  }

  /** @param {number} file @param {Clause[]} clauses */
  lines(file, clauses) {
    const texts = this.texts[file];
    /** @type {Line[]} */
    const lines = texts.map((text) => ({ text, marks: [], clauses: [], notes: [] }));
    for (const clause of clauses) {
      if (clause.runs !== null) mark(lines, clause.range, clause.runs > 0 ? "entered" : "missed");
      lines[clause.range[0] - 1].clauses.push(clause);
      for (const { range, message } of clause.gaps) {
        mark(lines, range, "gap");
        lines[range[0] - 1].notes.push(element("div", "aside", message));
      }
    }
    const remarks = this.program.remarks.filter((remark) => this.program.clauses[remark.clause].file === file);
    for (const [line, ofLine] of grouped(remarks, (remark) => remark.range[0])) {
      lines[line - 1].notes.push(...asides(ofLine));
    }
    return texts.at(-1) ? lines : lines.slice(0, -1);
  }

  /** @param {Line} line @param {number} number */
  sourceRow(line, number) {
    const counters = line.clauses.filter((clause) => clause.runs !== null).map((clause) => {
      const runs = clause.runs ?? 0;
      const counter = button(runs > 0 ? "runs" : "runs none", (self) => this.showClause(self, clause), `${digits(runs)}×`);
      counter.ariaLabel = `${clause.predicate}, clause ${clause.number}: ${this.enteredBy(runs)}`;
      return counter;
    });
    const code = painted(line);
    const text = element("div", "text", code, ...line.notes);
    if (counters.length === 1) code.addEventListener("click", () => getSelection()?.isCollapsed && counters[0].click());
    return element("div", "line", element("span", "number", String(number)), element("span", "counters", ...counters), text);
  }

  /** `check` and `diff` keep no tests, and count the goals of their search. @param {number} runs */
  enteredBy(runs) {
    const searches = ["check", "diff"].includes(this.program.command);
    return `entered by ${counted(runs, searches ? "goal" : "test")}${searches ? " of the search" : ""}`;
  }

  /** @param {HTMLElement} origin @param {Clause} clause */
  showClause(origin, clause) {
    const position = this.program.clauses.indexOf(clause);
    this.showDetails(
      origin,
      element("h2", "", clause.head),
      element("p", "quiet", `Clause ${clause.number} of ${clause.predicate}, ${this.enteredBy(clause.runs ?? 0)}.`),
      this.testList(this.program.tests.filter((test) => test.enters.includes(position))),
    );
  }

  // Tests

  /** @param {Test} test */
  testButton(test) {
    const label = element("code", "", test.goal ?? test.name);
    const made = button(`test ${test.status}`, (self) => this.showTest(self, test), label, element("span", "result", test.result));
    made.title = test.status;
    return made;
  }

  /** @param {Test[]} tests */
  testList(tests) {
    return paged(element("ul", "tests"), tests, (test) => element("li", "", this.testButton(test)));
  }

  testSearch() {
    const { tests } = this.program;
    const filter = element("input", "");
    filter.type = "search";
    filter.placeholder = filter.ariaLabel = "Filter by goal, name or result";
    const results = element("div", "");
    const update = () => {
      const matches = (/** @type {?string} */ text) => text?.includes(filter.value);
      const found = tests.filter((test) => [test.goal, test.name, test.group, test.result].some(matches));
      results.replaceChildren(element("p", "quiet", counted(found.length, "test")), this.testList(found));
    };
    filter.addEventListener("input", update);
    update();
    return element("div", "", filter, results);
  }

  /** @param {HTMLElement} origin @param {Test} test */
  showTest(origin, test) {
    const calls = test.cut ? `the first ${counted(test.trace.length, "call")} of a longer run` : "each call";
    this.showDetails(
      origin,
      element("h2", "", test.name),
      facts([
        ["goal", test.goal],
        ["result", test.result],
        [test.goal ? "entry" : "unit", test.group],
        ["place", test.place],
      ]),
      element("h3", "", "Trace"),
      element("p", "quiet", `The clauses that matched ${calls}.`),
      paged(element("ol", "trace"), test.trace, (set) => this.traceStep(set)),
    );
  }

  /** @param {number} set */
  traceStep(set) {
    const members = this.program.sets[set];
    const links = members.slice(0, MEMBERS).map((position) => {
      const { file, range, head, number } = this.program.clauses[position];
      return element("div", "", this.sourceLink(file, range[0], head), element("span", "quiet", ` #${number}`));
    });
    const rest = members.length === 0 ? "no clause" : members.length > MEMBERS && `and ${digits(members.length - MEMBERS)} more`;
    return element("li", "", ...links, rest && element("span", "quiet", rest));
  }

  // Tree

  tree() {
    const groups = [...grouped(this.program.tests, (test) => test.group)];
    const roots = groups.map(([, tests]) => forkOf(tests, 0));
    const open = openForks(roots);
    const statuses = new Set(this.program.tests.map((test) => test.status));
    const caption =
      "The traces of the tests, joined where they start alike. A box names the clauses that matched a call, " +
      "and +n counts the calls that follow it with no fork.";
    return element(
      "div",
      "",
      element("p", "quiet", caption),
      legend([...statuses].sort().map((status) => [`test ${status}`, status])),
      ...groups.flatMap(([name], index) => [
        element("h2", "", name),
        element("ul", "tree", this.forkItem(roots[index], open)),
      ]),
    );
  }

  /** @param {number[]} steps */
  stepsLabel(steps) {
    if (steps.length === 0) return "start";
    const set = this.program.sets[steps[0]];
    const clauses = set.slice(0, MEMBERS).map((position) => this.program.clauses[position]);
    const numbers = clauses.map((clause) => `#${clause.number}`).join(" ") + (set.length > MEMBERS ? " …" : "");
    return set.length === 0 ? "no clause" : `${clauses[0].predicate} ${numbers}`;
  }

  /** A call that no clause matches comes last. @param {Fork[]} forks */
  inSourceOrder(forks) {
    const rank = (/** @type {Fork} */ fork) => this.program.sets[fork.steps[0]][0] ?? this.program.clauses.length;
    return [...forks].sort((left, right) => rank(left) - rank(right));
  }

  /** @param {Fork} fork @param {Set<Fork>} open @returns {HTMLElement} */
  forkItem(fork, open) {
    const { steps, tests } = fork;
    const label = [this.stepsLabel(steps), steps.length > 1 && element("span", "count", `+${steps.length - 1}`)];
    if (tests.length === 1) {
      const leaf = this.testButton(tests[0]);
      leaf.prepend(element("span", "box", ...label));
      return element("li", "", leaf);
    }
    const below = element("ul", "");
    /** @param {Fork | Test} next */
    const render = (next) => ("forks" in next ? this.forkItem(next, open) : element("li", "", this.testButton(next)));
    const toggle = () => {
      if (!below.hasChildNodes()) paged(below, [...fork.ending, ...this.inSourceOrder(fork.forks)], render);
      below.hidden = !below.hidden;
      node.ariaExpanded = String(!below.hidden);
    };
    const node = button("fork", toggle, element("span", "box", ...label), element("span", "size", counted(tests.length, "test")));
    below.hidden = true;
    node.ariaExpanded = "false";
    if (open.has(fork)) toggle();
    return element("li", "", node, below);
  }

  // Findings and mutants

  /** @param {Remark[]} mutants */
  survivors(mutants) {
    const caption =
      this.program.command === "gen"
        ? "No test was found that notices these changes. Some may not change what the program does."
        : "The tests that pass still pass after each of these changes. Some may not change what the program does.";
    return element("div", "", element("p", "quiet", caption), this.remarkList(mutants));
  }

  /** @param {Remark[]} remarks */
  remarkList(remarks) {
    return paged(element("ul", "remarks"), remarks, ({ topic, kind, clause, range, message, details }) => {
      const tag = topic !== "mutant" && element("span", "tag", topic === "note" ? `note: ${kind}` : kind);
      const { file } = this.program.clauses[clause];
      const heading = element("p", "", tag, this.sourceLink(file, range[0]));
      return element("li", topic, heading, element("p", "message", message), this.excerpt(file, range), facts(details));
    });
  }

  /** The first line of a range. @param {number} file @param {Extent} range */
  excerpt(file, [first, column, last, endColumn]) {
    const marks = [{ from: column - 1, to: first === last ? endColumn - 1 : Infinity, style: "culprit" }];
    return element("p", "excerpt text", painted({ text: this.texts[file][first - 1], marks }));
  }
}

// The page

/** @param {Figure} figure */
function gauge({ label, hit, total }) {
  const bar = element("span", "");
  bar.style.width = `${total > 0 ? (100 * hit) / total : 0}%`;
  const numbers = element("b", "", `${digits(hit)} of ${digits(total)}`);
  return element("div", "figure", numbers, label, element("div", "bar", bar));
}

/** @param {Program} program */
function figures(program) {
  const gauges = program.figures.map(gauge);
  /** @type {[number, string][]} */
  const troubles = [
    [program.remarks.filter((remark) => remark.topic === "finding").length, program.command === "diff" ? "difference" : "finding"],
    [program.tests.filter((test) => test.status === "failed").length, "failed test"],
  ];
  const alarms = troubles.filter(([count]) => count > 0);
  return [...alarms.map(([count, noun]) => element("div", "figure alarm", element("b", "", counted(count, noun)))), ...gauges];
}

/** @param {Program[]} programs */
function start(programs) {
  const chooser = element("select", "");
  chooser.ariaLabel = "Program";
  chooser.append(...programs.map(({ name, figures: [clauses] }) => new Option(`${name} (${clauses.hit} of ${clauses.total} clauses)`)));
  const title = element("h1", "", programs.length > 1 ? chooser : (programs[0]?.name ?? "No program"));
  const [origin, gauges, main] = [element("p", "quiet"), element("div", "figures"), element("main", "")];
  const show = () => {
    const program = programs[chooser.selectedIndex];
    const views = new Views(program);
    document.title = `${program.name} · concolog ${program.command}`;
    origin.textContent = `concolog ${program.command}`;
    gauges.replaceChildren(...figures(program));
    main.replaceChildren(views.tabs, views.view, views.panel);
  };
  chooser.addEventListener("change", show);
  if (programs.length > 0) show();
  document.body.append(element("header", "", element("div", "", origin, title), gauges), main);
}

start(JSON.parse(document.getElementById("data")?.textContent ?? "[]"));
