/** Computes the share of its open time that each resource is in use, from now to the finish. */

import { openTime } from "./closed.js";

/** @typedef {import("./schedule.js").Resource} Resource */
/** @typedef {{resource: Resource, share: number, critical: number, slices: number[]}} Load */

export const SLICES = 60;
const NEARLY_FULL = 0.8;

/**
 * Returns each resource's load. The bottleneck is the fullest resource that critical work waits for, or that is nearly
 * full.
 * @param {import("./schedule.js").ScheduleModel} model
 * @param {import("./closed.js").ClosedTime | undefined} closed
 * @returns {{from: number, loads: Load[], bottleneck?: Load}} the most loaded first; once all is finished, over the whole plan
 */
export function loadsOf(model, closed) {
  const from = model.now < model.finish ? model.now : model.start;
  const loads = [...model.resources.values()].map((resource) =>
    loadOf(resource, closed?.ofResource(resource) ?? [], from, model.finish),
  );
  loads.sort((a, b) => b.share - a.share || b.critical - a.critical);
  const awaited = new Set(model.activities.map(({ critical, scheduled }) => critical && scheduled.held_by.resource));
  const bottleneck = loads.find(({ resource, share }) => awaited.has(resource.id) || share >= NEARLY_FULL);
  return { from, loads, bottleneck };
}

/**
 * @param {Resource} resource
 * @param {import("./closed.js").Span[]} closed
 * @param {number} from
 * @param {number} to
 * @returns {Load}
 */
function loadOf(resource, closed, from, to) {
  const step = (to - from) / SLICES || 1;
  const edges = d3.range(SLICES + 1).map((i) => from + i * step);
  const offered = d3.pairs(edges).map(([start, finish]) => resource.capacity * openTime(closed, start, finish));
  const held = offered.map(() => 0);
  for (const activity of resource.activities) {
    const amount = amountHeld(activity.planned, resource.id);
    const first = Math.max(0, Math.floor((activity.start - from) / step));
    for (let i = first; i < SLICES && edges[i] < activity.finish; i++) {
      held[i] += amount * openTime(closed, Math.max(edges[i], activity.start), Math.min(edges[i + 1], activity.finish));
    }
  }
  return {
    resource,
    share: d3.sum(held) / d3.sum(offered) || 0,
    critical: resource.activities.filter((activity) => activity.critical).length,
    slices: held.map((amount, i) => Math.min(1, amount / offered[i] || 0)),
  };
}

/**
 * @param {PlanActivity} activity
 * @param {string} resource
 */
function amountHeld(activity, resource) {
  for (const use of activity.uses ?? []) {
    if (typeof use !== "object") continue;
    if (use.resource === resource || optionsOf(use).includes(resource)) return use.amount ?? 1;
  }
  return 1;
}

/**
 * Returns the resources that an entry of `uses` may choose from, or an empty list if it offers no choice.
 * @param {NonNullable<PlanActivity["uses"]>[number]} use
 */
export function optionsOf(use) {
  const options = typeof use === "object" ? (use.one_of ?? []) : [];
  return Array.isArray(options) ? options : Object.keys(options);
}
