// The tests as a list and as a tree of their traces, and the details of one.
/* exported testList, testsView, treeView, testDetails */

/**
 * @typedef {{steps: number[], tests: Test[], ending: Test[], forks: Fork[], key: string}} Fork
 *   Tests whose traces agree up to the end of `steps`. Those in `ending` have no further call.
 */

/** The tree starts with about this many rows open. */
const OPEN_ROWS = 40;
/** How many members of a set of clauses are named. */
const MEMBERS = 6;

const testsHaveSeveralFiles = new Set(program.tests.map((test) => test.place?.[0])).size > 1;

/** Two files may each have a predicate or a unit of one name. @param {Test} test */
function fileOf(test) {
  return testsHaveSeveralFiles && test.place !== null && element("span", "home", test.place[0]);
}

/** @param {Test} test @param {Address} around */
function testLink(test, around) {
  const label = element("code", "", test.goal ?? test.name);
  const made = link(`test ${test.status}`, { ...around, test: String(test.id) }, label, element("span", "result", test.result));
  made.title = test.status;
  return made;
}

/** @param {Test[]} tests @param {Address} around @param {string} key */
function testList(tests, around, key) {
  const render = (/** @type {Test} */ test) => {
    const made = testLink(test, around);
    made.append(fileOf(test) || "");
    return element("li", "", made);
  };
  return new PagedList(element("ul", "tests"), tests, render, key);
}

/** @param {(address: Address) => void} amend @returns {View} */
function testsView(amend) {
  const input = element("input", "");
  input.type = "search";
  input.placeholder = input.ariaLabel = "Filter by goal, name, file or result";
  const [count, content] = [element("span", "quiet"), element("div", "")];
  count.ariaLive = "polite";
  const search = () => {
    const wanted = input.value.toLowerCase();
    const matches = (/** @type {string | null | undefined} */ text) => text?.toLowerCase().includes(wanted);
    const tests = program.tests.filter((test) => [test.goal, test.name, test.group, test.result, test.place?.[0]].some(matches));
    const made = testList(tests, { view: "tests", filter: input.value }, `tests ${wanted}`);
    count.textContent = counted(tests.length, "test");
    content.replaceChildren(made.list);
    return made;
  };
  let found = search();
  input.addEventListener("input", () => {
    found = search();
    amend({ view: "tests", filter: input.value });
  });
  const find = (/** @type {Address} */ { filter = "", test }) => {
    if (filter !== input.value) {
      input.value = filter;
      found = search();
    }
    return found.reveal(numbered(program.tests, test))?.querySelector("a");
  };
  return { tools: element("div", "", input, count), content, find };
}

/** @param {Test} test */
function testDetails(test) {
  const calls = test.cut ? `the first ${counted(test.trace.length, "call")} of a longer run` : "each call";
  // The panel stays while the reader follows the trace through the source.
  const staying = { test: String(test.id) };
  const step = (/** @type {number} */ set) => {
    const members = program.sets[set];
    const links = members.slice(0, MEMBERS).map((position) => {
      const { file, range, head, number } = program.clauses[position];
      return element("div", "", lineLink(file, range[0], staying, head), element("span", "quiet", ` #${number}`));
    });
    const rest = members.length === 0 ? "no clause" : members.length > MEMBERS && `and ${digits(members.length - MEMBERS)} more`;
    return element("li", "", ...links, rest && element("span", "quiet", rest));
  };
  const file = program.files.findIndex(({ path }, file) => path === test.place?.[0] && clausesByFile.has(file));
  return [
    element("h2", "", test.name),
    facts([
      ["goal", test.goal && copyable(test.goal)],
      ["result", test.result],
      [test.goal ? "entry" : "unit", test.group],
      ["at", test.place && (file < 0 ? test.place.join(":") : lineLink(file, test.place[1], staying))],
    ]),
    element("h3", "", "Trace"),
    element("p", "quiet", `The clauses that matched ${calls}.`),
    new PagedList(element("ol", "trace"), test.trace, step, `trace ${test.id}`).list,
  ];
}

/**
 * Follows the tests from the call at `depth` for as long as they agree.
 * @param {Test[]} tests @param {number} depth @returns {Fork}
 */
function forkOf(tests, depth) {
  const { trace, id } = tests[0];
  let end = depth;
  while (end < trace.length && tests.every((test) => test.trace[end] === trace[end])) end += 1;
  const groups = grouped(tests, (test) => test.trace[end] ?? -1);
  // In the order of the source. A call that no clause matches comes last.
  const rank = (/** @type {number} */ set) => program.sets[set][0] ?? program.clauses.length;
  const onward = [...groups].filter(([set]) => set >= 0).sort(([one], [other]) => rank(one) - rank(other));
  return {
    steps: trace.slice(depth, end),
    tests,
    ending: groups.get(-1) ?? [],
    forks: onward.map(([, group]) => forkOf(group, end)),
    key: `fork ${id} ${depth}`,
  };
}

/** The forks that start open: the shallowest, while there is room. @param {Fork[]} roots */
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

/** @param {Fork} fork */
function forkBox({ steps }) {
  if (steps.length === 0) return element("span", "box", "start");
  const set = program.sets[steps[0]];
  const clauses = set.slice(0, MEMBERS).map((position) => program.clauses[position]);
  const numbers = clauses.map((clause) => `#${clause.number}`).join(" ") + (set.length > MEMBERS ? " …" : "");
  const label = set.length === 0 ? "no clause" : `${clauses[0].predicate} ${numbers}`;
  return element("span", "box", label, steps.length > 1 && element("span", "count", `+${steps.length - 1}`));
}

/** @returns {View} */
function treeView() {
  const groups = grouped(program.tests, (test) => JSON.stringify([test.group, test.place?.[0]]));
  const roots = [...groups.values()].map((tests) => forkOf(tests, 0));
  const open = openForks(roots);
  /** Each opens a fork, and gives what is below it. @type {Map<Fork, () => PagedList<Fork | Test>>} */
  const openers = new Map();
  /** @type {Map<Test, HTMLElement>} */
  const leaves = new Map();

  /** @param {Test} test @param {HTMLElement[]} box */
  const leaf = (test, ...box) => {
    const made = testLink(test, { view: "tree" });
    made.prepend(...box);
    leaves.set(test, made);
    return element("li", "", made);
  };

  /** @param {Fork | Test} fork @returns {HTMLElement} */
  const item = (fork) => {
    if (!("forks" in fork)) return leaf(fork);
    if (fork.tests.length === 1) return leaf(fork.tests[0], forkBox(fork));
    const list = element("ul", "");
    /** @type {PagedList<Fork | Test> | undefined} */
    let below;
    const fill = () => (below ??= new PagedList(list, [...fork.ending, ...fork.forks], item, fork.key));
    const setOpen = (/** @type {boolean} */ isOpen) => {
      if (isOpen) fill();
      list.hidden = !isOpen;
      node.ariaExpanded = String((memory.unfolded[fork.key] = isOpen));
    };
    const size = element("span", "size", counted(fork.tests.length, "test"));
    const node = button("fork", () => setOpen(node.ariaExpanded !== "true"), forkBox(fork), size);
    setOpen(memory.unfolded[fork.key] ?? open.has(fork));
    openers.set(fork, () => {
      setOpen(true);
      return fill();
    });
    return element("li", "", node, list);
  };

  const find = (/** @type {Address} */ address) => {
    const test = numbered(program.tests, address.test);
    if (!test) return undefined;
    const holds = (/** @type {Fork} */ fork) => fork.tests.includes(test);
    for (let fork = roots.find(holds); fork; fork = fork.forks.find(holds)) {
      openers.get(fork)?.().reveal(fork.forks.find(holds) ?? test);
    }
    return leaves.get(test);
  };

  const caption =
    "The traces of the tests, joined where they start alike. A box names the clauses that matched a call, " +
    "and +n counts the calls that follow it with no fork.";
  const statuses = [...new Set(program.tests.map((test) => test.status))].sort();
  const content = element("div", "", element("p", "quiet", caption), legend(statuses.map((status) => [`test ${status}`, status])));
  for (const root of roots) {
    content.append(element("h2", "", root.tests[0].group, fileOf(root.tests[0])), element("ul", "tree", item(root)));
  }
  return { content, find };
}
