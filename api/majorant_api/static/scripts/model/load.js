/** Computes the share of its open time that each resource is in use, from now to the finish. */

import { merged, openSpans, within } from "./closed.js";
import { amountHeld } from "./uses.js";

/** @typedef {import("./schedule.js").Resource} Resource */
/** @typedef {import("./closed.js").Span} Span */
/** @typedef {{resource: Resource, share: number, critical: number, slices: number[]}} Load */

export const SLICES = 60;
const NEARLY_FULL = 0.8;

/**
 * Returns each resource's load. The bottleneck is the fullest resource that critical work waits for, or that is nearly
 * full.
 * @param {import("./schedule.js").ScheduleModel} model
 * @param {import("./closed.js").ClosedTime} closed
 * @returns {{period: Span, loads: Load[], bottleneck?: Load}} the most loaded first; once all is finished, over the whole plan
 */
export function loadsOf(model, closed) {
  const start = model.now < model.finish ? model.now : model.start;
  const period = { start, finish: Math.min(model.finish, closed.end) };
  const loads = [...model.resources.values()].map((resource) => loadOf(resource, closed, period));
  loads.sort((a, b) => b.share - a.share || b.critical - a.critical);
  const awaited = new Set(model.activities.map(({ critical, scheduled }) => critical && scheduled.held_by.resource));
  const bottleneck = loads.find(({ resource, share }) => awaited.has(resource.id) || share >= NEARLY_FULL);
  return { period, loads, bottleneck };
}

/**
 * Each activity counts on its own calendar. The resource is open on its usual one, and whenever else it works.
 * @param {Resource} resource
 * @param {import("./closed.js").ClosedTime} closed
 * @param {Span} period
 * @returns {Load}
 */
function loadOf(resource, closed, period) {
  const worked = resource.bars.flatMap((bar) => {
    const amount = amountHeld(bar.planned, resource.id);
    return openSpans(closed.ofActivity(bar), common(bar, period)).map((span) => ({ ...span, amount }));
  });
  const open = merged([openSpans(closed.ofResource(resource), period), worked]);
  const missing = resource.shortages.flatMap((shortage) =>
    within(open, shortage.start, shortage.finish).map((span) => ({
      ...common(span, shortage),
      amount: -shortage.amount,
    })),
  );
  const held = bySlice(worked, period);
  const offered = bySlice([...open.map((span) => ({ ...span, amount: resource.capacity })), ...missing], period);
  return {
    resource,
    share: d3.sum(held) / d3.sum(offered) || 0,
    critical: resource.activities.filter((activity) => activity.critical).length,
    slices: held.map((amount, i) => Math.min(1, amount / offered[i] || 0)),
  };
}

/**
 * @param {(Span & {amount: number})[]} spans within the period
 * @param {Span} period
 */
function bySlice(spans, period) {
  const step = (period.finish - period.start) / SLICES || 1;
  const sums = new Array(SLICES).fill(0);
  for (const { start, finish, amount } of spans) {
    const [from, to] = [(start - period.start) / step, (finish - period.start) / step];
    for (let i = Math.floor(from); i < Math.min(to, SLICES); i++) {
      sums[i] += amount * (Math.min(to, i + 1) - Math.max(from, i)) * step;
    }
  }
  return sums;
}

/** @type {(a: Span, b: Span) => Span} */
const common = (a, b) => ({ start: Math.max(a.start, b.start), finish: Math.min(a.finish, b.finish) });
