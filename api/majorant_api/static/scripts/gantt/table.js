/** The chart's activities as a real table, a page at a time: for screen readers, copying and print. */

import { cell, iconButton, table } from "../page/controls.js";
import { h } from "../page/dom.js";
import { activityButton, stateBadges } from "../report/badges.js";
import { words } from "../words/language.js";

const PAGE = 100;

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {import("../model/schedule.js").Activity[]} activities
 */
export function activityTable(store, model, activities) {
  const { time } = model;
  const pages = Math.max(1, Math.ceil(activities.length / PAGE));
  const page = Math.max(1, Math.min(pages, Math.trunc(Number(store.choice("page"))) || 1));
  const shown = activities.toSorted((a, b) => a.start - b.start).slice((page - 1) * PAGE, page * PAGE);
  const rows = shown.map((activity) =>
    h(
      "tr",
      { class: activity.id === store.choice("activity") && "selected" },
      h("th", { scope: "row" }, activityButton(store, activity)),
      cell(words.start, time.moment((activity.earlierParts[0] ?? activity).start)),
      cell(words.finish, time.moment(activity.finish)),
      cell(words.float, activity.state === "finished" ? "–" : time.work(activity.scheduled.float)),
      cell(words.resources, activity.uses.map((id) => model.resourceName(id)).join(", ") || "–"),
      cell(words.state, stateBadges(model, activity)),
    ),
  );
  const headings = [words.activity, words.start, words.finish, words.float, words.resources, words.state];
  /** @param {number} to */
  const turn = (to) => () => store.choose({ page: String(to) });
  const range = [(page - 1) * PAGE + 1, (page - 1) * PAGE + shown.length, activities.length].map(String);
  return [
    h("div", { class: "scrolling stacked" }, table(words.activities, headings, rows)),
    pages > 1 &&
      h(
        "div",
        { class: "pager" },
        iconButton("back", words.previous, turn(page - 1)),
        words.range(range[0], range[1], range[2]),
        iconButton("forward", words.next, turn(page + 1)),
      ),
  ];
}
