// Addresses, and the reader's way through them. All that the page shows follows from the address, as in
// `#source?file=a.pl&line=12`. How far it was scrolled and unfolded is remembered beside that.
/* exported memory, link, hashOf, Trail */

/**
 * @typedef {{view: string, file?: string, line?: string, clause?: string, test?: string, finding?: string,
 *            mutant?: string, filter?: string}} Address
 * @typedef {{top: number, left: number, line?: [index: number, offset: number]}} Scroll
 *   The height of a listing is only estimated, so there the position is that of a line.
 * @typedef {{scroll: Scroll, panel: number, focus: ?[href: string, occurrence: number]}} Place
 * @typedef {{index: number, from: ?number}} Step
 *   A position in the browser's history, and that of the link which led to this view.
 * @typedef {{places: Record<number, Place>, scrolls: Record<string, Scroll>, tabs: Record<string, string>,
 *            lengths: Record<string, number>, unfolded: Record<string, boolean>}} Memory
 */

const STORAGE_KEY = `concolog ${location.pathname}`;

/** @returns {Memory} */
function recall() {
  const empty = { places: {}, scrolls: {}, tabs: {}, lengths: {}, unfolded: {} };
  try {
    // A page that is opened anew has no state, and one that is reloaded has.
    return { ...empty, ...JSON.parse((history.state && sessionStorage.getItem(STORAGE_KEY)) ?? "{}") };
  } catch {
    return empty;
  }
}

const memory = recall();

/** @param {Address} address */
function hashOf({ view, ...rest }) {
  const query = new URLSearchParams(Object.entries(rest).filter(([, value]) => value));
  return `#${view}?${query}`.replaceAll("%2F", "/").replace(/\?$/, "");
}

/** @returns {Address} */
function currentAddress() {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { ...Object.fromEntries(new URLSearchParams(query.join("?"))), view };
}

/** @param {string} style @param {Address} address @param {Child[]} children */
function link(style, address, ...children) {
  const made = element("a", style, ...children);
  made.href = hashOf(address);
  return made;
}

/** Keeps the page and the browser's history in step. */
class Trail {
  /** @param {{place(): Place, show(address: Address, place?: Place): void}} page */
  constructor(page) {
    this.page = page;
    /** @type {Step} */
    this.step = { index: -1, from: null };
  }

  start() {
    addEventListener("popstate", () => {
      this.leave();
      this.arrive();
    });
    addEventListener("pagehide", () => {
      this.leave();
      try {
        sessionStorage.setItem(STORAGE_KEY, JSON.stringify(memory));
      } catch {
        // With storage turned off, a reload keeps only the address.
      }
    });
    this.arrive();
  }

  leave() {
    memory.places[this.step.index] = this.page.place();
  }

  arrive() {
    const isKnown = history.state !== null;
    this.step = history.state ?? { index: this.step.index + 1, from: null };
    history.replaceState(this.step, "");
    this.page.show(currentAddress(), isKnown ? memory.places[this.step.index] : undefined);
  }

  /**
   * @param {string} hash
   * @param {"leap" | "stroll" | "tab"} manner A leap goes out of a view or a panel, and a stroll stays in the view.
   * @param {Place} [place]
   */
  go(hash, manner, place) {
    this.leave();
    if (hash !== location.hash) {
      const { index, from } = this.step;
      this.step = { index: index + 1, from: { leap: index, stroll: from, tab: null }[manner] };
      history.pushState(this.step, "", hash);
    }
    this.page.show(currentAddress(), place);
  }

  /** With no new step in the history. @param {Address} address */
  amend(address) {
    history.replaceState(this.step, "", hashOf(address));
  }

  hasJustLeapt() {
    return this.step.from === this.step.index - 1;
  }

  leapBack() {
    if (this.step.from !== null) history.go(this.step.from - this.step.index);
  }
}
