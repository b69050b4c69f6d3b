// Downloads of one record. Each is checked first, so that the reader hears of what it would leave out.
import { apiUrl, get } from "../support/api.js";
import { el, note } from "../support/dom.js";
import { load } from "../support/loading.js";
import { problemItem } from "../tickets/problems.js";

/** @import { Problem } from "../support/shapes.js" */
/** @typedef {"book" | "serial" | "bepress" | "slug"} Family */

/** @type {{format: string, name: string, holds: Family[]}[]} */
const FORMATS = [
  { format: "books", name: "Book XML", holds: ["book"] },
  { format: "onix", name: "ONIX", holds: ["book"] },
  { format: "crossref", name: "Crossref", holds: ["book", "bepress"] },
  { format: "marcxml", name: "MARCXML", holds: ["book", "serial"] },
  { format: "marc", name: "MARC 21", holds: ["book", "serial"] },
  { format: "kbart", name: "KBART", holds: ["book", "serial"] },
  { format: "jsonl", name: "JSON", holds: ["book", "serial", "bepress", "slug"] },
];

/**
 * @param {AbortSignal} signal
 * @param {string} id
 * @param {Family} family
 */
export function exportLinks(signal, id, family) {
  const outcome = el("div", { "aria-live": "polite" });

  /** @param {string} format */
  async function checkAndDownload(format) {
    /** @type {{counts: {written: number}, problems: Problem[]}} */
    const { counts, problems } = await get(signal, ["exports", format], { id, report: "true" });
    if (counts.written) el("a", { href: apiUrl(["exports", format], { id }), download: true }).click();
    return [
      note(counts.written ? "The download has started." : "It cannot be exported in this format."),
      problems.length > 0 && el("ul", { class: "problems" }, problems.map(problemItem)),
    ];
  }

  const links = FORMATS.filter(({ holds }) => holds.includes(family)).map(({ format, name }) => {
    const link = el("a", { class: "button", href: apiUrl(["exports", format], { id }) }, name);
    link.addEventListener("click", (event) => {
      event.preventDefault();
      load(outcome, () => checkAndDownload(format));
    });
    return link;
  });
  return [el("p", { class: "line" }, links), outcome];
}
