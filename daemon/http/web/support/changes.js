// What changed in a record, field by field.
import { el, source, table } from "./dom.js";
import { inHelpings } from "./loading.js";
import { languageName, plain } from "./words.js";

/** @import { Change } from "./shapes.js" */

/** What stands for a whole part, such as a chapter that was added. */
const NAMING_KEYS = ["title", "titles", "name", "heading", "code", "isbn13", "issn", "medium", "target"];

/**
 * components[3].expressions[fr].manifestations[pdf].start_page becomes Component 3 › French › PDF › Start page.
 * @param {string} path
 */
function fieldInWords(path) {
  const steps = [...path.matchAll(/([^.[]+)(?:\[([^\]]*)\])?/g)].map(([, name = "", which], place, all) => {
    if (/^(titles|subtitles|abstracts|label)$/.test(all[place - 1]?.[1] ?? "")) return languageName(name);
    if (!which) return plain(name.replace(/^(title|subtitle|abstract)s$/, "$1"));
    if (name === "expressions") return languageName(which);
    return name === "manifestations" ? plain(which) : `${plain(name).replace(/s$/, "")} ${which}`;
  });
  return steps.filter((step, place) => /\d/.test(step) || steps.indexOf(step) === place).join(" › ");
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function gistOf(value) {
  if (Array.isArray(value)) return value.map(gistOf).join("; ");
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "string" && /^(availability|medium|periodicity):\w+$/.test(value)) return plain(value);
  if (typeof value !== "object" || value === null) return String(value ?? "");
  const parts = new Map(Object.entries(value));
  return gistOf(NAMING_KEYS.map((key) => parts.get(key)).find(Boolean) ?? [...parts.values()].filter(Boolean));
}

/** @param {unknown} value */
function inFull(value) {
  if (![value].flat().some((part) => part && typeof part === "object")) return null;
  const text = JSON.stringify(value, (_, part) => (part === null || part.length === 0 ? undefined : part), 2);
  return el("details", {}, el("summary", {}, "In full"), source("The whole value", text));
}

/** @param {unknown} value */
const wordsOf = (value) => gistOf(value).match(/\s+|\S+/g) ?? [];

/**
 * @param {string[]} one
 * @param {string[]} other
 */
function sharedStart(one, other) {
  const place = one.findIndex((word, at) => word !== other[at]);
  return place < 0 ? one.length : place;
}

/**
 * Marks the stretch between what both values start and end with.
 * @param {"del" | "ins"} tag
 * @param {unknown} value
 * @param {unknown} other
 */
function cellOf(tag, value, other) {
  const [words, others] = [wordsOf(value), wordsOf(other)];
  const start = sharedStart(words, others);
  const end = words.length - sharedStart(words.slice(start).reverse(), others.slice(start).reverse());
  const marked = end > start && el(tag, {}, words.slice(start, end).join(""));
  const shown = words.length
    ? el("div", { class: "value", dir: "auto" }, words.slice(0, start).join(""), marked, words.slice(end).join(""))
    : el("span", { class: "note" }, "Nothing");
  return el("td", { "data-label": tag === "del" ? "Before" : "After" }, shown, inFull(value));
}

/** @param {Change} change */
function rowOf({ path, from, to }) {
  const field = el("th", { scope: "row", title: path }, fieldInWords(path));
  return el("tr", {}, field, cellOf("del", from, to), cellOf("ins", to, from));
}

/** @param {Change[]} [changes] */
export function changeTable(changes = []) {
  if (!changes.length) return [];
  const body = el("tbody");
  return [table("changes stacks", ["Field", "Before", "After"], body), inHelpings(changes, body, rowOf, 25)];
}
