// The catalogue's codes, numbers and times, as people say them.
import { el } from "./dom.js";

/** @type {Record<string, string>} */
export const STATUSES = {
  completed: "Completed",
  previewed: "Dry run",
  needs_confirmation: "Needs confirmation",
  rejected: "Rejected",
  failed: "Failed",
};

const LANGUAGES = new Intl.DisplayNames("en", { type: "language" });

/**
 * "standaloneMonograph", "medium:pdf" and "unknown_term" become "Standalone monograph", "PDF" and "Unknown term".
 * @param {string} code
 */
export function plain(code) {
  const words = code
    .replace(/^\w+:/, "")
    .replace(/_|(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase();
  const spelt = words.replace(/\b(pdf|epub|html|xml|isbn|issn|doi|marc|igo)\b/g, (name) => name.toUpperCase());
  return spelt.charAt(0).toUpperCase() + spelt.slice(1);
}

/** @param {string} status Of a ticket or a problem, or what was done to a record */
export function badge(status, label = STATUSES[status] ?? plain(status)) {
  return el("span", { class: `badge ${status}` }, label);
}

/** @param {string} tag */
export function languageName(tag) {
  if (tag === "und" || tag === "none") return "No stated language";
  try {
    return LANGUAGES.of(tag) ?? tag;
  } catch {
    return tag;
  }
}

/** @param {number} count */
export function number(count) {
  return count.toLocaleString("en");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return power ? `${(bytes / 1000 ** power).toFixed(1)} ${"kMG"[power - 1]}B` : counted(bytes, "byte");
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
  if (milliseconds < 1000) return `${milliseconds} ms`;
  return milliseconds < 120000 ? `${(milliseconds / 1000).toFixed(1)} s` : `${Math.round(milliseconds / 60000)} min`;
}

/** @param {string} moment */
export function time(moment) {
  const words = new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  return el("time", { datetime: moment, title: moment }, words);
}

/**
 * An event's counts that tell something, such as "2 created".
 * @param {{status: string, counts: Record<string, number>}} event
 */
export function tallies({ status, counts }) {
  const told = Object.entries(counts).filter(([name, count]) => count > 0 || name === "found");
  const words = told.map(([name, count]) => {
    if (/^(error|warning|record|product|row)s$/.test(name)) return counted(count, name.slice(0, -1));
    if (name === "found") return `${number(count)} with a slug`;
    const isUndone = status !== "completed" && /^(created|updated|deleted)$/.test(name);
    return `${number(count)} ${isUndone ? "would be " : ""}${name.replaceAll("_", " ")}`;
  });
  return words.join(", ");
}
