// A split's preview: each staged record, and the ticket that stores those that are chosen.
import { get } from "../support/api.js";
import { button, el, facts, fill, note, parted, said, section, source } from "../support/dom.js";
import { later, pagedList } from "../support/loading.js";
import { badge, counted } from "../support/words.js";
import { problemItem } from "./problems.js";
import { followingId, ticketToCopy } from "./steps.js";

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
function stateOf({ valid, found, duplicate }) {
  if (!valid) return badge("error", "Invalid");
  if (!found) return badge("warning", "No such slug");
  return duplicate ? badge("warning", "Duplicate") : badge("completed", "Ready");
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
  /** @type {Map<Staged, HTMLInputElement>} */
  const ticks = new Map();
  const rest = el("input", { type: "checkbox", checked: true });
  const restChoice = el("label", { hidden: true }, rest, "Also the ready records that are not shown yet");
  const step = el("div");
  const id = followingId(visit.id, "store");

  function writeTicket() {
    const withRest = !restChoice.hidden && rest.checked;
    for (const [{ valid, found, duplicate }, tick] of ticks) {
      tick.disabled = !valid || !found || (duplicate && withRest);
      tick.checked &&= !tick.disabled;
    }
    /** @param {boolean} checked */
    const indexes = (checked) =>
      [...ticks].filter(([, tick]) => !tick.disabled && tick.checked === checked).map(([record]) => record.index);
    const [approve, exclude] = [indexes(true), indexes(false)];
    const choice = withRest ? { approve: "all", ...(exclude.length > 0 && { exclude }) } : { approve };
    const which = withRest
      ? "every ready record that you have not unticked"
      : `the ${counted(approve.length, "ticked record")}`;
    const ticket = { id, type: "metadata.store", options: { split: visit.id, ...choice } };
    const isEmpty = !withRest && !approve.length;
    fill(
      step,
      isEmpty ? note("Tick the records to store.") : ticketToCopy(`To store ${which}, post this ticket.`, ticket),
    );
  }

  /** @param {boolean} checked */
  function tickAll(checked) {
    rest.checked = checked;
    for (const [record, tick] of ticks) tick.checked = checked && !record.duplicate;
    writeTicket();
  }

  /** @param {Staged} record */
  function add(record) {
    const tick = el("input", { type: "checkbox", checked: rest.checked && !record.duplicate });
    tick.addEventListener("change", () => {
      // Only one of the records of a slug can be stored.
      for (const [other, its] of ticks) its.checked &&= other === record || other.id !== record.id;
      writeTicket();
    });
    ticks.set(record, tick);
    return list.appendChild(itemOf(visit, record, tick));
  }

  const list = el("ul", { class: "entries" });
  const choices = [button("Tick all that are ready", () => tickAll(true)), button("Untick all", () => tickAll(false))];
  const approval = section("Approve", restChoice, step);
  approval.hidden = true;
  rest.addEventListener("change", writeTicket);
  const records = pagedList({
    /** @type {(after: string | null) => Promise<Page<Staged>>} */
    read: (after) => get(visit.signal, ["tickets", visit.id, "staged"], { after }),
    frame: el("div", {}, el("p", { class: "line" }, choices), list),
    add,
    added({ next }) {
      restChoice.hidden = !next;
      approval.hidden = ticks.size === 0;
      writeTicket();
    },
    empty: "The file had no records.",
  });
  return [section("Staged records", records), approval];
}
