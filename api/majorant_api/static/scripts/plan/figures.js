/** The figures above every view: the finish, the state of the search, the current time, progress and due dates. */

import { h } from "../page/dom.js";
import { timeChangeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";

/** @typedef {import("../page/dom.js").Child} Child */

/**
 * @param {string} name
 * @param {string} title
 * @param {Child | Child[]} value
 * @param {Child | Child[]} remark
 */
function figure(name, title, value, remark) {
  return h(
    "div",
    { class: `figure ${name}` },
    h("dt", {}, title),
    h("dd", { class: "value" }, value),
    h("dd", {}, remark),
  );
}

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 */
export function figures(store, model) {
  const { time, schedule, activities } = model;
  const revision = `${words.revision} ${store.live.schedule.revision}`;
  const finished = activities.filter(({ state }) => state === "finished").length;
  const late = activities.filter(({ scheduled }) => scheduled.late).length;
  return [
    figure("finish", words.finish, time.moment(model.finish), slip(store, model)),
    searchFigure(store, model),
    figure("now", words.now, time.moment(model.present), time.dated ? `${time.zone.name} · ${revision}` : revision),
    figure(
      "progress",
      words.progress,
      `${finished.toLocaleString(words.locale)} / ${activities.length.toLocaleString(words.locale)}`,
      h("progress", { value: finished, max: activities.length, "aria-label": words.progress }),
    ),
    schedule.lateness != null &&
      figure(
        late ? "dues missed" : "dues",
        words.dueDates,
        late ? words.lateCount(late) : words.allOnTime,
        late ? words.inAll(time.elapsed(schedule.lateness)) : "\u00a0",
      ),
  ];
}

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 */
function slip({ firstFinish }, { time, finish }) {
  const amount = firstFinish === undefined ? 0 : Number(((finish - firstFinish) / time.unitLength).toFixed(6));
  if (!amount) return words.asFirstPlanned;
  return [
    h("span", { class: amount > 0 ? "worse" : "better" }, timeChangeInWords(time, amount)),
    ` ${words.thanFirst}`,
  ];
}

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 */
function searchFigure(store, { time, schedule, finish, now }) {
  const gap = finish - time.read(schedule.lower_bound);
  const share = (gap / (finish - now)).toLocaleString(words.locale, { style: "percent", maximumFractionDigits: 1 });
  const distance =
    gap > 0 && finish > now ? `${words.aboveBound(time.elapsed(gap / time.unitLength))} (${share})` : words.atBound;
  const searching = !schedule.final && !store.preview;
  const state = searching
    ? [h("span", { class: "spinner" }), words.searching]
    : schedule.optimal
      ? words.optimal
      : words.bestFound;
  return figure("quality", words.search, state, distance);
}
