// One record: a work with its versions, a slug or a term; its exports and its history.
import { get, viewUrl } from "../support/api.js";
import { changeTable } from "../support/changes.js";
import { el, facts, fill, heading, inLanguage, note, parted, said, section, source } from "../support/dom.js";
import { inHelpings, load, pagedList } from "../support/loading.js";
import { badge, counted, languageName, plain, time } from "../support/words.js";
import { exportLinks } from "./exports.js";
import { contents, versionCards } from "./versions.js";

/** @import { HistoryEntry, Page, Slug, Term, Visit, Work } from "../support/shapes.js" */

const MOST_LABELS = 30;

/** @param {{id: number, title: string}} work */
const linkTo = ({ id, title }) => el("a", { href: viewUrl(["records", `work:${id}`]) }, said(title));

/**
 * @param {string} term
 * @param {string | null} label
 */
const linkToUsers = (term, label) => el("a", { href: viewUrl(["catalogue"], { term }) }, said(label));

/**
 * Each shows its id until its label has come.
 * @param {AbortSignal} signal
 * @param {(string | null)[]} terms
 */
function termLinks(signal, terms) {
  const links = terms.map((term, place) => {
    const link = term && linkToUsers(term, term);
    /** @param {Term} found */
    const name = (found) => link && fill(link, said(found.label));
    if (term && place < MOST_LABELS) get(signal, ["records", term]).then(name, () => null);
    return link;
  });
  return parted(links);
}

/**
 * A format has its publisher's name, or a term. That is no link, since the catalogue cannot be filtered by publisher.
 * @param {AbortSignal} signal
 * @param {Work} work
 */
function publishers(signal, { expressions }) {
  const formats = expressions.flatMap((version) => version.manifestations);
  const names = new Set(formats.map((format) => format.publisher_name));
  const terms = new Set(formats.map((format) => (format.publisher_name ? null : format.publisher)));
  const labels = [...terms].map((term, place) => {
    const label = term && said(term);
    /** @param {Term} found */
    const name = (found) => label && fill(label, found.label);
    if (term && place < MOST_LABELS) get(signal, ["records", term]).then(name, () => null);
    return label;
  });
  return parted([...[...names].map((name) => name && said(name)), ...labels], "; ");
}

/**
 * @param {Work} work
 * @returns {Work[]}
 */
const ancestors = ({ parent }) => (parent ? [...ancestors(parent), parent] : []);

/** @param {{id: number, title: string}[]} books */
function booksOfSerial(books) {
  const list = el("ul", { class: "entries" });
  return section(
    "Books",
    list,
    inHelpings(books, list, (book) => el("li", {}, linkTo(book))),
  );
}

/**
 * @param {AbortSignal} signal
 * @param {Work} work
 */
function workView(signal, work) {
  const key = `work:${work.id}`;
  const authors = work.authors.map(({ name, term }) => (term ? linkToUsers(term, name) : said(name)));
  const about = facts([
    ["Type", `${plain(work.type)} (${key})`],
    ["Part of", parted(ancestors(work).map(linkTo), " › ")],
    ["Authors", parted(authors, "; ")],
    ["Publisher", publishers(signal, work)],
    ["Themes", termLinks(signal, [work.main_theme, ...work.other_themes])],
    ["Places", termLinks(signal, [...work.countries, ...work.regions])],
    ["Keywords", parted((work.keywords ?? []).map(said))],
    ["Changed", time(work.updated_at)],
  ]);
  const family = work.books ? "serial" : "submission_path" in work ? "bepress" : "book";
  const isComponent = family === "book" && ["section", "chapter", "article"].includes(work.type);
  return [
    heading(work.subtitle ? `${work.title}: ${work.subtitle}` : work.title),
    el("div", { class: "card" }, about),
    versionCards(work),
    work.components.length > 0 && section("Contents", contents(work)),
    !!work.books?.length && booksOfSerial(work.books),
    section(
      "Export",
      isComponent && note("An export has the whole book, as does the history below."),
      exportLinks(signal, key, family),
    ),
  ];
}

/**
 * @param {AbortSignal} signal
 * @param {Slug} slug
 */
function slugView(signal, { slug, label, metadata_type: type, xml }) {
  const labels = Object.entries(label).map(([language, texts]) => {
    const name = language === "none" ? "Label" : `Label in ${languageName(language)}`;
    return /** @type {[string, HTMLElement[]]} */ ([name, texts.map((text) => el("div", inLanguage(language), text))]);
  });
  return [
    heading(slug),
    el("div", { class: "card" }, facts([["Type", "Slug"], ...labels, ["Metadata", type?.toUpperCase()]])),
    section("Metadata", xml ? source("The slug's XML", xml) : note("No metadata has been stored for it.")),
    section("Export", exportLinks(signal, `slug:${slug}`, "slug")),
  ];
}

/** @param {Term} term */
function termView({ id, scheme, label }) {
  const about = facts([
    ["Type", `Term (${scheme})`],
    ["Id", said(id)],
    ["Used by", linkToUsers(id, "These records")],
  ]);
  return [heading(label), el("div", { class: "card" }, about)];
}

/** @param {Visit} visit */
function history({ id, signal }) {
  const frame = el("ul", { class: "entries" });

  /** @param {HistoryEntry} entry */
  function add({ action, ticket_id: ticket, ticket_type: type, user, finished_at: when, reverted, changes }) {
    const link = el("a", { href: viewUrl(["tickets", ticket]) }, said(ticket));
    const about = el("span", { class: "note" }, parted([type, user && said(user), time(when)], " · "));
    const line = [badge(action), el("span", {}, "by ticket ", link), about, reverted && badge("reverted")];
    const count = changes?.length ?? 0;
    const fields = el(
      "details",
      { open: count <= 3 },
      el("summary", {}, counted(count, "change")),
      changeTable(changes),
    );
    return frame.appendChild(el("li", {}, el("p", { class: "line" }, line), count > 0 && fields));
  }
  /** @type {(after: string | null) => Promise<Page<HistoryEntry>>} */
  const read = (after) => get(signal, ["records", id, "history"], { limit: 25, after });
  return section("History", pagedList({ read, frame, add, empty: "No ticket has changed it." }));
}

/** @param {Visit} visit */
export function showRecord(visit) {
  const { root, id, signal } = visit;
  const title = heading("Record");
  const body = el("div", { class: "view" });
  fill(root, title, body);
  load(body, async () => {
    /** @type {Work | Slug | Term} */
    const record = await get(signal, ["records", id]);
    title.remove();
    if ("scheme" in record) return [...termView(record), history(visit)];
    return [...("slug" in record ? slugView(signal, record) : workView(signal, record)), history(visit)];
  });
}
