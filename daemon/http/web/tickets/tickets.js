// The list of tickets, which keeps itself up to date.
import { get, keepLooking, viewUrl } from "../support/api.js";
import { button, el, fill, heading, note, said, section, table } from "../support/dom.js";
import { chosen, filterForm } from "../support/filters.js";
import { later, pagedList } from "../support/loading.js";
import { STATUSES, badge, tallies, time } from "../support/words.js";
import { overview } from "./chart.js";
import { progressOf } from "./flights.js";

/** @import { Field } from "../support/filters.js" */
/** @import { Flight, ListedTicket, Page, Visit } from "../support/shapes.js" */

const TYPES =
  "books serials bepress vocabulary slugs metadata.split metadata.store withdraw reinstate remove erase revert cancel";
const MOST_FLIGHTS = 20;
const SUMMARY_MILLISECONDS = 10000;

/** @type {Field[]} */
const FIELDS = [
  { name: "status", label: "Status", choices: Object.entries(STATUSES) },
  { name: "type", label: "Type", choices: TYPES.split(" ").map((type) => [type, type]) },
  {
    name: "since",
    label: "Finished",
    choices: [
      ["1h", "In the last hour"],
      ["24h", "In 24 hours"],
      ["7d", "In 7 days"],
    ],
  },
  { name: "user", label: "User" },
  { name: "code", label: "Problem code" },
];

/** The tickets in flight. Rows stay while their tickets do, so that a link keeps the keyboard's focus. */
function flightBoard() {
  /** @type {Map<string, {row: HTMLElement, state: HTMLElement}>} */
  const rows = new Map();
  const list = el("ul", { class: "flights" });
  const foot = note();
  const element = section("In progress", list, foot);
  element.hidden = true;

  /** @param {Page<Flight>} page */
  function update({ items, next }) {
    for (const [id, { row }] of rows) {
      if (!items.some((flight) => flight.ticket_id === id) && rows.delete(id)) row.remove();
    }
    for (const flight of items) {
      const state = rows.get(flight.ticket_id)?.state ?? el("div", { class: "state" });
      if (!rows.has(flight.ticket_id)) {
        const link = el("a", { href: viewUrl(["tickets", flight.ticket_id]) }, said(flight.ticket_id));
        const name = el("div", {}, link, " ", el("span", { class: "note" }, said(flight.ticket_type)));
        rows.set(flight.ticket_id, { row: list.appendChild(el("li", {}, name, state)), state });
      }
      fill(state, badge(flight.state), progressOf(flight));
    }
    foot.textContent = next ? "More are waiting behind these." : "";
    element.hidden = items.length === 0;
  }
  return { element, update };
}

/**
 * @param {ListedTicket} ticket
 * @param {boolean} isLatest Of its id, as far as is known
 */
function rowOf(ticket, isLatest) {
  const { ticket_id: id, attempt } = ticket;
  const href = id && viewUrl(["tickets", id], { event: isLatest && attempt ? null : ticket.event_id });
  const name = href ? el("a", { href }, said(id)) : el("span", { class: "note" }, "A message that is no ticket");
  return el(
    "tr",
    {},
    el(
      "th",
      { scope: "row" },
      name,
      attempt && attempt > 1 ? el("span", { class: "note" }, ` attempt ${attempt}`) : null,
    ),
    el("td", {}, badge(ticket.reverted ? "reverted" : ticket.status)),
    el("td", {}, said(ticket.ticket_type)),
    el("td", {}, said(ticket.user)),
    el("td", {}, tallies(ticket)),
    el("td", { class: "when" }, time(ticket.finished_at)),
  );
}

/** @param {ListedTicket[]} tickets */
const markOf = (tickets) => tickets.map((ticket) => ticket.event_id + ticket.reverted).join();

/** @param {Visit} visit */
function finishedList({ query, signal }) {
  const filter = chosen(query, FIELDS);
  const isFiltered = Object.values(filter).some(Boolean);
  const element = el("div");
  const offer = el("div", { class: "foot" });
  let shown = "";
  let pages = 0;

  /**
   * @param {string | null} after
   * @returns {Promise<Page<ListedTicket>>}
   */
  const read = (after) => get(signal, ["tickets"], { ...filter, limit: 50, after });

  /** @param {Page<ListedTicket>} [first] If it is at hand */
  function draw(first) {
    const body = el("tbody");
    const seen = new Set();
    pages = 0;
    const list = pagedList({
      read: async (after) => (!after && first ? first : read(after)),
      frame: table("tickets stacks", ["Ticket", "Status", "Type", "User", "Outcome", "Finished"], body),
      add(ticket) {
        const isLatest = ticket.status === "completed" || !(isFiltered || seen.has(ticket.ticket_id));
        seen.add(ticket.ticket_id);
        return body.appendChild(rowOf(ticket, isLatest));
      },
      added({ items }) {
        if (pages++ === 0) shown = markOf(items);
      },
      empty: isFiltered ? "No ticket matches these filters." : "No ticket has finished yet.",
    });
    fill(offer);
    fill(element, offer, list);
  }

  /** The list changes by itself only if the reader is not at work in it. Gives whether there is news. */
  async function update() {
    const page = await read(null);
    if (markOf(page.items) === shown) return false;
    shown = markOf(page.items);
    if (pages <= 1 && !element.contains(document.activeElement)) draw(page);
    else if (!offer.firstChild)
      fill(
        offer,
        button("Show newer tickets", () => draw()),
      );
    return true;
  }

  draw();
  return { element, update };
}

/** @param {Visit} visit */
export function showTickets(visit) {
  const { root, query, signal } = visit;
  const notice = el("p", { class: "trouble", role: "status" });
  const board = flightBoard();
  const list = finishedList(visit);
  const readFlights = async () =>
    board.update(await get(signal, ["tickets"], { status: "queued,running", limit: MOST_FLIGHTS }));
  const readOverview = async () => overview(await get(signal, ["summary"]));
  const summary = later(async () => (await Promise.all([readOverview(), readFlights()]))[0]);
  const filters = filterForm("tickets", query, FIELDS, "Filter");
  fill(root, heading("Tickets"), notice, summary, board.element, section("Finished", filters, list.element));

  let summarisedAt = 0;
  let hasNews = false;
  async function look() {
    await readFlights();
    hasNews = (await list.update()) || hasNews;
    const isInUse = summary.contains(document.activeElement) || summary.querySelector("details[open]");
    if (!hasNews || isInUse || Date.now() < summarisedAt + SUMMARY_MILLISECONDS) return;
    fill(summary, await readOverview());
    [summarisedAt, hasNews] = [Date.now(), false];
  }
  keepLooking(signal, look, notice);
}
