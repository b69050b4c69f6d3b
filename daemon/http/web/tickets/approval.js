// Which of a split's records are ticked, and the ticket that stores them.
import { el, fill, note, section } from "../support/dom.js";
import { counted } from "../support/words.js";
import { followingId, ticketToCopy } from "./steps.js";

/** @import { Staged } from "../support/shapes.js" */

/**
 * Whether a warning leaves its identifier or text in doubt.
 * @param {Staged} record
 */
export function isInDoubt(record) {
  return record.problems.some((problem) => problem.detail?.in_doubt);
}

/**
 * Whether only its index approves it.
 * @param {Staged} record
 */
function needsIndex(record) {
  return record.duplicate || isInDoubt(record);
}

/** @param {string} split */
export function approval(split) {
  /** @type {Map<number, {record: Staged, tick: HTMLInputElement}>} */
  const seen = new Map();
  const rest = el("input", { type: "checkbox", checked: true });
  const restChoice = el(
    "div",
    {},
    el("label", {}, rest, "Also the ready records that have not been shown"),
    note("To choose a duplicate or a record in doubt, untick this, or approve it in a second ticket."),
  );
  const step = el("div");
  const element = section("Approve", restChoice, step);
  const id = followingId(split, "store");
  element.hidden = true;

  /** @param {boolean} checked */
  function indexes(checked) {
    const those = [...seen].filter(([, { tick }]) => !tick.disabled && tick.checked === checked);
    return those.map(([index]) => index).sort((a, b) => a - b);
  }

  /** @param {boolean} [hasSeenAll] */
  function update(hasSeenAll = false) {
    restChoice.hidden ||= hasSeenAll;
    element.hidden = seen.size === 0;
    const withRest = !restChoice.hidden && rest.checked;
    for (const { record, tick } of seen.values()) {
      tick.disabled = !record.valid || !record.found || (needsIndex(record) && withRest);
      tick.checked &&= !tick.disabled;
    }
    const [approve, exclude] = [indexes(true), indexes(false)];
    if (!withRest && !approve.length) return fill(step, note("Tick the records to store."));
    const chosen = withRest ? { approve: "all", ...(exclude.length > 0 && { exclude }) } : { approve };
    const which = withRest
      ? "every ready record that you have not unticked"
      : `the ${counted(approve.length, "ticked record")}`;
    const ticket = { id, type: "metadata.store", options: { split, ...chosen } };
    fill(step, ticketToCopy(`To store ${which} below, post this ticket.`, ticket));
  }

  /** @param {boolean} checked */
  function tickAll(checked) {
    rest.checked = checked;
    for (const { record, tick } of seen.values()) tick.checked = checked && !needsIndex(record);
    update();
  }

  /**
   * The same box each time that a record is shown.
   * @param {Staged} record
   */
  function tickFor(record) {
    const known = seen.get(record.index);
    if (known) return known.tick;
    const tick = el("input", { type: "checkbox", checked: rest.checked && !needsIndex(record) });
    tick.addEventListener("change", () => {
      // Only one of the records of a slug can be stored.
      for (const other of seen.values()) other.tick.checked &&= other.tick === tick || other.record.id !== record.id;
      update();
    });
    seen.set(record.index, { record, tick });
    return tick;
  }

  rest.addEventListener("change", () => update());
  return { element, update, tickAll, tickFor };
}
