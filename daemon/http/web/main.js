// Shows the view that the address names: #/tickets, #/tickets/ID, #/catalogue or #/records/ID.
import { showCatalogue } from "./catalogue/catalogue.js";
import { showRecord } from "./catalogue/record.js";
import { el, fill, heading } from "./support/dom.js";
import { showReport } from "./tickets/report.js";
import { showTickets } from "./tickets/tickets.js";

/** @import { Visit } from "./support/shapes.js" */

/** @type {{path: RegExp, section: string, show: (visit: Visit) => void}[]} */
const VIEWS = [
  { path: /^\/?(?:tickets\/?)?$/, section: "tickets", show: showTickets },
  { path: /^\/tickets\/(.+)$/, section: "tickets", show: showReport },
  { path: /^\/catalogue\/?$/, section: "catalogue", show: showCatalogue },
  { path: /^\/records\/(.+)$/, section: "catalogue", show: showRecord },
];

let leaving = new AbortController();

/** @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** @param {boolean} hasMoved Within the page, so that the keyboard must be given a place */
function show(hasMoved) {
  leaving.abort();
  leaving = new AbortController();
  const [path = "", query] = location.hash.slice(1).split(/\?(.*)/);
  const view = VIEWS.find((one) => one.path.test(path));
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("data-section") === view?.section ? "page" : null;
  }

  const focused = document.activeElement?.id ?? "";
  const root = el("div", { class: "view", tabindex: -1 });
  document.querySelector("main")?.replaceChildren(root);
  if (view) {
    const id = decoded(view.path.exec(path)?.[1] ?? "");
    view.show({ root, id, query: new URLSearchParams(query), signal: leaving.signal });
  } else {
    fill(root, heading("There is no such page"), el("p", {}, el("a", { href: "#/tickets" }, "Go to the tickets")));
  }
  if (!hasMoved) return;
  const filter = document.getElementById(focused);
  (filter ?? root).focus({ preventScroll: !filter });
  if (!filter) scrollTo(0, 0);
}

addEventListener("hashchange", () => show(true));
show(false);
