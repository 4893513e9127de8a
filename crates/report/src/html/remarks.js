// The lists of findings and of surviving mutants.
/* exported findingNoun, remarkAddress, findingsView, mutantsView */

function findingNoun() {
  return program.command === "diff" ? "difference" : "finding";
}

/** A finding keeps its address from one report to the next. @param {Remark} remark @returns {Address} */
function remarkAddress({ id, clause, fingerprint }) {
  if (fingerprint === null) return { view: "mutants", mutant: String(id) };
  return { view: "findings", file: program.files[program.clauses[clause].file].path, finding: fingerprint };
}

/** @param {Remark} remark @param {string} label @param {string} text @returns {Child} */
function detail({ chain }, label, text) {
  if (label === "goal") return copyable(text);
  if (label !== "calls") return text;
  const calls = chain.map(([call, place]) => element("li", "", call, place && " at ", place && lineLink(...place)));
  return element("ul", "", ...calls);
}

/** @param {Remark} remark */
function remarkItem(remark) {
  const { id, topic, kind, clause, range, message, details } = remark;
  const [[first, column, last, endColumn], { file }] = [range, program.clauses[clause]];
  const tag = link("tag", remarkAddress(remark), { finding: kind, note: `note: ${kind}`, mutant: "mutant" }[topic]);
  tag.title = "A link to this one";
  const place = lineLink(file, first, topic === "mutant" ? { mutant: String(id) } : {});
  const marks = [{ from: column - 1, to: first === last ? endColumn - 1 : Infinity, style: "culprit" }];
  return element(
    "li",
    topic,
    element("p", "", tag, place),
    element("p", "message", message),
    element("p", "excerpt text", painted(linesOf(file)[first - 1], marks)),
    facts(details.map(([label, text]) => [label, detail(remark, label, text)])),
  );
}

/** @param {Remark[]} findings @returns {View} */
function findingsView(findings) {
  const items = new PagedList(element("ul", "remarks"), findings, remarkItem, "findings");
  const find = (/** @type {Address} */ { finding, file }) =>
    items.reveal(findings.find((it) => it.fingerprint === finding && remarkAddress(it).file === file));
  return { content: items.list, find };
}

/** @param {Remark[]} mutants @returns {View} */
function mutantsView(mutants) {
  const caption =
    program.command === "gen"
      ? "No test was found that notices these changes. Some may not change what the program does."
      : "The tests that pass still pass after each of these changes. Some may not change what the program does.";
  const items = new PagedList(element("ul", "remarks"), mutants, remarkItem, "mutants");
  return {
    content: element("div", "", element("p", "quiet", caption), items.list),
    find: ({ mutant }) => items.reveal(numbered(program.remarks, mutant)),
  };
}
