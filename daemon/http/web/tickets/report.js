// One ticket: how far it has come, or what it came to and what can be done next.
import { ApiError, get, keepLooking, viewUrl } from "../support/api.js";
import { changeTable } from "../support/changes.js";
import { el, facts, fill, heading, said, section, source } from "../support/dom.js";
import { load, pagedList } from "../support/loading.js";
import { badge, duration, tallies, time } from "../support/words.js";
import { progressOf } from "./flights.js";
import { problemsByFile } from "./problems.js";
import { preview } from "./staged.js";
import { goingAhead, takingBack } from "./steps.js";

/** @import { ErasedFile, Flight, Page, TicketEvent, TicketState, Touched, Visit } from "../support/shapes.js" */

/** @type {Record<string, string>} */
const VERDICTS = {
  completed: "It was carried out.",
  previewed: "This was a dry run, so nothing was stored. The real ticket would complete.",
  needs_confirmation: "Nothing was stored. It would replace or remove what is in the catalogue, so it asks first.",
  rejected: "Nothing was stored. The errors below say why, and what to do.",
  failed: "Nothing was stored. The fault is not in the ticket, which may be posted again.",
  reverted: "It was carried out, and has since been undone.",
  staged: "Its records are staged. They reach the catalogue only through a ticket that approves them.",
  cancel: "The ticket that it names was stopped.",
};

/** @param {unknown} context */
function contextOf(context) {
  const text = JSON.stringify(context, null, 2);
  return text !== "{}" && el("details", {}, el("summary", {}, "Context"), source("The ticket's context", text));
}

/**
 * @template T
 * @param {Visit} visit
 * @param {TicketEvent} event
 * @param {string} list
 * @returns {(after: string | null) => Promise<Page<T>>}
 */
function reader({ id, signal }, event, list) {
  return (after) => get(signal, ["tickets", id, list], { event: event.event_id, after });
}

/**
 * @param {Visit} visit
 * @param {TicketEvent} event
 */
function erasedFiles(visit, event) {
  const frame = el("ul", { class: "entries" });
  /** @param {ErasedFile} file */
  const add = ({ name, record }) => frame.appendChild(el("li", {}, el("b", {}, said(name)), " of ", said(record)));
  const list = pagedList({ read: reader(visit, event, "files_erased"), frame, add, empty: "There are none." });
  return section(
    event.status === "completed" ? "Full texts that were erased" : "Full texts that would be erased",
    list,
  );
}

/**
 * @param {Visit} visit
 * @param {TicketEvent} event
 * @param {boolean} reverted
 */
function touchedRecords(visit, event, reverted) {
  const isDone = event.status === "completed";
  const frame = el("ul", { class: "entries" });

  /** @param {Touched} record */
  function add({ id, key, title, action, changes }) {
    const exists = action !== (isDone && !reverted ? "deleted" : "created");
    const name = exists ? el("a", { href: viewUrl(["records", key ?? id]) }, said(title ?? id)) : said(title ?? id);
    const done = isDone || action === "unchanged" ? badge(action) : badge(action, `Would be ${action}`);
    const line = el("p", { class: "line" }, done, el("b", {}, name), title && el("span", { class: "note" }, said(id)));
    return frame.appendChild(el("li", {}, line, changeTable(changes)));
  }
  const list = pagedList({ read: reader(visit, event, "records"), frame, add, empty: "There are none." });
  return section(isDone ? "Records" : "What would change", list);
}

/**
 * @param {Visit} visit
 * @param {TicketState} state
 * @param {TicketEvent} event
 * @param {boolean} isLatest
 */
function outcome(visit, state, event, isLatest) {
  const { status, ticket_type: type, counts } = event;
  const stands = status === "completed" && !state.reverted;
  const waits = status === "previewed" || status === "needs_confirmation";
  const isStaged = stands && type === "metadata.split";
  const verdict = state.reverted ? "reverted" : isStaged ? "staged" : stands && type === "cancel" ? type : status;
  /** @param {...string} names */
  const has = (...names) => names.some((name) => counts[name]);
  const latest = el("a", { href: viewUrl(["tickets", visit.id]) }, "See where it stands now");

  const head = el(
    "section",
    { class: "card", "aria-label": "Outcome" },
    el("p", { class: "line verdict" }, badge(state.reverted ? "reverted" : status), el("span", {}, VERDICTS[verdict])),
    facts([
      ["Type", type && said(type)],
      ["User", event.user && said(event.user)],
      ["Finished", [time(event.finished_at), `, after ${duration(event.duration_ms)}`]],
      ["Attempt", (event.attempt ?? 0) > 1 && event.attempt],
      ["Outcome", tallies(event)],
    ]),
    contextOf(event.context),
    !isLatest && el("p", {}, "This is not the answer that counts for this ticket. ", latest),
  );
  return [
    head,
    has("errors", "warnings") && section("Problems", problemsByFile(reader(visit, event, "problems"))),
    !!event.files_erased?.length && erasedFiles(visit, event),
    (waits || status === "completed") &&
      has("created", "updated", "unchanged", "deleted") &&
      touchedRecords(visit, event, state.reverted),
    ...(isStaged ? preview(visit) : []),
    waits && isLatest && section(event.confirmation ? "Confirm" : "Go ahead", goingAhead(state, event)),
    stands && type !== "cancel" && takingBack(visit.id, "revert", "Undo this ticket"),
  ];
}

/** @param {Visit} visit */
function flightCard({ id }) {
  const state = el("div", { class: "state" });
  const about = el("div");
  const card = el("section", { class: "card", "aria-label": "Progress" }, state, about);

  /** @param {Flight} flight */
  function update(flight) {
    fill(state, badge(flight.state), progressOf(flight));
    if (about.firstChild) return;
    const known = facts([
      ["Type", flight.ticket_type && said(flight.ticket_type)],
      ["User", flight.user && said(flight.user)],
    ]);
    fill(about, known, contextOf(flight.context));
  }
  return { element: el("div", { class: "view" }, card, takingBack(id, "cancel", "Cancel this ticket")), update };
}

/** @param {Visit} visit */
export function showReport(visit) {
  const { root, id, query, signal } = visit;
  const notice = el("p", { class: "trouble", role: "status" });
  const body = el("div", { class: "view" });
  const flight = flightCard(visit);
  const finished = new AbortController();
  fill(root, heading(`Ticket ${id}`, "Ticket ", said(id)), notice, body);

  /** @returns {Promise<TicketState>} */
  const read = () => get(signal, ["tickets", id]);

  /** @param {TicketState} latest */
  async function draw(latest) {
    const event = query.get("event");
    const isLatest = !event || event === latest.event?.event_id;
    /** @type {TicketState} */
    const state = isLatest ? latest : await get(signal, ["tickets", id], { event });
    if (state.progress) flight.update(state.progress);
    if (!state.event) return flight.element;
    finished.abort();
    return outcome(visit, state, state.event, isLatest);
  }

  // A ticket that is not found may be one that no daemon has read yet.
  async function look() {
    const state = await read().catch((error) => {
      if (!(error instanceof ApiError && error.status === 404)) throw error;
    });
    const content = state && !finished.signal.aborted && (await draw(state));
    if (content && content !== body.firstChild) fill(body, content);
  }
  load(body, async () => draw(await read()));
  signal.addEventListener("abort", () => finished.abort());
  keepLooking(finished.signal, look, notice);
}
