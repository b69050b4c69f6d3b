// The last day at a glance: outcomes by hour, and the commonest errors.
import { viewUrl } from "../support/api.js";
import { el, note, scroller, section, table } from "../support/dom.js";
import { STATUSES, counted, number, plain } from "../support/words.js";

/** @import { Summary } from "../support/shapes.js" */
/** @typedef {{start: Date, counts: Record<string, number>, total: number}} Hour */

const HOUR = 3600000;
const MOST_ERRORS = 5;
const statuses = Object.entries(STATUSES);

/** @param {number[]} counts */
const sum = (counts) => counts.reduce((total, count) => total + count, 0);

/** @param {Hour} hour */
const clock = ({ start }) => start.toLocaleTimeString("en-GB", { timeStyle: "short" });

/**
 * Also those in which nothing happened, by the server's clock.
 * @param {Summary} summary
 * @returns {Hour[]}
 */
function hoursOf(summary) {
  const first = Math.floor(Date.parse(summary.since) / HOUR) * HOUR;
  const busy = new Map(summary.hours.map(({ hour, counts }) => [Date.parse(hour), counts]));
  return Array.from({ length: 25 }, (_, place) => {
    const counts = busy.get(first + place * HOUR) ?? {};
    return { start: new Date(first + place * HOUR), counts, total: sum(Object.values(counts)) };
  });
}

/**
 * @param {Hour} hour
 * @param {number} highest
 */
function column(hour, highest) {
  const pieces = statuses
    .filter(([status]) => hour.counts[status])
    .map(([status]) => {
      const piece = el("span", { class: `paint ${status}` });
      piece.style.height = `${(100 * (hour.counts[status] ?? 0)) / highest}%`;
      return piece;
    });
  return el("div", { class: "column", title: `${clock(hour)}: ${counted(hour.total, "ticket")}` }, pieces);
}

/** @param {Hour[]} hours */
function figures(hours) {
  const rows = hours.map((hour) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, clock(hour)),
      statuses.map(([status]) => el("td", {}, number(hour.counts[status] ?? 0))),
    ),
  );
  const all = table("figures", ["Hour", ...Object.values(STATUSES)], el("tbody", {}, rows));
  return el("details", {}, el("summary", {}, "The figures"), scroller("Tickets by hour", all));
}

/** @param {Summary} summary */
function outcomes(summary) {
  const hours = hoursOf(summary);
  const total = sum(hours.map((hour) => hour.total));
  if (!total) return note("No ticket has finished in the last 24 hours.");
  const highest = Math.max(...hours.map((hour) => hour.total));
  const key = statuses.map(([status, words]) => {
    const count = sum(hours.map((hour) => hour.counts[status] ?? 0));
    const link = el("a", { href: viewUrl(["tickets"], { status, since: "24h" }) }, words);
    return count > 0 && el("li", {}, el("span", { class: `paint ${status}` }), link, el("b", {}, number(count)));
  });
  const chart = el(
    "div",
    { class: "chart", role: "img", "aria-label": `${counted(total, "ticket")}, at most ${highest} in an hour` },
    el("div", { class: "scale" }, number(highest)),
    el(
      "div",
      { class: "columns" },
      hours.map((hour) => column(hour, highest)),
    ),
    el(
      "div",
      { class: "axis" },
      hours.map((hour, place) => place % 6 === 0 && el("span", {}, clock(hour))),
    ),
  );
  return [chart, el("ul", { class: "key" }, key), figures(hours.filter((hour) => hour.total))];
}

/** @param {Summary} summary */
function commonestErrors(summary) {
  const errors = summary.codes.filter((one) => one.errors).sort((a, b) => b.errors - a.errors);
  const items = errors.slice(0, MOST_ERRORS).map(({ code, errors: count }) => {
    const link = el("a", { href: viewUrl(["tickets"], { code, since: "24h" }) }, plain(code));
    return el("li", {}, link, el("span", { class: "note" }, counted(count, "ticket")));
  });
  return items.length ? el("ol", { class: "ranking" }, items) : note("No errors in the last 24 hours.");
}

/** @param {Summary} summary */
export function overview(summary) {
  return el(
    "div",
    { class: "overview" },
    section("The last 24 hours", outcomes(summary)),
    section("Commonest errors", commonestErrors(summary)),
  );
}
