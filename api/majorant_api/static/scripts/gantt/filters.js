import { baselineIfMoved } from "./lines.js";

/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */

/** @type {Record<string, ((activity: Activity, baseline: ScheduleModel | undefined) => unknown) | undefined>} */
const FILTERS = {
  open: ({ state }) => state !== "finished",
  started: ({ state }) => state === "started",
  critical: ({ critical }) => critical,
  late: ({ scheduled }) => scheduled.late,
  moved: baselineIfMoved,
};

/**
 * Returns the activities that pass the filter and have every word of the search in a name, id, place or resource.
 * @param {ScheduleModel} model
 * @param {string} search
 * @param {string} [filter]
 * @param {ScheduleModel} [baseline]
 */
export function matching(model, search, filter = "", baseline) {
  const passes = Object.hasOwn(FILTERS, filter) ? FILTERS[filter] : undefined;
  const passing = passes ? model.activities.filter((activity) => passes(activity, baseline)) : model.activities;
  const terms = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (!terms.length) return passing;
  return passing.filter(({ id, name, planned, uses }) => {
    const resources = uses.map((resource) => model.resourceName(resource));
    const text = [id, name, planned.location, planned.group, ...resources].join(" ").toLowerCase();
    return terms.every((term) => text.includes(term));
  });
}
