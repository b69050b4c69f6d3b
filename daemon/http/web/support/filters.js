// A form whose fields are the parameters in the page's address, so that a filtered list can be bookmarked.
import { viewUrl } from "./api.js";
import { el } from "./dom.js";

/** @typedef {{name: string, label: string, choices?: [string, string][], wide?: boolean}} Field */

/**
 * @param {Field} field
 * @param {string} value
 */
function control({ name, choices }, value) {
  const id = `filter-${name}`;
  if (!choices) return el("input", { id, name, value, type: "search", dir: "auto", autocomplete: "off" });
  const known = !value || choices.some(([choice]) => choice === value);
  const all = [["", "Any"], ...choices, ...(known ? [] : [[value, value]])];
  const options = all.map(([choice, words]) => new Option(words, choice, false, choice === value));
  return el("select", { id, name }, options);
}

/**
 * @param {string} view
 * @param {URLSearchParams} query
 * @param {Field[]} fields
 * @param {string} action The button's label
 */
export function filterForm(view, query, fields, action) {
  const labels = fields.map((field) =>
    el(
      "div",
      { class: field.wide ? "field wide" : "field" },
      el("label", { for: `filter-${field.name}` }, field.label),
      control(field, query.get(field.name) ?? ""),
    ),
  );
  const isFiltered = fields.some(({ name }) => query.get(name));
  const form = el(
    "form",
    { class: "filters", role: "search" },
    labels,
    el("button", { id: "filter-apply", class: "primary" }, action),
    isFiltered && el("a", { href: viewUrl([view]) }, "Clear"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
    location.hash = viewUrl([view], Object.fromEntries(values));
  });
  return form;
}

/**
 * @param {URLSearchParams} query
 * @param {Field[]} fields
 */
export function chosen(query, fields) {
  return Object.fromEntries(fields.map(({ name }) => [name, query.get(name)]));
}
