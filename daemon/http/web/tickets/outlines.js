// Two tables of contents side by side, with the places where they differ marked.
import { el, note, said, table } from "../support/dom.js";
import { counted, languageName, plain } from "../support/words.js";

/** @import { OutlinePart, OutlineRow, OutlineSide, Outlines } from "../support/shapes.js" */

/** @type {Record<string, string>} */
const MARKS = {
  missing: "Missing",
  extra: "Extra",
  other_kind: "Another kind",
  other_level: "Another level",
  uncertain: "Compare these",
};

/** @param {OutlineSide} side */
function headingOf({ language, file, components }) {
  const where = el(
    "span",
    { class: "note" },
    said(file ?? "in the catalogue"),
    `, ${counted(components, "component")}`,
  );
  return [languageName(language), " ", where];
}

/**
 * @param {OutlinePart | null} part
 * @param {string | false} mark
 */
function cellOf(part, mark) {
  const flag = mark && el("mark", {}, mark);
  if (!part) return el("td", {}, flag);
  const about = `${plain(part.kind)}${part.line ? `, line ${part.line}` : ""}`;
  const entry = el("div", {}, said(part.title), " ", el("span", { class: "note" }, about), flag && " ", flag);
  entry.style.marginInlineStart = `${Math.min(part.level - 1, 4)}em`;
  return el("td", {}, entry);
}

/** @param {OutlineRow} row */
function rowOf({ difference, expected, found }) {
  const mark = MARKS[difference ?? ""] ?? false;
  return el("tr", { class: difference && "differs" }, cellOf(expected, false), cellOf(found, mark));
}

/** @param {Outlines} outlines */
export function sideBySide({ expected, found, cut, rows }) {
  return [
    table("outlines", [headingOf(expected), headingOf(found)], el("tbody", {}, rows.map(rowOf))),
    cut && note("Only the components around the first difference are shown."),
  ];
}
