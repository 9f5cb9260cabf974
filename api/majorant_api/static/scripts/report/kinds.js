/** Which reports make sense for an activity or a resource, and what each asks for. */

import { words } from "../words/language.js";
import { durationField, machineFields, note, timeField } from "./fields.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {keyof typeof words.reports} Kind */
/** @typedef {{activity: string} | {resource: string}} Subject */

/** @type {Record<State, Kind[]>} */
const BY_STATE = {
  planned: ["started", "finished", "progress", "duration"],
  started: ["finished", "progress", "duration", "started", "retracted"],
  finished: ["finished", "started", "retracted"],
};

/**
 * Returns the kinds of report that a user in this role can make on the subject, the likeliest first.
 * @param {ScheduleModel} model
 * @param {Subject} subject
 * @param {Session["role"]} role
 * @returns {Kind[]}
 */
export function kindsFor(model, subject, role) {
  if ("resource" in subject) {
    const resource = model.resources.get(subject.resource);
    /** @type {Kind[]} */
    const kinds = resource && model.breakdownOf(resource) ? ["up", "down"] : ["down", "up"];
    return resource?.breakdowns.length ? [...kinds, "retracted"] : ["down"];
  }
  const activity = model.byId.get(subject.activity);
  const kinds = BY_STATE[activity?.state ?? "planned"];
  if (role !== "plan" || activity?.state !== "planned") return kinds;
  return activity.pin === undefined ? [...kinds, "pinned"] : [...kinds, "pinned", "unpinned"];
}

/**
 * @param {Kind} kind
 * @param {() => ScheduleModel} live
 * @param {Subject} subject
 * @returns {import("./fields.js").Field[]}
 */
export function fieldsFor(kind, live, subject) {
  const { time } = live();
  const activity = () => ("activity" in subject ? live().byId.get(subject.activity) : undefined);
  const now = () => live().present;
  const start = () => activity()?.start ?? now();
  const finish = () => activity()?.finish ?? now();
  /** @param {() => number} [planned] */
  const at = (planned) => timeField("at", words.at, time, { suggested: now, planned });
  switch (kind) {
    case "started": {
      const starting = activity();
      return [at(start), ...(starting ? machineFields(live(), starting) : [])];
    }
    case "finished":
      // Where only reports move the clock, it may still stand at the activity's start.
      return [
        timeField("at", words.at, time, { suggested: () => (now() > start() ? now() : finish()), planned: finish }),
      ];
    case "progress":
      return [durationField("remaining", words.workLeft, time), at()];
    case "duration":
      return [durationField("duration", words.newDuration, time)];
    case "pinned":
      return [timeField("start", words.start, time, { suggested: start })];
    case "down":
      return [at(), timeField("until", words.untilField, time, {})];
    case "up":
      return [at()];
    case "unpinned":
      return [note(words.unpinHint)];
    case "retracted":
      return [note(words.withdrawHint)];
  }
}
