/** Makes a plan from a file that is dropped anywhere on the page, or chosen. */

import { addressOf } from "../page/address.js";
import { dropdown, field } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { icon } from "../page/icons.js";
import { putPlan } from "../service/writes.js";
import { words } from "../words/language.js";
import { confirmId, idFromFile } from "./naming.js";

/** @param {AbortSignal} signal */
export function uploader(signal) {
  const input = h("input", {
    type: "file",
    class: "visually-hidden",
    onchange: (event) => upload(event.target.files[0]),
  });
  const zone = h(
    "div",
    { class: "drop" },
    icon("upload"),
    h("div", {}, h("strong", {}, words.dropHere), h("div", { class: "muted" }, words.formats)),
    h("label", { class: "button primary" }, words.chooseFile, input),
  );
  const options = readingOptions();
  const settings = h("details", { class: "options" }, h("summary", {}, words.readingOptions), options.element);
  const outcome = h("div", { class: "stack", "aria-live": "polite" });

  /** @param {File | undefined} file */
  async function upload(file) {
    if (!file) return;
    // Otherwise, choosing the same file again after correcting it would fire no `change` event.
    input.value = "";
    try {
      const id = await confirmId(idFromFile(file.name));
      if (!id) return;
      fill(outcome, h("p", {}, h("span", { class: "spinner" }), words.opening));
      await putPlan(id, file, options.values());
      if (!signal.aborted) location.hash = addressOf(id);
    } catch (error) {
      const retry = h("button", { type: "button", onclick: () => upload(file) }, words.tryAgain);
      outcome.replaceChildren(errorMessage(error, words.couldNotOpen(file.name)), h("div", {}, retry));
      // An error that a reading option would fix names that option as a command-line flag.
      if (String(error).includes("--")) settings.open = true;
      outcome.scrollIntoView({ block: "nearest" });
    }
  }

  /** @param {DragEvent} event */
  function onDrag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") void upload(event.dataTransfer.files[0]);
  }

  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"]))
    addEventListener(type, onDrag, { signal });
  return h("div", { class: "stack" }, zone, settings, outcome);
}

/** Returns the controls for settings that a file may not state, and their values under the API's parameter names. */
function readingOptions() {
  /** @type {(label: string, choices: [string, string][]) => [string, HTMLSelectElement]} */
  const choice = (label, choices) => [label, dropdown(label, [["", words.fromFile], ...choices], "")];
  /** @type {(label: string) => [string, HTMLInputElement]} */
  const text = (label) => [label, h("input", { type: "text", placeholder: words.fromFile })];
  /** @type {Record<string, [string, HTMLInputElement | HTMLSelectElement]>} */
  const controls = {
    start: [words.start, h("input", { type: "datetime-local" })],
    timezone: text(words.timezone),
    unit: choice(words.unit, Object.entries(words.unitNames)),
    sheet: text(words.sheet),
    date_order: choice(words.dateOrder, [
      ["dmy", words.dayFirst],
      ["mdy", words.monthFirst],
    ]),
    decimal: choice(words.decimal, [
      ["point", "1.5"],
      ["comma", "1,5"],
    ]),
    encoding: text(words.encoding),
  };
  const zones = h(
    "datalist",
    { id: "zones" },
    Intl.supportedValuesOf("timeZone").map((value) => h("option", { value })),
  );
  controls.timezone[1].setAttribute("list", zones.id);
  const chosen = () => Object.entries(controls).map(([name, [, control]]) => [name, control.value.trim()]);
  return {
    element: h(
      "div",
      { class: "fields" },
      Object.values(controls).map(([label, control]) => field(label, control)),
      zones,
    ),
    values: () => Object.fromEntries(chosen().filter(([, value]) => value)),
  };
}
