/** The inputs that forms are made of. Each gives its part of an update. */

import { dropdown, field } from "../page/controls.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {{element: HTMLElement, value: () => Record<string, any>, refresh?: () => void}} Field */
/** @typedef {import("../model/timescale.js").TimeScale} TimeScale */

/** @param {Field[]} fields */
export function valuesOf(fields) {
  return Object.assign({}, ...fields.map((each) => each.value()));
}

/**
 * Returns an input for a time. Until the user edits it, it shows `suggested` and yields that exact time, not the
 * rounded one on display.
 * @param {string} name
 * @param {string} label
 * @param {TimeScale} time
 * @param {{suggested?: () => number | undefined, planned?: () => number, required?: boolean}} options
 * @returns {Field}
 */
export function timeField(name, label, time, { suggested, planned, required } = {}) {
  const input = h("input", { type: time.dated ? "datetime-local" : "number", step: !time.dated && "any", required });
  /** @type {number | undefined} */
  let exact;
  input.addEventListener("input", () => (exact = suggested = undefined));

  /** @param {number | undefined} moment */
  function show(moment) {
    exact = moment;
    if (moment === undefined) input.value = "";
    else if (time.dated) input.value = new Date(time.zone.toWall(moment)).toISOString().slice(0, 16);
    else input.value = String(time.write(moment));
  }
  function refresh() {
    if (suggested && document.activeElement !== input) show(suggested());
  }
  function takePlanned() {
    input.dispatchEvent(new Event("input", { bubbles: true }));
    show(planned?.());
  }
  function value() {
    if (exact !== undefined) return { [name]: time.write(exact) };
    return input.value ? { [name]: time.dated ? input.value : input.valueAsNumber } : {};
  }

  refresh();
  const element = h(
    "div",
    { class: "field-row" },
    field(`${label} (${time.dated ? time.zone.name : words.units[time.unit]})`, input),
    planned && h("button", { type: "button", onclick: takePlanned }, words.asPlanned),
  );
  return { element, value, refresh };
}

/**
 * @param {string} name
 * @param {string} label
 * @param {TimeScale} time
 * @param {{value?: Duration, required?: boolean}} options
 */
export function durationField(name, label, time, { value, required } = {}) {
  const attributes = { value, required, placeholder: words.durationHint };
  return textField(name, `${label} (${words.units[time.unit]})`, attributes, readDuration);
}

/**
 * Turns a duration as people type it, such as `1,5`, `1:30` or `1 ч 30 мин`, into one that the service reads.
 * @param {string} typed
 */
function readDuration(typed) {
  const [, sign, hours, minutes] = /^(-?)(\d+):([0-5]\d)$/.exec(typed) ?? [];
  if (minutes) return `${sign}${60 * Number(hours) + Number(minutes)}m`;
  const text = typed.replace(/^(-?\d*),(\d{1,2})(?!\d)/, "$1.$2");
  if (/^-?\d*\.?\d+$/.test(text)) return Number(text);
  return text
    .replace(/\s*мин[а-я]*\.?\s*/i, "m")
    .replace(/\s*ч(ас[а-я]*)?\.?\s*/i, "h")
    .replace(/\s*д(н[а-я]*|ень)?\.?\s*/i, "d");
}

/**
 * @param {string} name
 * @param {string} label
 * @param {import("../page/dom.js").Attributes} attributes
 * @param {(typed: string) => unknown} read gives nothing for text that it cannot read
 * @param {string} hint is shown for such text
 * @returns {Field}
 */
export function textField(name, label, attributes = {}, read = (typed) => typed, hint = "") {
  const input = h("input", { type: "text", autocomplete: "off", ...attributes });
  const typed = () => input.value.trim();
  input.addEventListener("input", () => {
    const isBad = input.value && (typed() ? read(typed()) === undefined : input.required);
    input.setCustomValidity(isBad ? hint || words.fillIn : "");
  });
  return { element: field(label, input), value: () => (typed() ? { [name]: read(typed()) } : {}) };
}

/**
 * @param {string} name
 * @param {string} label
 * @param {import("../page/dom.js").Attributes} attributes
 */
export function countField(name, label, attributes) {
  return textField(name, label, { type: "number", min: 1, ...attributes }, Number);
}

/**
 * @param {string} name
 * @param {string} label
 * @param {[value: string, text: string][]} choices the empty value gives nothing
 * @param {string} chosen
 * @returns {Field}
 */
export function choiceField(name, label, choices, chosen = "") {
  // A list that lacked the present value would change it unasked.
  const isListed = !chosen || choices.some(([value]) => value === chosen);
  const list = dropdown(label, isListed ? choices : [...choices, [chosen, chosen]], chosen);
  return { element: field(label, list), value: () => (list.value ? { [name]: list.value } : {}) };
}

/**
 * @param {string} name
 * @param {string} label
 * @param {boolean | undefined} checked
 * @returns {Field}
 */
export function flagField(name, label, checked) {
  const box = h("input", { type: "checkbox", checked });
  return { element: h("label", { class: "checkbox" }, box, label), value: () => (box.checked ? { [name]: true } : {}) };
}

/**
 * @param {string} text
 * @returns {Field}
 */
export function remark(text) {
  return { element: h("p", { class: "muted" }, text), value: () => ({}) };
}
