/** Fields that are made of other fields. */

import { iconButton } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { words } from "../words/language.js";
import { valuesOf } from "./fields.js";

/** @typedef {import("./fields.js").Field} Field */

/**
 * @param {string} className
 * @param {Field[]} fields
 * @returns {Field}
 */
export function group(className, fields) {
  return {
    element: h("div", { class: className }, ...fields.map(({ element }) => element)),
    value: () => valuesOf(fields),
  };
}

/**
 * Keeps fields that are seldom needed out of sight.
 * @param {string} summary
 * @param {Field[]} fields
 * @returns {Field}
 */
export function folded(summary, fields) {
  const { element, value } = group("stack", fields);
  const details = h("details", { class: "options" }, h("summary", {}, summary), element);
  details.addEventListener("invalid", () => (details.open = true), { capture: true });
  return { element: details, value };
}

/**
 * Returns a field whose own fields are made anew when a choice is made.
 * @param {Field} choice
 * @param {(chosen: Record<string, any>) => Field[]} fieldsFor
 * @returns {Field}
 */
export function dependent(choice, fieldsFor) {
  let rest = group("stack", fieldsFor(choice.value()));
  choice.element.addEventListener("change", () => {
    const old = rest.element;
    rest = group("stack", fieldsFor(choice.value()));
    old.replaceWith(rest.element);
  });
  return { element: h("div", { class: "stack" }, choice.element, rest.element), value: () => valuesOf([choice, rest]) };
}

/**
 * Returns rows that the user can add to and remove from. Its value is the list of their values.
 * @template T
 * @param {string} name
 * @param {string} adding the label of the button that adds a row
 * @param {T[]} items
 * @param {(item?: T) => {element: HTMLElement, value: () => unknown}} rowFor
 * @returns {Field}
 */
export function listField(name, adding, items, rowFor) {
  /** @type {Set<ReturnType<typeof rowFor>>} */
  const rows = new Set();
  const button = h("button", { type: "button", class: "link", onclick: addEmpty }, icon("plus"), adding);
  const element = h("div", { class: "stack rows" }, button);
  const announce = () => element.dispatchEvent(new Event("input", { bubbles: true }));

  /** @param {T} [item] */
  function add(item) {
    const row = rowFor(item);
    const line = h("div", { class: "field-row" }, row.element, iconButton("close", words.removeRow, remove));
    function remove() {
      rows.delete(row);
      line.remove();
      button.focus();
      announce();
    }
    rows.add(row);
    button.before(line);
    return line;
  }
  function addEmpty() {
    /** @type {HTMLElement | null} */ (add().querySelector("input, select"))?.focus();
    announce();
  }

  for (const item of items) add(item);
  return { element, value: () => (rows.size ? { [name]: [...rows].map((row) => row.value()) } : {}) };
}
