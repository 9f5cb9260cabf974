/** What the panel says about an activity or a resource, above and below the form. */

import { ghostOf } from "../gantt/lines.js";
import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { holdInWords } from "../words/accounts.js";
import { words } from "../words/language.js";
import { activityButton, capacityMark, stateBadges } from "./badges.js";

/** @typedef {import("../desk/desk.js").Desk} Desk */
/** @typedef {import("../model/board.js").Board} Board */
/** @typedef {import("../model/board.js").Activity} Activity */
/** @typedef {import("../page/dom.js").Child} Child */
/** @typedef {{title: string, above: Child[], below: Child[]}} Details */

const MOST_LISTED = 12;

/**
 * @param {Desk} desk
 * @param {Board} board
 * @param {Activity} activity
 * @returns {Details}
 */
export function activityDetails(desk, board, activity) {
  const { time } = board;
  const { id, name, planned, scheduled, due, state, uses } = activity;
  const was = ghostOf(activity, desk.ghost);
  const holder = board.byId.get(scheduled.held_by.activity ?? "");
  const resources = uses.map((resource) => {
    const onclick = () => desk.select({ resource });
    return h(
      "button",
      { type: "button", class: "link", "data-key": `resource ${resource}`, onclick },
      board.resourceName(resource),
    );
  });
  /** @type {[string, Child | Child[]][]} */
  const facts = [
    [words.start, time.moment(activity.start)],
    [words.finish, time.moment(activity.finish)],
    [words.before, was && time.span(was)],
    [words.due, due !== undefined && time.moment(due)],
    [words.duration, activity.duration != null && time.work(activity.duration)],
    [words.float, state !== "finished" && time.work(scheduled.float)],
    [words.resources, uses.length > 0 && resources],
    [words.location, planned.location],
    [words.id, id !== name && id],
  ];
  const why = [holdInWords(board, activity), " ", holder && activityButton(desk, holder, words.goTo)];
  /** @param {import("../model/board.js").Link} link */
  const kindOf = ({ type, lag }) => [type !== "FS" || lag ? type : "", lag ? time.work(lag) : ""].join(" ").trim();
  return {
    title: name,
    above: [
      stateBadges(board, activity),
      h(
        "dl",
        {},
        facts.map(([term, value]) => (value ? [h("dt", {}, term), h("dd", {}, value)] : [])),
      ),
      h("div", { class: "why" }, h("h3", {}, words.whyThen), h("p", {}, why)),
    ],
    below: [
      activityList(
        desk,
        words.predecessors,
        board.linksInto(activity).map((link) => [link.from, kindOf(link)]),
      ),
      activityList(
        desk,
        words.successors,
        board.linksOutOf(activity).map((link) => [link.to, kindOf(link)]),
      ),
    ],
  };
}

/**
 * @param {Desk} desk
 * @param {Board} board
 * @param {import("../model/board.js").Resource} resource
 * @returns {Details}
 */
export function resourceDetails(desk, board, resource) {
  const breakdown = board.breakdownOf(resource);
  const open = resource.activities.filter(({ state }) => state !== "finished");
  return {
    title: resource.name,
    above: [
      h(
        "span",
        { class: "badges" },
        breakdown
          ? badge("bad", words.downSince(board.time.moment(breakdown.start)), "alert")
          : badge("good", words.available, "check"),
        capacityMark(resource),
      ),
    ],
    below: [activityList(desk, words.nextJobs, withStarts(board, open))],
  };
}

/**
 * @param {Board} board
 * @param {Activity[]} activities
 * @returns {[Activity, string][]}
 */
export function withStarts(board, activities) {
  return activities.map((activity, i) => [
    activity,
    i < MOST_LISTED ? board.time.brief(activity.start, board.now) : "",
  ]);
}

/**
 * @param {Desk} desk
 * @param {string} title
 * @param {[activity: Activity, remark: string][]} entries
 */
export function activityList(desk, title, entries) {
  const items = entries
    .slice(0, MOST_LISTED)
    .map(([activity, remark]) => h("li", {}, activityButton(desk, activity), h("span", { class: "muted" }, remark)));
  const rest = entries.length > MOST_LISTED && h("li", { class: "muted" }, words.more(entries.length - MOST_LISTED));
  return entries.length > 0 && h("div", {}, h("h3", {}, title), h("ul", { class: "entries" }, items, rest));
}
