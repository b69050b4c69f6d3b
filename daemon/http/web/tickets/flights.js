// How far a ticket in flight has come.
import { el } from "../support/dom.js";
import { number, plain, size, time } from "../support/words.js";

/** @import { Flight } from "../support/shapes.js" */

/** @param {Flight} flight */
function stageInWords({ stage, done, total, unit }) {
  const amount = unit === "bytes" ? size : number;
  const soFar = `${amount(done)}${total ? ` of ${amount(total)}` : ""}${unit === "bytes" ? "" : ` ${unit}`}`;
  return done || total ? `${plain(stage)}: ${soFar}` : plain(stage);
}

/** @param {Flight} flight */
export function progressOf(flight) {
  const waiting = flight.waits_for ? `Waiting for ticket ${flight.waits_for} since ` : "Waiting since ";
  if (flight.state === "queued") return el("div", { class: "progress" }, el("span", {}, waiting, time(flight.since)));
  const words = stageInWords(flight);
  const bar = el("progress", { "aria-label": words, max: flight.total, value: flight.total ? flight.done : null });
  return el("div", { class: "progress" }, bar, el("span", {}, words));
}
