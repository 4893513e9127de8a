// What a reader does with an HTML report in Chromium: `node browser.js CHROMIUM PAGE VISIT`.
// html.rs makes the page for each visit.
"use strict";

const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

/** @typedef {import("playwright-core").Page} Page */

const NARROW = { width: 390, height: 700 };

/** @param {Page} page @param {string} name */
const openTab = (page, name) => page.locator("nav a", { hasText: name }).click();
/** @param {Page} page @param {string} selector */
const texts = (page, selector) => page.locator(selector).allTextContents();
/** @param {Page} page @param {string} selector */
const text = async (page, selector) => (await page.locator(selector).first().textContent()) ?? "";
/** @param {Page} page */
const hash = (page) => new URL(page.url()).hash;
/** @param {Page} page */
const focused = (page) => page.evaluate(() => document.activeElement?.textContent);
/** @param {Page} page */
const markedLine = (page) => text(page, ".line:is([aria-current], :has([aria-current])) .number");

/** Lets the browser lay out what has come into view. @param {Page} page */
async function settle(page) {
  for (let frame = 0; frame < 4; frame += 1) await page.evaluate(() => new Promise(requestAnimationFrame));
}

/** @param {Page} page @param {number} distance */
async function scroll(page, distance) {
  await page.locator(".view").evaluate((view, distance) => view.scrollBy(0, distance), distance);
  await settle(page);
}

/** The first line or item that the reader sees. @param {Page} page */
async function topRow(page) {
  await settle(page);
  return page.locator(".view").evaluate((view) => {
    const { top } = view.getBoundingClientRect();
    const rows = [...view.querySelectorAll(".line, .test, .remarks > li")];
    return rows.find((row) => row.getBoundingClientRect().bottom > top + 4)?.textContent;
  });
}

/** @param {Page} page */
async function assertMarkInView(page) {
  await settle(page);
  const [mark, view] = [await page.locator(".view [aria-current]").boundingBox(), await page.locator(".view").boundingBox()];
  assert.ok(mark && view && mark.y >= view.y - 1 && mark.y + 15 <= view.y + view.height, JSON.stringify({ mark, view }));
}

/** For a key that goes through the browser's history. @param {Page} page */
async function escapeBack(page) {
  const before = page.url();
  await page.keyboard.press("Escape");
  await page.waitForURL((url) => url.href !== before);
  await settle(page);
}

/** Opens an address as someone would who was sent it. @param {Page} page @param {string} address */
async function openAnew(page, address) {
  const other = await page.context().newPage();
  await other.goto(page.url().split("#")[0] + address);
  return other;
}

/** Presses Tab until the focus is on what starts with `label`. @param {Page} page @param {string} label */
async function tabTo(page, label) {
  for (let presses = 0; presses < 40; presses += 1) {
    await page.keyboard.press("Tab");
    if ((await focused(page))?.startsWith(label)) return;
  }
  assert.fail(`Tab does not lead to ${label}`);
}

/** What the reader gets by pasting. @param {Page} page */
async function pasted(page) {
  await page.evaluate(() => document.body.appendChild(document.createElement("textarea")).focus());
  await page.keyboard.press("Control+V");
  return page.locator("textarea").inputValue();
}

/** @type {Record<string, (page: Page) => Promise<void>>} */
const visits = {
  async paths(page) {
    assert.deepEqual(await texts(page, "nav a"), ["Source", "Tree", "Tests4", "Summary"]);
    assert.deepEqual(await texts(page, ".line .missed"), ["unused."]);
    await page.locator(".runs").first().click();
    assert.deepEqual(await texts(page, "aside .test code"), ["nat(0).", "nat(s(0))."]);
    await openTab(page, "Tree");
    assert.equal(await page.locator(".tree .test").count(), 4);
    await page.locator(".tree .test", { hasText: "nat(s(0))" }).click();
    assert.equal(await text(page, "aside .goal code"), "nat(s(0)).");
    assert.equal((await texts(page, "aside dd"))[1], "true");
    assert.deepEqual(await texts(page, "aside .trace li"), ["nat(s(X)) #2", "nat(0) #1"]);
    assert.match(await text(await openAnew(page, hash(page)), ".tree [aria-current]"), /nat\(s\(0\)\)/);
  },

  async manyTests(page) {
    await page.locator(".runs").first().click();
    assert.equal(await page.locator("aside .test").count(), 20);
    for (const tab of ["Tree", "Tests", "Summary"]) {
      await openTab(page, tab);
      assert.ok((await page.locator(".view *").count()) < 2000, tab);
    }
    for (const view of ["tests", "tree"]) {
      const other = await openAnew(page, `#${view}?test=451`);
      assert.equal(await text(other, ".view [aria-current] code"), "t450");
      await assertMarkInView(other);
    }
  },

  async backAndReload(page) {
    await scroll(page, 3000);
    const line = await topRow(page);
    await openTab(page, "Tests");
    await page.locator("input").fill("T1");
    assert.equal(await text(page, ".tools .quiet"), "1,111 tests");
    await page.getByText("Show more").click();
    await page.getByText("t1050", { exact: true }).click();
    const [address, row] = [hash(page), await topRow(page)];
    assert.equal(address, "#tests?filter=T1&test=1051");
    assert.notEqual(row, await text(page, ".view .test"));
    const assertAtTest = async () => {
      assert.deepEqual([hash(page), await topRow(page), await text(page, "aside h2")], [address, row, "t1050"]);
      assert.equal(await page.locator("input").inputValue(), "T1");
    };
    await page.reload();
    await assertAtTest();
    await openTab(page, "Source");
    assert.equal(await topRow(page), line);
    await page.goBack();
    await assertAtTest();
    await page.goBack();
    assert.ok(await page.locator("aside").isHidden());
    await page.goBack();
    assert.deepEqual([hash(page), await topRow(page)], ["", line]);
    // A tab leads to where the view was left, and not to the test that is marked in it.
    await page.goForward();
    await page.goForward();
    await scroll(page, -100_000);
    await openTab(page, "Summary");
    await openTab(page, "Tests");
    assert.deepEqual([hash(page), await topRow(page)], [address, await text(page, ".view .test")]);
  },

  async longFile(page) {
    for (const size of [{ width: 1100, height: 700 }, NARROW]) {
      await page.setViewportSize(size);
      await page.goto("about:blank");
      await page.goto(pathToFileURL(process.argv[3]).href);
      await page.getByRole("link", { name: "p.pl:2402" }).first().click();
      assert.equal(await markedLine(page), "2402");
      await assertMarkInView(page);
      await scroll(page, -900);
      const line = await topRow(page);
      await page.reload();
      assert.equal(await topRow(page), line);
      await escapeBack(page);
      await page.goForward();
      assert.equal(await topRow(page), line);
    }
    for (const line of [1, 200, 201, 1777, 3402]) {
      const other = await openAnew(page, `#source?file=p.pl&line=${line}`);
      assert.equal(await markedLine(other), String(line));
      await assertMarkInView(other);
    }
  },

  async copyTest(page) {
    await tabTo(page, "Tests");
    await page.keyboard.press("Enter");
    await tabTo(page, "nat(s(0))");
    await page.keyboard.press("Enter");
    await tabTo(page, "Copy");
    await page.keyboard.press("Enter");
    await page.getByText("Copied").waitFor();
    await page.keyboard.press("Escape");
    assert.ok(await page.locator("aside").isHidden());
    assert.equal(await focused(page), "nat(s(0)).true");
    assert.equal(await pasted(page), "nat(s(0)).");
  },

  async copyFindingWithNoClipboard(page) {
    await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
    await tabTo(page, "Copy");
    await page.keyboard.press("Space");
    await page.getByText("press Ctrl+C").waitFor();
    await page.keyboard.press("Control+C");
    assert.equal(await pasted(page), "fare(0, Fare).");
  },

  async findings(page) {
    await page.locator(".remarks .tag").click();
    assert.match(hash(page), /^#findings\?file=src\/fares.pl&finding=[0-9a-f]{16}$/);
    assert.match(await text(await openAnew(page, hash(page)), ".view [aria-current]"), /division by zero/);
    await page.locator("dd").getByRole("link", { name: "src/fares.pl:4" }).click();
    assert.deepEqual([await text(page, ".tools h2"), await markedLine(page)], ["src/fares.pl", "4"]);
    // The first Escape closes the panel that was opened on the way.
    await page.locator(".runs").first().click();
    assert.match(await text(page, "aside p"), /entered by \d+ goals of the search/);
    await page.keyboard.press("Escape");
    await escapeBack(page);
    assert.deepEqual([await text(page, "nav [aria-current]"), await focused(page)], ["Findings1", "src/fares.pl:4"]);
    assert.ok(await page.locator(".column .banner").isHidden());
    for (const address of ["#nothing", "#source?file=gone.pl", "#findings?finding=0", "#source?line=99", "#source?test=7"]) {
      assert.ok(await (await openAnew(page, address)).locator(".column .banner").isVisible(), address);
    }
  },

  async project(page) {
    assert.match(await text(page, "header .banner"), /^1 file left out/);
    assert.match(await text(page, ".view .remarks"), /src\/broken.pl.*does not load: src\/broken.pl:1: syntax error/);
    assert.deepEqual(await texts(page, "tbody td:nth-child(-n+2)"), ["src/a.pl", "1 of 2", "src/b.pl", "2 of 3"]);
    await page.getByRole("link", { name: "src/a.pl" }).click();
    const stop = async () => [await text(page, ".tools h2"), await markedLine(page), await text(page, "aside dd")];
    await tabTo(page, "Next");
    await page.keyboard.press("Enter");
    const first = ["src/a.pl", "2", "calls match its head, but none gets to its body"];
    assert.deepEqual(await stop(), first);
    await page.keyboard.press("Enter");
    assert.deepEqual(await stop(), ["src/b.pl", "3", "no call matches its head"]);
    await page.keyboard.press("p");
    assert.deepEqual(await stop(), first);
    await openTab(page, "Tree");
    assert.deepEqual((await texts(page, ".view h2")).filter((it) => it.startsWith("main")), ["main(+)src/a.pl", "main(+)src/b.pl"]);
    await page.locator(".tree .test").last().click();
    await page.locator("aside .trace a").first().click();
    assert.equal(await text(page, ".tools h2"), "src/b.pl");
    await escapeBack(page);
    assert.equal(await text(page, "nav [aria-current]"), "Tree");
  },

  async nothingLoads(page) {
    assert.deepEqual(await texts(page, "nav a"), ["Files1", "Summary"]);
    assert.doesNotMatch(await text(page, "header"), /No findings/);
    assert.match(await text(page, ".view"), /broken.pl.*syntax error/);
  },

  async mutant(page) {
    const item = page.locator(".remarks > li").last();
    const message = await item.locator(".message").textContent();
    await item.locator(".link").click();
    assert.equal(await page.locator("details[open] [aria-current]").textContent(), message);
    await assertMarkInView(page);
  },

  async difference(page) {
    assert.equal(await text(page, "h1"), "new/p.pl against old/p.pl");
  },

  async narrow(page) {
    await page.setViewportSize(NARROW);
    for (const tab of await page.locator("nav a").all()) {
      await tab.click();
      assert.ok(((await page.locator(".view").boundingBox())?.height ?? 0) > NARROW.height * 0.66, (await tab.textContent()) ?? "");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), NARROW.width);
    }
    await openTab(page, "Source");
    await page.locator(".runs").last().click();
    await assertMarkInView(page);
    await page.getByRole("button", { name: "Close" }).click();
    assert.ok(await page.locator("aside").isHidden());
  },

  async awkward(page) {
    assert.equal(await text(page, "h1"), "<script>]]>a'b\\n\\x1B\\%41#&.pl");
    let seen = "";
    const look = async () => {
      assert.equal(await page.locator("img, svg, a:not([href^='#']), script:not(body > script)").count(), 0);
      assert.ok(await page.locator(".column .banner").isHidden(), hash(page));
      seen += (await texts(page, "aside, .remarks .message")).join();
    };
    for (const tab of await page.locator("nav a").all()) {
      await tab.click();
      await look();
      for (const path of await page.locator(".tree a.test, .remarks .tag").all()) await path.click().then(look);
    }
    assert.ok(seen.includes("</script><script>ran=1</script>"));
    await openTab(page, "Source");
    await page.locator(".runs").first().click().then(look);
    assert.deepEqual(await texts(page, ".line code"), readFileSync("copy.txt", "utf8").trimEnd().split("\n"));
    assert.equal(await page.evaluate(() => "ran" in window), false);
  },
};

async function main() {
  const [executablePath, file, visit] = process.argv.slice(2);
  const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  try {
    const context = await browser.newContext({ viewport: { width: 1100, height: 700 } });
    // A limit that only a hang reaches, however busy the machine is.
    context.setDefaultTimeout(120_000);
    /** @type {Error[]} */
    const errors = [];
    context.on("weberror", (event) => errors.push(event.error()));
    const page = await context.newPage();
    await page.goto(pathToFileURL(file).href);
    assert.deepEqual(errors, []);
    await visits[visit](page);
    assert.deepEqual(errors, []);
  } finally {
    await browser.close();
  }
}

main();
