// Making elements. Text always goes in as text, and only listed tags and attributes are made.

/** @typedef {string | [string, Record<string, string>, Tree[]]} Tree */

const words = (/** @type {string} */ text) => new Set(text.trim().split(/\s+/));
const HTML = words("p br hr em strong s code pre blockquote ul ol li table thead tbody tr th td");
const MATHML = words(`math mi mn mo mtext mspace mrow mstyle mpadded menclose msqrt mroot mfrac
  msub msup msubsup mover munder munderover mtable mtr mtd`);
const ATTRIBUTES = words(`start accent accentunder columnalign display displaystyle fence form
  largeop mathvariant movablelimits notation stretchy linethickness lspace rspace maxsize minsize
  width`);

/** @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (part(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {Tree} tree
 * @returns {Node | string}
 */
export function build(tree) {
  if (typeof tree === "string") return tree;
  const [tag, attributes, children] = tree;
  const element = MATHML.has(tag)
    ? document.createElementNS("http://www.w3.org/1998/Math/MathML", tag)
    : document.createElement(HTML.has(tag) ? tag : "span");
  for (const [name, value] of Object.entries(attributes)) {
    if (ATTRIBUTES.has(name)) element.setAttribute(name, value);
  }
  if (tag === "p") element.setAttribute("dir", "auto");
  element.append(...children.map(build));
  return element;
}

/**
 * Set an element's text. A screen reader announces every change, so none is made in vain.
 * @param {string} id
 * @param {string} text
 */
export function write(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

/** @type {Map<string, string>} */
const drawn = new Map();

/**
 * Fill an element anew only if `from` has changed, so that focus and open folds survive.
 * @param {string} id
 * @param {unknown} from
 * @param {() => (Node | string)[]} children
 */
export function fill(id, from, children) {
  const stamp = JSON.stringify(from);
  if (drawn.get(id) === stamp) return;
  drawn.set(id, stamp);
  const element = part(id);
  const focused = [...element.children].findIndex((child) => child === document.activeElement);
  element.replaceChildren(...children());
  /** @type {HTMLElement | undefined} */ (element.children[focused])?.focus();
}

/**
 * @param {number} number
 * @param {string} noun
 */
export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
