/** The finish over the revisions, and the log of the updates that moved it. */

import { wallClock } from "../model/timescale.js";
import { cell, table } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { read } from "../service/requests.js";
import { undo } from "../service/writes.js";
import { timeChangeInWords, updateInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { trendChart } from "./trend.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {ScheduleModel} first
 * @param {AbortSignal} signal
 * @returns {import("../plan/store.js").View}
 */
export function historyView(store, first, signal) {
  const live = () => store.live ?? first;
  const [trend, log, failure] = [h("div", { class: "plot" }), h("div", { class: "stacked" }), h("div")];
  const more = h(
    "div",
    { class: "pager", hidden: true },
    h("button", { type: "button", onclick: readOlder }, words.showMore),
  );
  const key = [
    h("span", {}, h("i", { class: "stroke" }), words.finish),
    h("span", {}, h("i", { class: "stroke dashed" }), words.lowerBound),
  ];
  const element = h(
    "div",
    { class: "stack history" },
    h(
      "section",
      { class: "card" },
      h("div", { class: "heading" }, h("h2", {}, words.finishByRevision), h("div", { class: "legend" }, key)),
      trend,
    ),
    h("section", { class: "card" }, h("div", { class: "heading" }, h("h2", {}, words.log)), failure, log, more),
  );
  /** @type {{updates: LoggedUpdate[], next: string | null} | undefined} newest first */
  let held;
  let [revision, pages] = [0, 1];

  function readOlder() {
    pages += 1;
    void readLog();
  }

  async function readLog() {
    const wanted = `${revision} ${pages}`;
    try {
      /** @type {NonNullable<typeof held>} */
      let all = await read(`${store.path}/updates?order=newest`);
      for (let page = 1; page < pages && all.next; page++) {
        const older = await read(`${store.path}/updates?order=newest&cursor=${encodeURIComponent(all.next)}`);
        all = { updates: [...all.updates, ...older.updates], next: older.next };
      }
      if (wanted === `${revision} ${pages}`) held = all;
      fill(failure);
      draw();
    } catch (error) {
      fill(failure, errorMessage(error, words.failed));
    }
  }

  /** @param {LoggedUpdate} write */
  function undoButton(write) {
    if (store.session.role === "read" || write.type === "undo") return false;
    const onclick = () =>
      undo(store.id, write.revision).then(
        () => store.poller.pollNow(),
        (error) => {
          fill(failure, errorMessage(error, words.refused));
          failure.scrollIntoView({ block: "nearest" });
        },
      );
    return h("button", { type: "button", "aria-label": words.undoRevision(write.revision), onclick }, words.undo);
  }

  function draw() {
    const { time, schedule } = live();
    const revisions = [...store.revisions.filter((each) => each.revision < schedule.revision), schedule];
    if (trend.clientWidth) fill(trend, trendChart(time, revisions, trend.clientWidth));
    more.hidden = !held?.next;
    if (!held) return;
    const changes = new Map(revisions.map((each) => [each.revision, each.changes]));
    fill(
      log,
      held.updates.length
        ? logTable(live(), held.updates, changes, undoButton)
        : h("p", { class: "empty" }, words.emptyLog),
    );
  }

  function update() {
    draw();
    if (revision === live().schedule.revision) return;
    revision = live().schedule.revision;
    void readLog();
  }

  const sizes = new ResizeObserver(() => requestAnimationFrame(draw));
  sizes.observe(trend);
  signal.addEventListener("abort", () => sizes.disconnect());
  return { element, update };
}

/**
 * Returns the log with one row for each revision, since its updates moved the finish together.
 * @param {ScheduleModel} model
 * @param {LoggedUpdate[]} updates
 * @param {Map<number, Changes | null | undefined>} changes by revision
 * @param {(update: LoggedUpdate) => HTMLElement | false} undoButton
 */
function logTable(model, updates, changes, undoButton) {
  const { time } = model;
  const wall = wallClock(time);
  const rows = d3
    .groups(updates, (update) => update.revision)
    .map(([revision, together]) => {
      const moved = changes.get(revision)?.finish_moved;
      const withdrawn = together[0].withdrawn_by;
      const tone = !moved ? "muted" : moved > 0 ? "worse" : "better";
      const lines = together
        .toReversed()
        .map((update) =>
          h(
            "div",
            { class: "entry" },
            h("span", {}, updateInWords(model, update)),
            h("span", { class: "muted" }, updateDetails(time, update)),
          ),
        );
      return h(
        "tr",
        {},
        cell(words.revision, revision),
        cell(words.update, lines),
        cell(words.finish, h("span", { class: tone }, moved === undefined ? "–" : timeChangeInWords(time, moved))),
        cell(words.received, wall.moment(Date.parse(together[0].received))),
        cell(words.reportedBy, together[0].by ?? "–"),
        cell(
          words.undo,
          withdrawn ? h("span", { class: "muted" }, words.withdrawnBy(withdrawn)) : undoButton(together[0]),
        ),
      );
    });
  return table(
    words.log,
    [words.revision, words.update, words.finish, words.received, words.reportedBy, words.undo],
    rows,
  );
}

/**
 * @param {import("../model/timescale.js").TimeScale} time
 * @param {Update} update
 */
function updateDetails(time, { at, start, until, duration, remaining }) {
  const moment = at ?? start;
  const parts = [
    duration != null && time.work(duration),
    remaining != null && words.remaining(time.work(remaining)),
    moment != null && time.moment(time.read(moment)),
    until != null && words.until(time.moment(time.read(until))),
  ];
  return parts.filter(Boolean).join(" · ");
}
