/** The report form. A new schedule never rebuilds what the user has begun to fill in. */

import { segmented } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { icon } from "../page/icons.js";
import { words } from "../words/language.js";
import { fieldsFor, kindsFor } from "./kinds.js";

/** @typedef {import("./kinds.js").Kind} Kind */

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} first
 * @param {import("./kinds.js").Subject} subject
 * @returns {{element: HTMLElement, refresh: () => void}}
 */
export function reportForm(store, first, subject) {
  const live = () => store.live ?? first;
  const switcher = h("div", { class: "kinds" });
  const inputs = h("div", { class: "stack" });
  const outcome = h("div", { class: "outcome", role: "status" });
  const preview = h("button", { type: "button", onclick: () => send(previewUpdates) }, words.preview);
  const element = h(
    "form",
    { class: "stack", "aria-label": words.reportFromSite },
    h("h3", {}, words.reportFromSite),
    switcher,
    inputs,
    h("div", { class: "actions" }, preview, h("button", { class: "primary" }, words.apply)),
    outcome,
  );
  /** @type {Kind[]} */
  let kinds = [];
  /** @type {Kind} */
  let kind;
  /** @type {import("./fields.js").Field[]} */
  let fields = [];
  let [touched, sending] = [false, false];

  element.addEventListener("input", () => (touched = true));
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    void send(apply);
  });

  /** @param {Kind} chosen */
  function ask(chosen) {
    kind = chosen;
    fields = fieldsFor(kind, live, subject);
    inputs.replaceChildren(...fields.map((each) => each.element));
  }

  function refresh() {
    for (const each of fields) each.refresh?.();
    const fitting = kindsFor(live(), subject, store.session.role);
    if (`${fitting}` === `${kinds}`) return;
    // A form in use keeps its kind, even if a colleague's report has made another likelier.
    const inUse = sending || touched || inputs.contains(document.activeElement);
    kinds = inUse && !fitting.includes(kind) ? [...fitting, kind] : fitting;
    if (!inUse) ask(kinds[0]);
    /** @type {[Kind, string][]} */
    const choices = kinds.map((each) => [each, words.reports[each]]);
    fill(
      switcher,
      segmented(words.whatHappened, choices, kind, (chosen) => ask(/** @type {Kind} */ (chosen))),
    );
  }

  /** @param {Update[]} updates */
  async function previewUpdates(updates) {
    touched = true;
    await store.previewUpdates(updates);
    fill(outcome);
  }

  /** @param {Update[]} updates */
  async function apply(updates) {
    touched = false;
    const result = await store.report(updates);
    store.discardPreview();
    fill(outcome, h("p", { class: "done" }, icon("check"), words[result]));
  }

  /** @param {(updates: Update[]) => Promise<void>} action */
  async function send(action) {
    if (sending || !element.reportValidity()) return;
    sending = true;
    fill(outcome, h("p", { class: "muted" }, h("span", { class: "spinner" }), words.working));
    try {
      await action([Object.assign({ type: kind, ...subject }, ...fields.map((each) => each.value()))]);
    } catch (error) {
      touched = true;
      fill(outcome, errorMessage(error, words.refused));
    } finally {
      sending = false;
    }
  }

  refresh();
  return { element, refresh };
}
