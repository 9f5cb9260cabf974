/** Works out when a resource is down, from its `down` and `up` reports. */

import { merged } from "./closed.js";

/** @typedef {import("./closed.js").Span & {amount: number}} Shortage */

/**
 * @param {Update[]} reports
 * @param {number} capacity
 * @param {import("./schedule.js").ScheduleModel} model
 * @returns {{breakdowns: import("./closed.js").Span[], shortages: Shortage[]}} of all of it, and of part of a pool
 */
export function downtimeOf(reports, capacity, { plan, time, now }) {
  /** @param {Update} report */
  const timeOf = ({ from, at }) => time.read(from ?? at ?? time.write(now));
  /** @type {(Shortage & {announced: boolean})[]} */
  const all = [];
  for (const report of d3.sort(reports, timeOf)) {
    const [start, amount, announced] = [timeOf(report), report.amount ?? capacity, report.from != null];
    const current = all.filter((each) => start < each.finish);
    if (report.type === "up") {
      let back = report.amount ?? Infinity;
      for (const each of current) {
        if (back <= 0) break;
        if (back < each.amount) all.push({ ...each, start, amount: each.amount - back });
        [each.finish, back] = [start, back - each.amount];
      }
      continue;
    }
    // A later report of the same breakdown says anew when it ends.
    const same = amount === capacity && !announced && current.find((each) => each.amount === amount && !each.announced);
    if (same) same.finish = start;
    all.push({ start, finish: report.until == null ? Infinity : time.read(report.until), amount, announced });
  }
  const assumed = time.length(plan.replanning?.assumed_downtime ?? "8h");
  for (const each of all.filter(({ finish }) => finish === Infinity)) {
    each.finish = each.start + assumed * (Math.floor(Math.max(0, now - each.start) / assumed) + 1);
  }
  return {
    breakdowns: merged([all.filter(({ amount }) => amount >= capacity)]),
    shortages: all.filter(({ amount }) => amount < capacity),
  };
}
