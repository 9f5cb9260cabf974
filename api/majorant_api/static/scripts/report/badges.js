/** How an activity is named and marked wherever it is listed. */

import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/board.js").Activity} Activity */

/**
 * @param {import("../desk/desk.js").Desk} desk
 * @param {Activity} activity
 * @param {string} [text]
 */
export function activityButton(desk, { id, name }, text = name) {
  const onclick = () => {
    desk.select({ activity: id });
    document.getElementById("panel")?.focus();
  };
  return h("button", { type: "button", class: "link", "data-key": `activity ${id}`, onclick }, text);
}

/**
 * @param {import("../model/board.js").Board} board
 * @param {Activity} activity
 */
export function stateBadges(board, { state, critical, pin, scheduled }) {
  return h(
    "span",
    { class: "badges" },
    state === "planned" && badge("info", words.states.planned),
    state === "started" && badge("good", words.states.started, "play"),
    state === "finished" && badge("plain", words.states.finished, "check"),
    critical && badge("critical", words.critical, "critical"),
    pin !== undefined && badge("plain", words.pinned),
    scheduled.late ? badge("bad", words.lateBy(board.time.elapsed(scheduled.late)), "alert") : null,
  );
}
