/** The controls that several views share. */

import { words } from "../words/language.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

/** @typedef {import("./icons.js").IconName} IconName */

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  const attributes = { type: "button", class: "square", title: label, "aria-label": label, "data-key": label, onclick };
  return h("button", attributes, icon(name));
}

/**
 * Returns a button that writes. It ignores the second half of a double click, which was aimed at the button that
 * stood in its place.
 * @param {import("./dom.js").Attributes} attributes
 * @param {() => unknown} send
 * @param {import("./dom.js").Children} children
 */
export function sendButton(attributes, send, ...children) {
  return h("button", { type: "button", ...attributes, onclick: (event) => event.detail < 2 && send() }, ...children);
}

/**
 * Radio buttons that look like one switch.
 * @param {string} label
 * @param {[value: string, text: string][]} choices
 * @param {string} chosen
 * @param {(value: string) => unknown} choose
 */
export function segmented(label, choices, chosen, choose) {
  const options = choices.map(([value, text]) => {
    const radio = h("input", {
      type: "radio",
      name: label,
      "data-key": `${label} ${value}`,
      checked: value === chosen,
      onchange: () => choose(value),
    });
    return h("label", {}, radio, h("span", {}, text));
  });
  return h("div", { class: "segmented", role: "radiogroup", "aria-label": label }, options);
}

/**
 * @param {string} label
 * @param {[value: string, text: string][]} choices
 * @param {string} chosen
 * @param {(value: string) => unknown} [choose]
 */
export function dropdown(label, choices, chosen, choose) {
  return h(
    "select",
    { "aria-label": label, "data-key": label, onchange: (event) => choose?.(event.target.value) },
    choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/**
 * @param {"good" | "bad" | "critical" | "info" | "plain"} tone
 * @param {string} text
 * @param {IconName} [name]
 */
export function badge(tone, text, name) {
  return h("span", { class: `badge ${tone}` }, name && icon(name), text);
}

/**
 * @param {string} caption
 * @param {(string | HTMLElement)[]} headings
 * @param {HTMLElement[]} rows
 */
export function table(caption, headings, rows) {
  const cells = headings.map((text) => h("th", { scope: "col" }, text));
  return h("table", { "aria-label": caption }, h("thead", {}, h("tr", {}, cells)), h("tbody", {}, rows));
}

/**
 * Returns a table cell that carries its column's heading, which is shown beside it when a phone stacks the row.
 * @param {string} heading
 * @param {import("./dom.js").Children} children
 */
export function cell(heading, ...children) {
  return h("td", { "data-heading": heading }, ...children);
}

/**
 * A button that opens a popup beneath it.
 * @param {import("./dom.js").Child[]} summary
 * @param {HTMLElement} popup
 */
export function menu(summary, popup) {
  const button = h("summary", { class: "button" }, summary);
  const element = h("details", { class: "menu" }, button, popup);
  popup.classList.add("popup");
  popup.tabIndex = 0;
  element.addEventListener("focusout", ({ relatedTarget }) => {
    if (!(relatedTarget instanceof Node && element.contains(relatedTarget))) element.open = false;
  });
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    element.open = false;
    button.focus();
  });
  return element;
}

/**
 * Shows a modal dialog, and removes it once closed.
 * @param {string} title
 * @param {import("./dom.js").Children} children
 */
export function openDialog(title, ...children) {
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: (event) => event.target.remove() },
    h("h2", {}, title),
    ...children,
  );
  document.body.append(dialog);
  // The second half of a double click on the opener must not answer it.
  dialog.addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
  dialog.showModal();
  return dialog;
}

/**
 * Asks a question, with the focus on Cancel, so that a second Enter agrees to nothing.
 * @param {string} title
 * @param {string} question
 * @param {Record<string, string>} answers the label of each by its value, the likeliest last
 * @returns {Promise<string>} empty if the user cancels
 */
export function ask(title, question, answers) {
  const buttons = Object.entries(answers).map(([value, label], i, all) =>
    h("button", { value, class: i === all.length - 1 && "primary" }, label),
  );
  const form = h("form", { method: "dialog", class: "actions" }, h("button", { value: "" }, words.cancel), buttons);
  const dialog = openDialog(title, h("p", {}, question), form);
  return new Promise((answer) => dialog.addEventListener("close", () => answer(dialog.returnValue)));
}
