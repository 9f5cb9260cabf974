/** Choosing a plan's file, and the settings that it may not state. */

import { dropdown, field } from "../page/controls.js";
import { h } from "../page/dom.js";
import { errorMessage, problemList } from "../page/error-message.js";
import { ApiError } from "../service/requests.js";
import { words } from "../words/language.js";

/** Matches a command-line flag in the service's advice, with its value and its form as a parameter if those follow. */
const FLAG = /--([a-z-]+)(?: (.+?) \(over HTTP, [^)]*\)| (dmy|mdy|point|comma)\b)?/g;

/** @param {(file: File) => unknown} onChoose */
export function fileInput(onChoose) {
  const input = h("input", { type: "file", class: "visually-hidden" });
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    // Otherwise, choosing the same file again after correcting it would fire no `change` event.
    input.value = "";
    if (file) onChoose(file);
  });
  return input;
}

export class ReadingOptions {
  /** @type {Record<string, [string, HTMLInputElement | HTMLSelectElement]>} under the API's parameter names */
  #controls;

  constructor() {
    const unset = words.fromFile;
    /** @type {(label: string, choices: Record<string, string>) => [string, HTMLSelectElement]} */
    const choice = (label, choices) => [label, dropdown(label, Object.entries({ "": unset, ...choices }), "")];
    /** @type {(label: string, more?: Record<string, string>) => [string, HTMLInputElement]} */
    const text = (label, more) => [label, h("input", { type: "text", placeholder: unset, ...more })];
    this.#controls = {
      start: [words.start, h("input", { type: "datetime-local" })],
      timezone: text(words.timezone, { list: "zones" }),
      week: text(words.fields.week, { placeholder: "mon-fri 08:00-17:00" }),
      unit: choice(words.unit, words.unitNames),
      sheet: text(words.sheet),
      date_order: choice(words.dateOrder, { dmy: words.dayFirst, mdy: words.monthFirst }),
      decimal: choice(words.decimal, { point: "1.5", comma: "1,5" }),
      encoding: text(words.encoding),
    };
    const zones = Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }));
    const fields = Object.values(this.#controls).map(([label, control]) => field(label, control));
    this.element = h(
      "details",
      { class: "options" },
      h("summary", {}, words.readingOptions),
      h("div", { class: "fields" }, fields, h("datalist", { id: "zones" }, zones)),
    );
  }

  values() {
    const chosen = Object.entries(this.#controls).map(([name, [, control]]) => [name, control.value.trim()]);
    return Object.fromEntries(chosen.filter(([, value]) => value));
  }

  /**
   * Says why a file was not taken. Advice to give a flag names the field instead, and opens the fields.
   * @param {unknown} error
   * @param {File} file
   */
  refusal(error, file) {
    const title = words.couldNotOpen(file.name);
    // A browser cannot read a chosen file again once it has been saved anew.
    if (error instanceof DOMException && ["NotReadableError", "NotFoundError"].includes(error.name)) {
      return problemList([{ code: "changed", message: words.fileChanged }], title);
    }
    if (!(error instanceof ApiError)) return errorMessage(error, title);
    const reworded = error.problems.map((problem) => ({
      ...problem,
      message: problem.message.replace(FLAG, (flag, name, value, word) => this.#advice(name, value ?? word) ?? flag),
    }));
    return problemList(reworded, title);
  }

  /**
   * @param {string} flag
   * @param {string | undefined} value
   */
  #advice(flag, value) {
    const [label, control] =
      Object.entries(this.#controls).find(([name]) => name === flag.replace("-", "_"))?.[1] ?? [];
    if (!control) return undefined;
    this.element.open = true;
    const options = control instanceof HTMLSelectElement ? [...control.options] : [];
    return value ? `“${label}: ${options.find((each) => each.value === value)?.text ?? value}”` : `“${label}”`;
  }
}
