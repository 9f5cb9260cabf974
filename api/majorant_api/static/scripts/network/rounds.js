/** Shows one round of the table method (docs/method.md), with its reasoning in words. */

import { iconButton, table } from "../page/controls.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";

/**
 * @typedef {{activity: string, place: number, head: number, duration: number, tail: number, mark: string}} Line
 * @typedef {{activity: string, min_first: number, this_first: number, remaining: number}} Trial
 * @typedef {{lines: Line[], trials: Trial[], placed: string}} Round
 * @typedef {{contour: string, order: string[], finish: number, rounds: Round[]}} ContourRounds
 */

const LONGEST_ORDER = 8;
const number = new Intl.NumberFormat(words.locale, { maximumFractionDigits: 2 }).format;

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {ContourRounds} tables
 */
export function roundOf(store, model, { rounds, order, finish }) {
  const place = Math.max(1, Math.min(rounds.length, Math.trunc(Number(store.choice("round"))) || 1));
  const { lines, trials, placed } = rounds[place - 1];
  const rows = lines.map(({ activity, mark, ...line }) =>
    h(
      "tr",
      { class: activity === placed ? "selected" : line.place > 0 && "muted" },
      h("th", { scope: "row" }, model.activityName(activity)),
      [line.place, line.head, line.duration, line.tail].map((value) => h("td", {}, number(value))),
      h("td", {}, mark.replace("-", "−")),
    ),
  );
  const earliest = lines.find(({ mark }) => mark === "min")?.activity;
  const steps = [
    words.smallestHead(model.activityName(earliest)),
    ...(trials.length ? trials.map((trial) => trialInWords(model, trial)) : [words.noCandidates]),
    h("strong", {}, words.placed(model.activityName(placed), String(place))),
  ];
  const names = order.slice(0, LONGEST_ORDER).map((id) => model.activityName(id));
  const sequence = [...names, ...(order.length > LONGEST_ORDER ? ["…"] : [])].join(" → ");
  /** @param {number} to */
  const turn = (to) => () => store.choose({ round: String(to) });
  return h(
    "div",
    { class: "round" },
    h(
      "div",
      { class: "scrolling", tabindex: 0, role: "group", "aria-label": words.tables },
      table(words.tables, words.tableColumns, rows),
    ),
    h(
      "div",
      { class: "stack" },
      h(
        "div",
        { class: "pager" },
        iconButton("back", words.previous, turn(place - 1)),
        h("strong", {}, words.roundOf(String(place), String(rounds.length))),
        iconButton("forward", words.next, turn(place + 1)),
      ),
      h(
        "ol",
        {},
        steps.map((step) => h("li", {}, step)),
      ),
      h("p", { class: "why" }, words.tableResult(sequence, `${number(finish)}\u00a0${words.units[model.time.unit]}`)),
      h("p", { class: "muted" }, words.tablesNote),
    ),
  );
}

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Trial} trial
 */
function trialInWords(model, { activity, min_first, this_first, remaining }) {
  const critical = (remaining < this_first ? words.trialCritical : words.trialNotCritical)(
    number(remaining),
    number(this_first),
  );
  const verdict = min_first > this_first ? critical : words.trialNotSooner;
  return `${words.trial(model.activityName(activity), number(min_first), number(this_first))} ${verdict}`;
}
