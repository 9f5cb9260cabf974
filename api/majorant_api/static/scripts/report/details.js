/** What the panel says about an activity or a resource, above and below the form. */

import { baselineIfMoved } from "../gantt/lines.js";
import { openTime } from "../model/closed.js";
import { reportsOn } from "../model/edited.js";
import { MINUTE } from "../model/timescale.js";
import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { holdInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { activityButton, capacityMark, stateBadges } from "./badges.js";

/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../page/dom.js").Child} Child */
/** @typedef {{title: string, above: Child[], below: Child[]}} Details */

const MOST_LISTED = 12;

/**
 * @param {PlanStore} store
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {Details}
 */
export function activityDetails(store, model, activity) {
  const { time } = model;
  const { id, name, planned, scheduled, due, pin, state, uses, earlierParts } = activity;
  const was = baselineIfMoved(activity, store.baseline);
  const holder = model.byId.get(scheduled.held_by.activity ?? "");
  const resources = uses.map((resource) => {
    const onclick = () => store.select({ resource });
    return h(
      "button",
      { type: "button", class: "link", "data-key": `resource ${resource}`, onclick },
      model.resourceName(resource),
    );
  });
  /** @param {Activity} part */
  const partInWords = (part) =>
    [time.span(part), ...(earlierParts.length ? part.uses.map((each) => model.resourceName(each)) : [])].join(" · ");
  /** @type {[string, Child | Child[]][]} */
  const facts = [
    [words.when, [...earlierParts, activity].map((part) => h("div", {}, partInWords(part)))],
    [words.workLeft, scheduled.state === "started" && workLeft(store, model, activity)],
    [words.pinnedTo, pin !== undefined && time.moment(pin)],
  ];
  /** @type {typeof facts} */
  const more = [
    [words.before, was && time.span(was)],
    [words.due, due !== undefined && time.moment(due)],
    [words.duration, activity.duration != null && time.work(activity.duration)],
    [words.float, state !== "finished" && time.work(scheduled.float)],
    [words.resources, uses.length > 0 && resources],
    [words.location, planned.location],
    [words.id, id !== name && id],
  ];
  const why = [holdInWords(model, activity), " ", holder && activityButton(store, holder, words.goTo)];
  /** @param {import("../model/schedule.js").Link} link */
  const kindOf = ({ type, lag }) => [type !== "FS" || lag ? type : "", lag ? time.work(lag) : ""].join(" ").trim();
  return {
    title: name,
    above: [stateBadges(model, activity), factList(facts), h("p", { class: "why" }, why)],
    below: [
      factList(more),
      activityList(
        store,
        words.predecessors,
        model.linksInto(activity).map((link) => [link.from, kindOf(link)]),
      ),
      activityList(
        store,
        words.successors,
        model.linksOutOf(activity).map((link) => [link.to, kindOf(link)]),
      ),
    ],
  };
}

/** @param {[term: string, value: Child | Child[]][]} facts those without a value are left out */
function factList(facts) {
  return h(
    "dl",
    {},
    facts.map(([term, value]) => (value ? [h("dt", {}, term), h("dd", {}, value)] : [])),
  );
}

/**
 * Returns what the site last said is left, or else the working time that the schedule still gives it.
 * @param {PlanStore} store
 * @param {ScheduleModel} model
 * @param {Activity} activity
 */
function workLeft({ closed }, { time, plan, now }, activity) {
  const { remaining, at } = reportsOn(plan, activity.id).at(-1) ?? {};
  if (remaining != null) return words.asAt(time.work(remaining), time.brief(at == null ? now : time.read(at), now));
  if (!closed) return undefined;
  const left = openTime(closed.ofActivity(activity), Math.max(now, activity.start), activity.finish);
  return time.work(time.dated && left ? `${Math.round(left / MINUTE)}m` : left / time.unitLength);
}

/** @param {PlanStore} store */
export function calendarList(store) {
  const items = (store.live.plan.calendars ?? []).map(({ id }) => {
    const onclick = () => store.select({ calendar: id });
    return h("li", {}, h("button", { type: "button", class: "link", "data-key": `calendar ${id}`, onclick }, id));
  });
  return [items.length > 0 && h("ul", { class: "entries" }, items), h("h3", {}, words.newCalendar)];
}

/**
 * @param {PlanStore} store
 * @param {ScheduleModel} model
 * @param {import("../model/schedule.js").Resource} resource
 * @returns {Details}
 */
export function resourceDetails(store, model, resource) {
  const breakdown = model.breakdownOf(resource);
  const missing = d3.sum(resource.shortages, ({ start, finish, amount }) =>
    start <= model.now && model.now < finish ? amount : 0,
  );
  const open = resource.activities.filter(({ state }) => state !== "finished");
  return {
    title: resource.name,
    above: [
      h(
        "span",
        { class: "badges" },
        breakdown
          ? badge("bad", words.downSince(model.time.moment(breakdown.start)), "alert")
          : badge("good", words.available, "check"),
        capacityMark(resource),
        missing > 0 && badge("bad", words.missingCount(missing), "alert"),
      ),
    ],
    below: [activityList(store, words.nextJobs, withStarts(model, open))],
  };
}

/**
 * @param {ScheduleModel} model
 * @param {Activity[]} activities
 * @returns {[Activity, string][]}
 */
export function withStarts(model, activities) {
  return activities.map((activity, i) => [
    activity,
    i < MOST_LISTED ? model.time.brief(activity.start, model.now) : "",
  ]);
}

/**
 * @param {PlanStore} store
 * @param {string} title
 * @param {[activity: Activity, remark: string][]} entries
 */
export function activityList(store, title, entries) {
  const items = entries
    .slice(0, MOST_LISTED)
    .map(([activity, remark]) => h("li", {}, activityButton(store, activity), h("span", { class: "muted" }, remark)));
  const rest = entries.length > MOST_LISTED && h("li", { class: "muted" }, words.more(entries.length - MOST_LISTED));
  return entries.length > 0 && h("div", {}, h("h3", {}, title), h("ul", { class: "entries" }, items, rest));
}
