/** The report form's inputs. Each gives its part of an update. */

import { optionsOf } from "../model/load.js";
import { dropdown, field } from "../page/controls.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {{element: HTMLElement, value: () => Partial<Update>, refresh?: () => void}} Field */
/** @typedef {import("../model/timescale.js").TimeScale} TimeScale */

/**
 * Returns an input for a time. Until the user edits it, it shows `suggested` and yields that exact time, not the
 * rounded one on display.
 * @param {"at" | "until" | "start"} name
 * @param {string} label
 * @param {TimeScale} time
 * @param {{suggested?: () => number, planned?: () => number}} times without `suggested`, it may be left empty
 * @returns {Field}
 */
export function timeField(name, label, time, { suggested, planned }) {
  const type = time.dated ? "datetime-local" : "number";
  const input = h("input", { type, step: time.dated ? null : "any", required: Boolean(suggested) });
  /** @type {number | undefined} */
  let exact;
  input.addEventListener("input", () => (exact = suggested = undefined));

  function refresh() {
    if (!suggested || document.activeElement === input) return;
    exact = suggested();
    input.value = time.dated ? new Date(time.zone.toWall(exact)).toISOString().slice(0, 16) : String(time.write(exact));
  }
  function takePlanned() {
    suggested = planned;
    refresh();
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
 * @param {"duration" | "remaining"} name
 * @param {string} label
 * @param {TimeScale} time
 * @returns {Field}
 */
export function durationField(name, label, time) {
  const input = h("input", { type: "text", required: true, autocomplete: "off", placeholder: words.durationHint });
  function value() {
    const text = input.value.trim().replace(/^(\d*),(\d{1,2})(?!\d)/, "$1.$2");
    const latin = text
      .replace(/\s*мин$/, "m")
      .replace(/\s*ч$/, "h")
      .replace(/\s*дн?$/, "d");
    return { [name]: /^-?\d*\.?\d+$/.test(text) ? Number(text) : latin };
  }
  return { element: field(`${label} (${words.units[time.unit]})`, input), value };
}

/**
 * Returns a field that asks which machines the activity started on, or no field if the plan allows no choice.
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {import("../model/schedule.js").Activity} activity
 * @returns {Field[]}
 */
export function machineFields(model, activity) {
  const choices = (activity.planned.uses ?? []).map(optionsOf).filter((options) => options.length > 1);
  const lists = choices.map((options) => {
    const held = options.find((id) => activity.uses.includes(id)) ?? "";
    return dropdown(
      words.machine,
      options.map((id) => [id, model.resourceName(id)]),
      held,
    );
  });
  const element = h(
    "div",
    { class: "stack" },
    lists.map((list) => field(words.machine, list)),
  );
  return lists.length ? [{ element, value: () => ({ uses: lists.map((list) => list.value) }) }] : [];
}

/**
 * @param {string} text
 * @returns {Field}
 */
export function note(text) {
  return { element: h("p", { class: "muted" }, text), value: () => ({}) };
}
