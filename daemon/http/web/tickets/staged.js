// A split's preview: each staged record, with its source and its result.
import { get } from "../support/api.js";
import { button, el, facts, fill, note, parted, said, section, source } from "../support/dom.js";
import { later, pagedList } from "../support/loading.js";
import { badge } from "../support/words.js";
import { approval, isInDoubt } from "./approval.js";
import { problemItem } from "./problems.js";

/** @import { Page, Staged, Visit } from "../support/shapes.js" */

const CMR = {
  ti: "Title",
  au: "Author",
  pu: "Published",
  pubmin: "Earliest date",
  pubmax: "Latest date",
  lang: "Language",
  su: "Subject",
  ab: "Abstract",
  no: "Note",
  no_source: "Source note",
  identifier: "Identifier",
};

/** @param {Staged} record */
function stateOf(record) {
  const { valid, found, duplicate } = record;
  if (!valid) return badge("error", "Invalid");
  if (!found) return badge("warning", "No such slug");
  if (duplicate) return badge("warning", "Duplicate");
  return isInDoubt(record) ? badge("warning", "In doubt") : badge("completed", "Ready");
}

/** @param {Staged} record */
function sourceAndResult({ index, xml, cmr = {} }) {
  if (!xml) return note("The record could not be read.");
  const values = Object.entries(CMR).map(([key, name]) => {
    const texts = [cmr[key] ?? []].flat();
    return /** @type {[string, HTMLElement[]]} */ ([name, texts.map((text) => el("div", { dir: "auto" }, text))]);
  });
  return el(
    "div",
    { class: "pair" },
    el("div", {}, el("h3", {}, "Source"), source(`The XML of record ${index}`, xml)),
    el("div", {}, el("h3", {}, "Result"), facts(values)),
  );
}

/**
 * @param {Visit} visit
 * @param {Staged} record
 * @param {HTMLInputElement} tick
 */
function itemOf({ id, signal }, record, tick) {
  const details = el("details", {}, el("summary", {}, "Source and result"));
  const read = async () => sourceAndResult(await get(signal, ["tickets", id, "staged", String(record.index)]));
  details.addEventListener("toggle", () => details.append(later(read)), { once: true });
  return el(
    "li",
    {},
    el("p", { class: "line" }, el("label", {}, tick, el("b", {}, said(record.label))), stateOf(record)),
    note(...parted([`Record ${record.index}`, record.id && said(record.id)], " · ")),
    record.problems.length > 0 && el("ul", { class: "problems" }, record.problems.map(problemItem)),
    details,
  );
}

/** @param {Visit} visit */
export function preview(visit) {
  const choice = approval(visit.id);
  const onlyProblems = el("input", { type: "checkbox" });
  const records = el("div");

  function draw() {
    const frame = el("ul", { class: "entries" });
    const problems = onlyProblems.checked ? "true" : null;
    const list = pagedList({
      /** @type {(after: string | null) => Promise<Page<Staged>>} */
      read: (after) => get(visit.signal, ["tickets", visit.id, "staged"], { problems, after }),
      frame,
      add: (record) => frame.appendChild(itemOf(visit, record, choice.tickFor(record))),
      added: ({ next }) => choice.update(!next && !problems),
      empty: problems ? "No record has a problem." : "The file had no records.",
    });
    fill(records, list);
  }

  onlyProblems.addEventListener("change", draw);
  draw();
  const controls = el(
    "p",
    { class: "line" },
    button("Tick all that are ready", () => choice.tickAll(true)),
    button("Untick all", () => choice.tickAll(false)),
    el("label", {}, onlyProblems, "Show only those with a problem"),
  );
  return [choice.element, section("Staged records", controls, records)];
}
