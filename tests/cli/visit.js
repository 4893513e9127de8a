// Runs at the end of an HTML report. It opens every view, clicks as a reader would, and leaves what it
// saw, as JSON, in place of the page.
{
  /** @param {string} selector */
  const all = (selector) => [...document.querySelectorAll(selector)].filter((it) => it instanceof HTMLElement);
  /** @param {string} selector */
  const texts = (selector) => all(selector).map((it) => it.textContent);
  /** @param {string} name */
  const open = (name) => all("nav button").find((tab) => tab.textContent?.startsWith(name))?.click();
  const intruders = () => all("img, svg, a, script:not(body > script)").length;

  // Of several programs, the last is visited.
  for (const chooser of document.querySelectorAll("select")) {
    chooser.selectedIndex = chooser.length - 1;
    chooser.dispatchEvent(new Event("change"));
  }

  const views = all("nav button").map((tab) => {
    tab.click();
    return { tab: tab.firstChild?.textContent, elements: all(".view *").length, intruders: intruders() };
  });

  open("Source");
  const source = { lines: texts(".line code"), missed: texts(".line .missed"), gaps: texts(".line .gap") };
  all(".runs")[0]?.click();
  const firstClause = texts("aside .test code");

  open("Tree");
  const paths = all(".tree .test").map((path) => {
    path.click();
    const [goal, result] = texts("aside dd");
    return { goal, result, trace: texts("aside .trace li"), intruders: intruders() };
  });

  open("Surviving mutants");
  open("Findings");
  const remarks = texts(".remarks .message");

  const seen = { title: texts("h1")[0], ran: "ran" in window, views, source, firstClause, paths, remarks };
  document.documentElement.textContent = JSON.stringify(seen).replace(
    /[<>&\u00a0]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
