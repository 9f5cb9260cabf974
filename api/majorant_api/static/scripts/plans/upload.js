/** Makes a plan from a file that is dropped anywhere on the page, or chosen. */

import { addressOf } from "../page/address.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { putPlan } from "../service/writes.js";
import { words } from "../words/language.js";
import { confirmId, idFromFile } from "./naming.js";
import { fileInput, ReadingOptions } from "./reading.js";

/** @param {AbortSignal} signal */
export function uploader(signal) {
  const input = fileInput(upload);
  const zone = h(
    "div",
    { class: "drop" },
    icon("upload"),
    h("div", {}, h("strong", {}, words.dropHere), h("div", { class: "muted" }, words.formats)),
    h("label", { class: "button primary" }, words.chooseFile, input),
  );
  const options = new ReadingOptions();
  const outcome = h("div", { class: "stack", "aria-live": "polite" });

  /** @param {File | undefined} file */
  async function upload(file) {
    if (!file) return;
    try {
      const body = await file.arrayBuffer();
      const id = await confirmId(idFromFile(file.name));
      if (!id) return;
      fill(outcome, h("p", {}, h("span", { class: "spinner" }), words.opening));
      await putPlan(id, body, options.values());
      if (!signal.aborted) location.hash = addressOf(id);
    } catch (error) {
      const chooseAgain = () => input.click();
      // A file that was mended meanwhile can be read only after it is chosen again.
      const retry = h(
        "button",
        {
          type: "button",
          onclick: () =>
            file
              .slice(0, 1)
              .arrayBuffer()
              .then(() => upload(file), chooseAgain),
        },
        words.tryAgain,
      );
      outcome.replaceChildren(options.refusal(error, file), h("div", {}, retry));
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
  return h("div", { class: "stack" }, zone, options.element, outcome);
}
