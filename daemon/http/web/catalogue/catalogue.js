// Searching and browsing the catalogue.
import { get, viewUrl } from "../support/api.js";
import { el, fill, heading, inLanguage, note, parted, said } from "../support/dom.js";
import { chosen, filterForm } from "../support/filters.js";
import { later, pagedList } from "../support/loading.js";
import { plain } from "../support/words.js";

/** @import { Field } from "../support/filters.js" */
/** @import { Brief, Page, Term, Visit } from "../support/shapes.js" */

const TYPES = [
  ...["standaloneMonograph", "seriesBook", "periodicalIssue", "bookSeries", "bookPeriodical"],
  ...["journal", "journalIssue", "collection", "article", "slug"],
];
const MOST_AUTHORS = 3;

/** @type {Field[]} */
const FIELDS = [
  { name: "q", label: "Title, author or identifier", wide: true },
  { name: "type", label: "Type", choices: TYPES.map((type) => [type, plain(type)]) },
  { name: "language", label: "Language, such as fr" },
];

/** @param {Brief} record */
function itemOf({ key, id, type, title, subtitle, titles, authors, match }) {
  const names = [...authors.slice(0, MOST_AUTHORS).map(said), authors.length > MOST_AUTHORS && "and others"];
  const about = parted([plain(type), said(id), match === "components" && "found in its contents"], " · ");
  const others = titles.filter((other) => other.title !== title);
  const language = titles.find((own) => own.title === title)?.language;
  const link = el("a", { href: viewUrl(["records", key]) }, title, subtitle && `: ${subtitle}`);
  return el(
    "li",
    {},
    el("p", { class: "title", ...inLanguage(language) }, link),
    others.map((other) => el("p", inLanguage(other.language), other.title)),
    note(...parted(names, "; "), authors.length > 0 && " · ", ...about),
  );
}

/** @param {Visit} visit */
export function showCatalogue({ root, query, signal }) {
  const term = query.get("term");
  const filter = { ...chosen(query, FIELDS), term };
  const frame = el("ul", { class: "entries" });
  const list = pagedList({
    /** @type {(after: string | null) => Promise<Page<Brief>>} */
    read: (after) => get(signal, ["records"], { ...filter, limit: 25, after }),
    frame,
    add: (record) => frame.appendChild(itemOf(record)),
    empty: Object.values(filter).some(Boolean)
      ? "No record matches. Try fewer words. Articles that are embargoed, unpublished or withdrawn are not shown."
      : "The catalogue is empty.",
  });

  /** @param {string} id */
  async function aboutTerm(id) {
    /** @type {Term} */
    const { label } = await get(signal, ["records", id]);
    return el(
      "p",
      {},
      "Only records with ",
      el("b", {}, said(label)),
      ". ",
      el("a", { href: "#/catalogue" }, "Show all"),
    );
  }
  const filters = filterForm("catalogue", query, FIELDS, "Search");
  fill(root, heading("Catalogue"), el("div", { class: "card" }, filters, term && later(() => aboutTerm(term)), list));
}
