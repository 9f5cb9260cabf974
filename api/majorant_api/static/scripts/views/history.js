/** The finish over the revisions, and the log of the updates that moved it. */

import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { read } from "../service/requests.js";
import { words } from "../words/language.js";
import { logTable } from "./log.js";
import { trendChart } from "./trend.js";

const RETRY_MS = 3000;

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {AbortSignal} signal
 * @returns {import("../plan/store.js").View}
 */
export function historyView(store, signal) {
  const [trend, log, failure] = [h("div", { class: "plot" }), h("div", { class: "stacked", tabindex: -1 }), h("div")];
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
  /** @type {{updates: LoggedUpdate[], next: string | null, created: LoggedUpdate | null} | undefined} newest first */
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
        all = { ...older, updates: [...all.updates, ...older.updates] };
      }
      if (wanted === `${revision} ${pages}`) held = all;
      fill(failure);
      draw();
    } catch (error) {
      fill(failure, errorMessage(error, words.failed));
      setTimeout(() => !signal.aborted && wanted === `${revision} ${pages}` && readLog(), RETRY_MS);
    }
  }

  function draw() {
    const { time, schedule } = store.live;
    const revisions = [...store.revisions.filter((each) => each.revision < schedule.revision), schedule];
    if (trend.clientWidth) fill(trend, trendChart(time, revisions, trend.clientWidth));
    more.hidden = !held?.next;
    if (!held) return;
    const updates = held.created && !held.next ? [...held.updates, held.created] : held.updates;
    fill(log, updates.length ? logTable(store, updates, revisions) : h("p", { class: "empty" }, words.emptyLog));
  }

  function update() {
    draw();
    if (revision === store.live.schedule.revision) return;
    revision = store.live.schedule.revision;
    void readLog();
  }

  const sizes = new ResizeObserver(() => requestAnimationFrame(draw));
  sizes.observe(trend);
  signal.addEventListener("abort", () => sizes.disconnect());
  return { element, update };
}
