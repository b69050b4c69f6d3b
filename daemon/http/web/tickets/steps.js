// The ticket that does the next thing, ready to copy. The page itself changes nothing.
import { button, el, note, source } from "../support/dom.js";

/** @import { Ticket, TicketEvent, TicketState } from "../support/shapes.js" */

/**
 * An id for a ticket that acts on another. Its end is random, since a completed ticket's id cannot be used again.
 * @param {string} id
 * @param {string} verb
 */
export function followingId(id, verb) {
  return `${[...id].slice(0, 150).join("")}-${verb}-${Math.random().toString(36).slice(2, 8)}`;
}

/**
 * @param {string} explanation
 * @param {Ticket} ticket
 */
export function ticketToCopy(explanation, ticket) {
  const text = JSON.stringify(ticket, null, 2).replace(/\[\n[\d\s,]+\]/g, (list) => JSON.stringify(JSON.parse(list)));
  const box = source("The ticket to post", text);
  const told = el("span", { class: "note", role: "status" });

  // A page that is not served over TLS has no clipboard.
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      told.textContent = "Copied.";
    } catch {
      getSelection()?.selectAllChildren(box);
      told.textContent = "It is selected. Press Ctrl+C to copy it.";
    }
  }
  const hasSecrets = JSON.stringify(ticket.files ?? []).includes("[hidden]");
  return el(
    "div",
    { class: "step" },
    el("p", {}, explanation),
    hasSecrets && note("Passwords and queries in file addresses are not kept. Put them back where it says [hidden]."),
    box,
    el("p", { class: "line" }, button("Copy the ticket", copy), told),
  );
}

/**
 * @param {string} id
 * @param {"cancel" | "revert"} type
 * @param {string} offer
 */
export function takingBack(id, type, offer) {
  const ticket = { id: followingId(id, type), type, options: { ticket: id } };
  const step = ticketToCopy("Post this ticket through your ticketing system.", ticket);
  return el("details", { class: "card" }, el("summary", {}, offer), step);
}

/**
 * For a dry run, or a ticket that waits for confirmation.
 * @param {TicketState} state
 * @param {TicketEvent} event
 */
export function goingAhead({ ticket }, { confirmation }) {
  if (!ticket) {
    const option = confirmation ? `with the option confirm_reload set to ${confirmation}` : "without dry_run";
    return el("p", {}, `To go ahead, post the same ticket again ${option}.`);
  }
  const options = { ...ticket.options, dry_run: undefined, ...(confirmation && { confirm_reload: confirmation }) };
  const explanation = confirmation
    ? "If these changes are right, post this ticket. It confirms only them, and asks again if anything has changed."
    : "To do it for real, post this ticket.";
  return ticketToCopy(explanation, { ...ticket, options });
}
