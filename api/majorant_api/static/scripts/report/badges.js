/** How activities and resources are named and marked wherever they are listed. */

import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").Activity} Activity */

const UNLIMITED = 1e9; // the capacity of a resource that never runs short

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {Activity} activity
 */
export function activityButton(store, { id }, text = store.shown.activityName(id)) {
  const onclick = () => {
    store.select({ activity: id });
    document.getElementById("panel")?.focus();
  };
  return h("button", { type: "button", class: "link", "data-key": `activity ${id}`, onclick }, text);
}

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Activity} activity
 */
export function stateBadges(model, { state, critical, pin, isNext, scheduled }) {
  return h(
    "span",
    { class: "badges" },
    state === "planned" &&
      (scheduled.paused ? badge("info", words.setAside, "pause") : badge("info", words.states.planned)),
    state === "started" && badge("good", words.states.started, "play"),
    state === "finished" && badge("plain", words.states.finished, "check"),
    scheduled.presumed && badge("plain", words.presumed, "info"),
    critical && badge("critical", words.critical, "critical"),
    pin !== undefined && badge("plain", words.pinned),
    isNext && badge("plain", words.chosenNext),
    scheduled.late ? badge("bad", words.lateBy(model.time.elapsed(scheduled.late)), "alert") : null,
  );
}

/** @param {import("../model/schedule.js").Resource} resource */
export function capacityMark({ capacity }) {
  return capacity > 1 && h("span", { class: "muted" }, `×${capacity < UNLIMITED ? capacity : "∞"}`);
}
