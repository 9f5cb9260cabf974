/** Joins a plan with one of its schedules into the activities, resources and links that every view draws. */

import { TimeScale } from "./timescale.js";

/**
 * @typedef {object} Activity
 * @property {string} id
 * @property {string} name
 * @property {number} start
 * @property {number} finish
 * @property {number | undefined} due
 * @property {number | undefined} pin
 * @property {Duration | undefined} duration working time, on the machine that it was given
 * @property {State} state
 * @property {boolean} critical only of work that is still to finish
 * @property {string[]} uses
 * @property {PlanActivity} planned
 * @property {ScheduledActivity} scheduled
 *
 * @typedef {object} Resource
 * @property {string} id
 * @property {string} name
 * @property {number} capacity
 * @property {Activity[]} activities in order of start
 * @property {string} [usualCalendar] the one that most of its work is on, unless that is the plan's
 * @property {{start: number, finish: number}[]} breakdowns an open one finishes at infinity
 *
 * @typedef {{from: Activity, to: Activity, type: string, lag?: Duration}} Link
 */

export class ScheduleModel {
  /** @type {Map<string, Activity>} */
  byId = new Map();
  /** @type {Map<string, Resource>} */
  resources = new Map();

  /**
   * @param {Plan} plan
   * @param {Schedule} schedule
   */
  constructor(plan, schedule) {
    this.plan = plan;
    this.schedule = schedule;
    this.time = new TimeScale(plan, schedule.now);
    this.now = this.time.read(schedule.now);
    this.finish = this.time.read(schedule.finish);
    this.#joinActivities();
    /** In the plan's order. */
    this.activities = [...this.byId.values()];
    this.start = this.activities.reduce((first, { start }) => Math.min(first, start), this.now);
    this.#joinResources();
    this.#applyUpdates();
  }

  /** The time that a report made at this moment would carry. */
  get present() {
    return this.plan.clock === "wall" ? Math.max(this.now, Date.now()) : this.now;
  }

  /** @param {Update["activity"]} activity */
  activityName(activity = "") {
    return typeof activity === "string" ? (this.byId.get(activity)?.name ?? activity) : (activity.name ?? activity.id);
  }

  resourceName(id = "") {
    return this.resources.get(id)?.name ?? id;
  }

  /** @param {Resource} resource */
  breakdownOf(resource) {
    return resource.breakdowns.find(({ start, finish }) => start <= this.now && this.now < finish);
  }

  /**
   * @param {Activity} to
   * @returns {Link[]}
   */
  linksInto(to) {
    return (to.planned.after ?? []).flatMap((written) => {
      const { activity, contour, type = "FS", lag } = typeof written === "object" ? written : { activity: written };
      const sources = contour ? this.resources.get(contour)?.activities : [this.byId.get(activity ?? "")];
      return (sources ?? []).flatMap((from) => (from && from !== to ? { from, to, type, lag } : []));
    });
  }

  /** @param {Activity} from */
  linksOutOf(from) {
    /** @param {NonNullable<PlanActivity["after"]>[number]} link */
    const mayLeave = (link) =>
      typeof link === "object" ? link.activity === from.id || link.contour : link === from.id;
    return this.activities
      .filter((to) => to.planned.after?.some(mayLeave))
      .flatMap((to) => this.linksInto(to).filter((link) => link.from === from));
  }

  #joinActivities() {
    const written = new Map(this.plan.activities.map((activity) => [activity.id, activity]));
    for (const scheduled of this.schedule.activities) {
      const { id, uses, paused, parts } = scheduled;
      // Work that is set aside is shown as what is left of it, since it holds nothing until then.
      const state = paused ? "planned" : scheduled.state;
      // The plan may be a revision ahead of the schedule for a moment.
      const planned = written.get(id) ?? { id };
      this.byId.set(id, {
        id,
        name: planned.name || id,
        start: this.time.read(parts?.at(-1)?.start ?? scheduled.start),
        finish: this.time.read(scheduled.finish),
        due: planned.due == null ? undefined : this.time.read(planned.due),
        pin: undefined,
        duration: durationOf(planned, uses),
        state,
        critical: scheduled.critical && state !== "finished",
        uses,
        planned,
        scheduled,
      });
    }
  }

  #joinResources() {
    const implied = Object.keys(this.schedule.sequences).map((id) => ({ id, name: id, capacity: 1 }));
    for (const { id, name, capacity = 1 } of [...(this.plan.resources ?? []), ...implied]) {
      if (this.resources.has(id)) continue;
      this.resources.set(id, { id, name: name || id, capacity, activities: [], breakdowns: [] });
    }
    for (const activity of this.activities.toSorted((a, b) => a.start - b.start)) {
      for (const id of activity.uses) this.resources.get(id)?.activities.push(activity);
    }
    for (const resource of this.resources.values()) {
      const counts = d3.rollups(
        resource.activities,
        (all) => all.length,
        ({ planned }) => planned.calendar,
      );
      resource.usualCalendar = d3.greatest(counts, ([, count]) => count)?.[0];
    }
  }

  #applyUpdates() {
    for (const { type, activity, resource, start, at, until, duration, amount } of this.plan.updates ?? []) {
      const subject = typeof activity === "string" ? this.byId.get(activity) : undefined;
      if (subject && type.endsWith("pinned")) subject.pin = start == null ? undefined : this.time.read(start);
      if (subject && type === "duration") subject.duration = duration;
      const breakdowns = this.resources.get(resource ?? "")?.breakdowns;
      if (!breakdowns || at == null || (amount && type === "down")) continue;
      const time = this.time.read(at);
      const last = breakdowns.at(-1);
      if (last) last.finish = Math.min(last.finish, time);
      if (type === "down") breakdowns.push({ start: time, finish: until == null ? Infinity : this.time.read(until) });
    }
  }
}

/**
 * @param {PlanActivity} activity
 * @param {string[]} held
 */
function durationOf({ duration, uses = [] }, held) {
  for (const use of uses) {
    const options = typeof use === "object" && !Array.isArray(use.one_of) ? use.one_of : undefined;
    const chosen = options && held.find((id) => Object.hasOwn(options, id));
    if (chosen) return options[chosen] ?? duration;
  }
  return duration;
}
