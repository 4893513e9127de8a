// The frame of the page: its header, its tabs, the view that the address names, and the panel of details.

/**
 * @typedef {object} View
 * @property {HTMLElement} content
 * @property {HTMLElement} [tools] It stands above the content, and does not scroll.
 * @property {(address: Address) => HTMLElement | null | undefined} [find] Builds and gives what an address names.
 * @property {(top: number) => Scroll["line"]} [lineAt]
 * @property {(index: number) => HTMLElement | undefined} [laidOutRow]
 *
 * @typedef {{name: string, title: string, count?: number, build: (file: number) => View}} Tab
 */

/** @param {(address: Address) => void} amend @returns {Tab[]} The first is where the reader starts. */
function allTabs(amend) {
  const { tests, remarks, leftOut, summary, command } = program;
  const mutants = remarks.filter((remark) => remark.topic === "mutant");
  const findings = remarks.filter((remark) => remark.topic !== "mutant");
  const files = clausesByFile.size + leftOut.length;
  const survivors = mutants.length > 0 && { name: "mutants", title: "Surviving mutants", count: mutants.length, build: () => mutantsView(mutants) };
  /** @type {(Tab | false)[]} */
  const tabs = [
    findings.length > 0 && { name: "findings", title: findings.some(({ topic }) => topic === "finding") ? "Findings" : "Notes", count: findings.length, build: () => findingsView(findings) },
    command === "mutate" && survivors,
    (files > 1 || leftOut.length > 0) && { name: "files", title: "Files", count: files, build: filesView },
    clausesByFile.size > 0 && { name: "source", title: "Source", build: (file) => new Source(file) },
    tests.length > 0 && { name: "tree", title: "Tree", build: treeView },
    tests.length > 0 && { name: "tests", title: "Tests", count: tests.length, build: () => testsView(amend) },
    command !== "mutate" && survivors,
    { name: "summary", title: "Summary", build: () => ({ content: element("pre", "summary", summary) }) },
  ];
  return tabs.filter((tab) => tab !== false);
}

function header() {
  const { command, name, oldVersion, leftOut, remarks, tests, figures } = program;
  const found = remarks.filter((remark) => remark.topic === "finding").length;
  const failed = tests.filter((test) => test.status === "failed").length;
  const alarm = (/** @type {string} */ text) => element("div", "figure alarm", element("b", "", text));
  const gauge = (/** @type {Figure} */ { label, hit, total }) =>
    element("div", "figure", element("b", "", `${digits(hit)} of ${digits(total)}`), label, bar(hit, total));
  const title = element("h1", "", name || "Nothing was searched", oldVersion !== null && element("span", "quiet", ` against ${oldVersion}`));
  document.title = `${title.textContent} · concolog ${command}`;
  const warning = `${counted(leftOut.length, "file")} left out. This report is only about the rest.`;
  return element(
    "header",
    "",
    element("div", "title", element("p", "quiet", `concolog ${command}`), title),
    element(
      "div",
      "figures",
      found > 0 && alarm(counted(found, findingNoun())),
      found === 0 && isSearch && leftOut.length === 0 && element("div", "figure", element("b", "", `No ${findingNoun()}s`)),
      failed > 0 && alarm(counted(failed, "failed test")),
      ...figures.filter(({ total }) => total > 0).map(gauge),
    ),
    leftOut.length > 0 && link("banner", { view: "files" }, warning),
  );
}

class Page {
  constructor() {
    this.trail = new Trail(this);
    this.tabs = allTabs((address) => {
      this.show(address, this.place());
      this.trail.amend(address);
    }).map((tab) => {
      const count = tab.count !== undefined && element("span", "count", digits(tab.count));
      return { ...tab, link: link("", { view: tab.name }, tab.title, count) };
    });
    this.nav = element("nav", "", ...this.tabs.map((tab) => tab.link));
    this.notice = element("p", "banner", "This report does not have what the address names.");
    this.tools = element("div", "tools");
    this.frame = element("section", "view");
    this.panel = element("aside", "");
    this.frame.tabIndex = this.panel.tabIndex = -1;
    this.panel.ariaLabel = "Details";
    /** Each is built when it is first opened. @type {Map<string, View>} */
    this.views = new Map();
    /** What is shown: the address, the key of its view, what it marks there, and what the panel is about. */
    this.address = /** @type {Address} */ ({ view: "" });
    this.key = "";
    this.target = /** @type {HTMLElement | null | undefined} */ (null);
    this.subject = /** @type {Test | Clause | undefined} */ (undefined);
  }

  start() {
    const column = element("div", "column", this.notice, this.tools, this.frame);
    document.body.append(header(), this.nav, element("main", "", column, this.panel));
    addEventListener("click", (event) => this.onClick(event));
    addEventListener("keydown", (event) => this.onKey(event));
    this.trail.start();
  }

  /** @param {MouseEvent} event */
  onClick(event) {
    const origin = event.target instanceof Element && event.target.closest("a");
    // With a modifier, the browser opens the address elsewhere.
    if (!origin || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    this.follow(origin);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement) return;
    if (event.key !== "Escape") {
      const bound = [...this.tools.querySelectorAll("a")].find((it) => it.dataset.key === event.key);
      if (bound) this.follow(bound);
    } else if (this.subject && !this.trail.hasJustLeapt()) {
      this.closePanel();
    } else {
      this.trail.leapBack();
    }
  }

  /** @param {HTMLAnchorElement} origin */
  follow(origin) {
    const { subject } = this;
    origin.focus({ preventScroll: true });
    if (this.nav.contains(origin)) return this.trail.go(origin.hash, "tab");
    const stays = origin.hash.split("?")[0] === `#${this.address.view}` && !this.panel.contains(origin);
    this.trail.go(origin.hash, stays ? "stroll" : "leap");
    if (this.tools.contains(origin)) return;
    (this.subject && this.subject !== subject ? this.panel : (this.target ?? this.frame)).focus({ preventScroll: true });
  }

  closePanel() {
    const { target, address } = this;
    // The line stays in the address, so that the next uncovered clause is the one after it.
    const line = address.line ?? numbered(program.clauses, address.clause)?.range[0].toString();
    this.trail.go(hashOf({ ...address, line, clause: undefined, test: undefined }), "stroll", { ...this.place(), focus: null });
    (target?.isConnected ? target : this.frame).focus();
  }

  /** @param {string} href */
  linksTo(href) {
    return [...document.querySelectorAll("a")].filter((it) => it.hash === href);
  }

  /** @returns {Place} */
  place() {
    const { frame } = this;
    const line = frame.scrollTop > 0 ? this.views.get(this.key)?.lineAt?.(frame.getBoundingClientRect().top) : undefined;
    const scroll = (memory.scrolls[this.key] = { top: frame.scrollTop, left: frame.scrollLeft, line });
    const active = document.activeElement;
    /** @type {Place["focus"]} */
    const focus = active instanceof HTMLAnchorElement ? [active.hash, this.linksTo(active.hash).indexOf(active)] : null;
    return { scroll, panel: this.panel.scrollTop, focus };
  }

  /** @param {Address} address @param {Place} [place] Where the reader was, if they have been here. */
  show(address, place) {
    const tab = this.tabs.find(({ name }) => name === address.view) ?? this.tabs[0];
    const files = [...clausesByFile.keys()];
    const file = files.find((it) => program.files[it].path === address.file);
    this.address = { ...address, view: tab.name };
    const hash = hashOf(this.address);
    // A tab leads to its view as the reader left it, even if that was far from what the address marks.
    const resumes = memory.tabs[tab.name] === hash && this.trail.step.from === null && tab.link.ariaCurrent === null;
    memory.tabs[tab.name] = hash;
    for (const other of this.tabs) {
      other.link.ariaCurrent = other === tab ? "page" : null;
      other.link.href = memory.tabs[other.name] ?? other.link.hash;
    }
    const view = this.open(tab, file ?? program.clauses[0]?.file);
    this.showPanel(address);
    this.markTarget(address.file !== undefined && file === undefined ? null : view.find?.(address));
    const names = address.line ?? address.clause ?? address.finding ?? address.mutant;
    const isLost = (names && !this.target) || (address.test && !this.subject) || (address.file && file === undefined);
    this.notice.hidden = !isLost && ["", tab.name].includes(address.view);
    this.restore(view, place?.scroll ?? memory.scrolls[this.key] ?? { top: 0, left: 0 });
    if (place) {
      this.panel.scrollTop = place.panel;
      if (place.focus) this.linksTo(place.focus[0])[place.focus[1]]?.focus({ preventScroll: true });
    } else if (this.target && !resumes) {
      this.bringIntoView(this.target);
    }
  }

  /** @param {Tab} tab @param {number} file */
  open(tab, file) {
    this.key = tab.name === "source" ? `source ${file}` : tab.name;
    const view = this.views.get(this.key) ?? tab.build(file);
    this.views.set(this.key, view);
    if (!view.content.isConnected) this.frame.replaceChildren(view.content);
    if (!view.tools?.isConnected) this.tools.replaceChildren(...(view.tools ? [view.tools] : []));
    return view;
  }

  /** @param {Address} address */
  showPanel(address) {
    const subject = numbered(program.tests, address.test) ?? numbered(program.clauses, address.clause);
    this.panel.hidden = !subject;
    if (subject && subject !== this.subject) {
      const details = "trace" in subject ? testDetails(subject) : clauseDetails(subject);
      this.panel.replaceChildren(element("div", "", button("control close", () => this.closePanel(), "Close"), ...details));
      this.panel.scrollTop = 0;
    }
    this.subject = subject;
  }

  /** @param {HTMLElement | null | undefined} target */
  markTarget(target) {
    if (this.target) this.target.ariaCurrent = null;
    this.target = target;
    if (!target) return;
    target.ariaCurrent = "true";
    if (!(target instanceof HTMLAnchorElement)) target.tabIndex = -1;
  }

  /** @param {View} view @param {Scroll} scroll */
  restore(view, { top, left, line }) {
    const row = line && view.laidOutRow?.(line[0]);
    this.frame.scrollTo(left, top);
    if (row) this.frame.scrollBy(0, row.getBoundingClientRect().top - this.frame.getBoundingClientRect().top - line[1]);
  }

  /** What is in view already stays where it is. @param {HTMLElement} target */
  bringIntoView(target) {
    const [box, frame] = [target, this.frame].map((it) => it.getBoundingClientRect());
    if (box.top < frame.top || box.bottom > frame.bottom) {
      this.frame.scrollBy(0, box.top - frame.top - Math.max((frame.height - box.height) / 3, 0));
    }
    if (box.right < frame.left || box.left > frame.right) this.frame.scrollBy(box.left - frame.left - frame.width / 3, 0);
  }
}

new Page().start();
