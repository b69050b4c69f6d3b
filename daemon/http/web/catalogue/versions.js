// A work's language versions and its contents, side by side.
import { apiUrl, viewUrl } from "../support/api.js";
import { el, inLanguage, note, parted, said, scroller, table } from "../support/dom.js";
import { inHelpings } from "../support/loading.js";
import { badge, languageName, plain, size } from "../support/words.js";

/** @import { Expression, Manifestation, StoredFile, Work } from "../support/shapes.js" */
/** @typedef {{work: Work, depth: number}} Component */

/** @param {Expression} version */
const nameOf = (version) => version.language_tags.map(languageName).join(" and ");

/**
 * @param {Record<string, string> | null} texts By language
 * @param {string} kind
 */
function paragraphs(texts, kind) {
  return Object.entries(texts ?? {}).map(([language, text]) => el("p", { class: kind, ...inLanguage(language) }, text));
}

/** @param {StoredFile} file */
function download({ name, sha256, bytes }) {
  const link = el("a", { href: apiUrl(["files", sha256]) }, said(name));
  return el("p", { class: "file" }, link, " ", el("span", { class: "note" }, size(bytes)));
}

/** @param {Manifestation} format */
function formatItem({ medium, isbn13, issn, publication_date: date, availability, files }) {
  const about = parted([isbn13 && `ISBN ${isbn13}`, issn && `ISSN ${issn}`, date?.slice(0, 10)], " · ");
  const state = availability && availability !== "availability:published" && badge("warning", plain(availability));
  const line = el("p", { class: "line" }, medium && el("b", {}, plain(medium)), el("span", {}, about), state);
  return el("li", {}, line, files.map(download));
}

/** @param {Work} work */
export function versionCards({ expressions }) {
  const cards = expressions.map((version) =>
    el(
      "section",
      { class: "card" },
      el("h2", { class: "line" }, nameOf(version), version.master && expressions.length > 1 && badge("master")),
      paragraphs(version.titles, "title"),
      paragraphs(version.subtitles, "subtitle"),
      version.doi && note("DOI ", said(version.doi)),
      paragraphs(version.abstracts, "abstract"),
      version.manifestations.length > 0 && el("ul", { class: "formats" }, version.manifestations.map(formatItem)),
    ),
  );
  return cards.length > 0 && el("div", { class: "versions" }, cards);
}

/**
 * @param {Work} work
 * @returns {Component[]}
 */
function flatten(work, depth = 0) {
  return work.components.flatMap((component) => [{ work: component, depth }, ...flatten(component, depth + 1)]);
}

/**
 * A component may be in other languages than the version that it is part of, and then names that.
 * @param {Expression} version
 */
function versionKey(version) {
  return (version.version?.split(/[^\w-]+/) ?? [...version.languages]).sort().join();
}

/**
 * @param {Component} component
 * @param {Expression} [version] Its own
 */
function cellOf({ work, depth }, version) {
  const entry = el("div");
  entry.style.marginInlineStart = `${Math.min(depth, 4)}em`;
  for (const [language, title] of Object.entries(version ? (version.titles ?? {}) : { "": work.title })) {
    entry.append(el("p", inLanguage(language), el("a", { href: viewUrl(["records", `work:${work.id}`]) }, title)));
  }
  entry.append(...(version?.manifestations ?? []).flatMap((format) => format.files).map(download));
  return el("td", {}, entry);
}

/** @param {Work} whole */
export function contents(whole) {
  const versions = whole.expressions.length > 1 ? whole.expressions : [];
  const body = el("tbody");

  /** @param {Component} component */
  function rowOf(component) {
    const { type, expressions } = component.work;
    const cells = versions.map((version) => {
      const own = expressions.find((one) => versionKey(one) === versionKey(version));
      return own ? cellOf(component, own) : el("td");
    });
    const kind = el("th", { scope: "row", class: "note" }, plain(type));
    return el("tr", {}, kind, cells.length ? cells : cellOf(component, expressions[0]));
  }
  const headings = ["Kind", ...(versions.length ? versions.map(nameOf) : ["Title"])];
  return [scroller("Contents", table("contents", headings, body)), inHelpings(flatten(whole), body, rowOf)];
}
