/** The log of writes as a table. */

import { wallClock } from "../model/timescale.js";
import { cell, sendButton, table } from "../page/controls.js";
import { h } from "../page/dom.js";
import { mayUndo } from "../plan/notices.js";
import { timeChangeInWords, updateDetails, updateInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";

/** @typedef {Pick<Revision, "revision"> & {changes?: Changes | null}} Scheduled a revision that has a schedule */

/**
 * Returns the log with one row for each write.
 * @param {import("../plan/store.js").PlanStore} store
 * @param {LoggedUpdate[]} updates newest first
 * @param {Scheduled[]} revisions oldest first
 */
export function logTable(store, updates, revisions) {
  const model = store.live;
  const wall = wallClock(model.time);
  const rows = d3
    .groups(updates, (update) => update.revision)
    .map(([revision, together]) => {
      const lines = together
        .toReversed()
        .map((update) =>
          h(
            "div",
            { class: "entry" },
            h("span", {}, revision === 1 ? words.firstUpload : updateInWords(model, update)),
            h("span", { class: "muted" }, updateDetails(model, update)),
          ),
        );
      return h(
        "tr",
        { class: together[0].withdrawn_by !== undefined && "withdrawn" },
        cell(words.revision, revision),
        cell(words.update, lines),
        cell(words.finish, effectOf(model.time, revision, revisions)),
        cell(words.received, wall.moment(Date.parse(together[0].received))),
        cell(words.reportedBy, together[0].by ?? "–"),
        cell(words.undo, undoOf(store, together)),
      );
    });
  return table(
    words.log,
    [words.revision, words.update, words.finish, words.received, words.reportedBy, words.undo],
    rows,
  );
}

/**
 * Writes that arrive together share one schedule, so none of them alone is said to have moved the finish.
 * @param {import("../model/timescale.js").TimeScale} time
 * @param {number} revision
 * @param {Scheduled[]} revisions
 */
function effectOf(time, revision, revisions) {
  const place = revisions.findIndex((each) => each.revision >= revision);
  const [before, shared] = [revisions[place - 1], revisions[place]];
  const moved = shared?.changes?.finish_moved;
  if (moved === undefined || (!before && shared.revision !== revision)) return h("span", { class: "muted" }, "–");
  const isShared = before && shared.revision > before.revision + 1;
  return [
    h("span", { class: !moved ? "muted" : moved > 0 ? "worse" : "better" }, timeChangeInWords(time, moved)),
    isShared && h("div", { class: "muted" }, words.together(`${before.revision + 1}–${shared.revision}`)),
  ];
}

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {LoggedUpdate[]} updates of one write
 */
function undoOf({ session, outbox }, updates) {
  const [{ revision, withdrawn_by }] = updates;
  if (withdrawn_by) return h("span", { class: "muted" }, words.withdrawnBy(withdrawn_by));
  const attributes = { "aria-label": words.undoRevision(revision), "data-key": `undo ${revision}` };
  return revision > 1 && mayUndo(session, updates) && sendButton(attributes, () => outbox.undo(revision), words.undo);
}
