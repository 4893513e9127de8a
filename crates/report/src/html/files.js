// The files of a project, each with its coverage.
/* exported filesView */

/** @param {number} hit @param {number} total */
function share(hit, total) {
  if (total === 0) return element("td", "quiet", "not counted");
  return element("td", "", `${digits(hit)} of ${digits(total)}`, bar(hit, total));
}

function leftOutList() {
  const item = (/** @type {Program["leftOut"][0]} */ { file, reason }) =>
    element("li", "finding", element("p", "", element("span", "tag", "left out"), element("code", "", file)), element("p", "message", reason));
  return element("ul", "remarks", ...program.leftOut.map(item));
}

/** @returns {View} */
function filesView() {
  const topics = [["finding", findingNoun()], ["note", "note"]].filter(([topic]) =>
    program.remarks.some((remark) => remark.topic === topic),
  );
  const remarks = grouped(program.remarks, (remark) => `${remark.topic} ${program.clauses[remark.clause].file}`);
  const hasMutants = program.files.some((file) => file.mutants.total > 0);
  const body = element("tbody", "");
  for (const [file, clauses] of clausesByFile) {
    const { path, branches, mutants } = program.files[file];
    const counts = topics.map(([topic]) => element("td", "", digits(remarks.get(`${topic} ${file}`)?.length ?? 0)));
    const entered = share(clauses.filter((clause) => clause.runs).length, clauses.filter((clause) => clause.runs !== null).length);
    const name = element("td", "", link("link", { view: "source", file: path }, path));
    body.append(element("tr", "", name, entered, share(branches.covered, branches.total), hasMutants && share(mutants.covered, mutants.total), ...counts));
  }
  const headings = ["file", "clauses entered", "branches taken", ...(hasMutants ? ["mutants killed"] : []), ...topics.map(([, noun]) => `${noun}s`)];
  const head = element("thead", "", element("tr", "", ...headings.map((heading) => element("th", "", heading))));
  return { content: element("div", "", leftOutList(), clausesByFile.size > 0 && element("table", "", head, body)) };
}
