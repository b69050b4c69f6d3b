// A ticket's errors and warnings, under the names of their files.
import { el, said } from "../support/dom.js";
import { pagedList } from "../support/loading.js";
import { badge } from "../support/words.js";
import { sideBySide } from "./outlines.js";

/** @import { Page, Problem } from "../support/shapes.js" */

/** @param {Problem} problem */
function placeOf({ line, sheet, row, column, record }) {
  const stated = Object.entries({ line, sheet, row, column, record }).filter(([, value]) => value);
  return stated.map(([name, value]) => `${name} ${value}`).join(", ");
}

/** @param {Problem} problem */
export function problemItem(problem) {
  const place = placeOf(problem);
  const outlines = problem.detail?.outlines;
  return el(
    "li",
    { class: `problem ${problem.severity}` },
    el(
      "p",
      { class: "line" },
      badge(problem.severity),
      place && el("b", {}, said(place)),
      el("code", {}, problem.code),
    ),
    el("p", {}, problem.message),
    problem.hint && el("p", { class: "hint" }, problem.hint),
    outlines && sideBySide(outlines),
  );
}

/** @param {(after: string | null) => Promise<Page<Problem>>} read */
export function problemsByFile(read) {
  /** @type {Map<string | undefined, HTMLElement>} */
  const lists = new Map();
  const frame = el("div");

  /** @param {Problem} problem */
  function add(problem) {
    const list = lists.get(problem.file) ?? el("ul", { class: "problems" });
    if (!lists.has(problem.file)) {
      frame.append(el("h3", {}, problem.file ? said(problem.file) : "The ticket as a whole"), list);
      lists.set(problem.file, list);
    }
    return list.appendChild(problemItem(problem));
  }
  return pagedList({ read, frame, add, empty: "There are none." });
}
