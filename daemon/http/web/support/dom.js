// Makes elements. A string is only ever set as text, never as markup.

/** @typedef {Node | string | number | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes */

/**
 * Replaces what is in an element. Children that are null, undefined or false are left out.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat()) {
    if (child || child === 0) element.append(child instanceof Node ? child : String(child));
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value || value === 0) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Users' text within a line. Its direction is its own, and does not spill.
 * @param {string | null | undefined} text
 */
export function said(text) {
  return el("bdi", {}, text);
}

/**
 * The attributes of a block of users' text.
 * @param {string} [language]
 */
export function inLanguage(language = "") {
  return { dir: "auto", lang: /^[a-z]{2,3}(-|$)/.test(language) && language };
}

/**
 * @param {string} label
 * @param {() => void} act
 */
export function button(label, act) {
  const element = el("button", { type: "button" }, label);
  element.addEventListener("click", act);
  return element;
}

/**
 * Also names the browser's tab.
 * @param {string} title
 * @param {...Child} shown If it differs
 */
export function heading(title, ...shown) {
  document.title = `${title} · Accession`;
  return el("h1", { tabindex: -1, dir: "auto" }, shown.length ? shown : title);
}

/**
 * @param {string} title
 * @param {...(Child | Child[])} children
 */
export function section(title, ...children) {
  return el("section", { class: "card" }, el("h2", {}, title), ...children);
}

/** @param {...Child} words */
export function note(...words) {
  return el("p", { class: "note" }, words);
}

/**
 * Names and their values. One without a value is left out.
 * @param {[string, Child | Child[]][]} pairs
 */
export function facts(pairs) {
  const stated = pairs.filter(([, value]) => [value].flat().some(Boolean));
  const rows = stated.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)));
  return el("dl", { class: "facts" }, rows);
}

/**
 * @param {Child[]} children
 * @param {string} divider
 */
export function parted(children, divider = ", ") {
  return children.filter(Boolean).flatMap((child, place) => (place ? [divider, child] : [child]));
}

/**
 * @param {string} kind Its class
 * @param {(Child | Child[])[]} headings
 * @param {HTMLTableSectionElement} body
 */
export function table(kind, headings, body) {
  const cells = headings.map((words) => el("th", { scope: "col" }, words));
  return el("table", { class: kind }, el("thead", {}, el("tr", {}, cells)), body);
}

/**
 * A box that scrolls, by keyboard too.
 * @param {string} label
 * @param {Node} content
 */
export function scroller(label, content) {
  return el("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": label }, content);
}

/**
 * @param {string} label
 * @param {string} text
 */
export function source(label, text) {
  return scroller(label, el("pre", { dir: "ltr" }, text));
}
