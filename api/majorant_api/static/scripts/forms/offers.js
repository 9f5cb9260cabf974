/** Puts together what the user's role allows for each subject of the panel. */

import { activityEditInputs, activityEdits, newActivityInputs } from "../edit/activity.js";
import { adding, changing, sending } from "../edit/changes.js";
import { calendarFields, resourceFields } from "../edit/site.js";
import { activityReportInputs, activityReports, resourceReportInputs, resourceReports } from "../report/reports.js";
import { words } from "../words/language.js";
import { remark, textField } from "./fields.js";

/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {import("./form.js").Offer} Offer */

/**
 * @param {PlanStore} store
 * @param {import("../model/schedule.js").Activity} first
 * @returns {Offer}
 */
export function activityOffer(store, first) {
  const current = () => store.live.byId.get(first.id) ?? first;
  return {
    kinds: () => [
      [words.whatHappened, activityReports(store.live, current())],
      [words.changeThePlan, store.mayPlan ? activityEdits(store.live, current()) : []],
    ],
    likeliest: first.state === "planned" ? "started" : "finished",
    inputsFor: (kind) =>
      activityEditInputs(kind, store.live, current()) ?? activityReportInputs(kind, store, current()),
  };
}

/**
 * @param {PlanStore} store
 * @param {import("../model/schedule.js").Resource} first
 * @returns {Offer}
 */
export function resourceOffer(store, first) {
  const current = () => store.live.resources.get(first.id) ?? first;
  return {
    kinds: () => [
      [words.whatHappened, resourceReports(store.live, current())],
      [words.changeThePlan, store.mayPlan ? ["changed", "removed"] : []],
    ],
    likeliest: store.live.breakdownOf(first) ? "up" : "down",
    inputsFor(kind) {
      if (kind === "changed") return changing("resource", first.id, resourceFields(store.live, current()));
      if (kind === "removed") return sending({ type: kind, resource: first.id }, remark(words.removeUnusedHint));
      return resourceReportInputs(kind, store, current());
    },
  };
}

/**
 * @param {PlanStore} store
 * @param {string} id
 * @returns {Offer}
 */
export function calendarOffer(store, id) {
  return {
    kinds: () => [[words.changeThePlan, ["changed", "removed"]]],
    likeliest: "changed",
    inputsFor: (kind) =>
      kind === "changed"
        ? changing("calendar", id, calendarFields(store.live, store.live.calendar(id)))
        : sending({ type: kind, calendar: id }, remark(words.removeUnusedHint)),
  };
}

/**
 * @param {PlanStore} store
 * @param {import("../edit/changes.js").Thing} thing
 * @returns {Offer}
 */
export function additionOffer(store, thing) {
  const inputs = {
    activity: () => newActivityInputs(store),
    resource: () => adding("resource", (id) => store.live.resources.has(id), resourceFields(store.live)),
    calendar: () =>
      adding("calendar", (id) => Boolean(store.live.calendar(id)), [
        textField("name", words.fields.name, { required: true }),
        ...calendarFields(store.live),
      ]),
  };
  return { kinds: () => [[words.changeThePlan, ["another"]]], likeliest: "another", inputsFor: inputs[thing] };
}
