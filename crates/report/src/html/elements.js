// The parts that the views are made of. Text from the program only ever becomes a text node.
/* exported element, button, digits, counted, PagedList, grouped, facts, legend, bar, copyable, painted */

/**
 * @typedef {Node | string | null | false} Child
 * @typedef {{from: number, to: number, style: string}} Mark
 */

/** How many items of a list are shown at a time. */
const PAGE = 100;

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

/** @param {string} style @param {() => void} action @param {Child[]} children */
function button(style, action, ...children) {
  const made = element("button", style, ...children);
  made.addEventListener("click", action);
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
 * A list that is filled a page at a time.
 * @template Item
 */
class PagedList {
  /**
   * @param {HTMLElement} list @param {Item[]} items @param {(item: Item) => HTMLElement} render
   * @param {string} key Under it, its length is remembered.
   */
  constructor(list, items, render, key) {
    this.list = list;
    this.items = items;
    this.render = render;
    this.key = key;
    /** @type {HTMLElement[]} */
    this.rows = [];
    this.more = element("li", "more");
    this.grow(memory.lengths[key] ?? PAGE);
  }

  /** @param {number} length */
  grow(length) {
    const start = this.rows.length;
    for (const item of this.items.slice(start, length)) this.rows.push(this.list.appendChild(this.render(item)));
    if (length > PAGE) memory.lengths[this.key] = length;
    const left = this.items.length - this.rows.length;
    const showMore = () => {
      this.grow(length + PAGE);
      /** @type {?HTMLElement} */ (this.rows[length].querySelector("a, button"))?.focus();
    };
    this.more.replaceChildren(button("link", showMore, `Show more (${digits(left)} left)`));
    if (left > 0) this.list.append(this.more);
    else this.more.remove();
  }

  /** The row of an item, however far down it is. @param {Item | undefined} item @returns {HTMLElement | undefined} */
  reveal(item) {
    const index = item === undefined ? -1 : this.items.indexOf(item);
    if (index >= this.rows.length) this.grow(index + PAGE - (index % PAGE));
    return this.rows[index];
  }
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

/** @param {number} hit @param {number} total */
function bar(hit, total) {
  const filled = element("span", "");
  filled.style.width = `${total > 0 ? (100 * hit) / total : 0}%`;
  return element("div", "bar", filled);
}

/** A goal with a button that copies it. @param {string} goal */
function copyable(goal) {
  const code = element("code", "", goal);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(goal);
      copier.textContent = "Copied";
    } catch {
      // A page that is served over plain HTTP has no access to the clipboard.
      getSelection()?.selectAllChildren(code);
      copier.textContent = "Selected: press Ctrl+C";
    }
  };
  const copier = button("control", copy, "Copy");
  copier.ariaLive = "polite";
  copier.addEventListener("blur", () => (copier.textContent = "Copy"));
  return element("div", "goal", code, copier);
}

/** A line of source. Where marks overlap, the last shows. @param {string} text @param {Mark[]} marks */
function painted(text, marks) {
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
