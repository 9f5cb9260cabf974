/** Joins a plan with one of its schedules into the activities, resources and links that every view draws. */

import { realTime } from "../service/clock.js";
import { downtimeOf } from "./downtime.js";
import { DAY, TimeScale } from "./timescale.js";
import { optionsOf, timesOf } from "./uses.js";

/**
 * @typedef {object} Activity
 * @property {string} id
 * @property {string} name
 * @property {number} start of its last part
 * @property {number} finish
 * @property {number | undefined} due
 * @property {number | undefined} pin
 * @property {boolean} isNext by a dispatcher's choice
 * @property {Activity[]} earlierParts of work in parts, each as if it were an activity
 * @property {boolean} [isEarlierPart]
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
 * @property {Activity[]} bars its activities, and the earlier parts that ran on it
 * @property {string | undefined} calendar
 * @property {import("./closed.js").Span[]} breakdowns
 * @property {import("./downtime.js").Shortage[]} shortages when part of a pool is missing
 *
 * @typedef {{from: Activity, to: Activity, type: string, lag?: Duration, written: WrittenLink}} Link
 */

export class ScheduleModel {
  /** @type {Map<string, Activity>} */
  byId = new Map();
  /** @type {Map<string, Resource>} */
  resources = new Map();
  /** @type {Map<string, number> | undefined} */
  #namesakes;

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

  /** Where the line at now stands. */
  get present() {
    return this.plan.clock === "wall" ? Math.max(this.now, realTime()) : this.now;
  }

  /** The real time, if the plan is being worked in these very days. If not, only the user can say when a thing happened. */
  get today() {
    const time = Math.floor(realTime() / 1000) * 1000;
    const isUnderWay = this.time.dated && this.now - DAY < time && time < this.finish + 7 * DAY;
    return this.plan.clock === "wall" || isUnderWay ? time : undefined;
  }

  /** Returns an activity's name, with its id if another has the same name. */
  activityName(id = "") {
    const name = this.byId.get(id)?.name ?? id;
    this.#namesakes ??= d3.rollup(
      this.activities,
      (all) => all.length,
      (activity) => activity.name,
    );
    return name !== id && (this.#namesakes.get(name) ?? 0) > 1 ? `${name} (${id})` : name;
  }

  resourceName(id = "") {
    return this.resources.get(id)?.name ?? id;
  }

  /** @param {string} id */
  calendar(id) {
    return this.plan.calendars?.find((calendar) => calendar.id === id);
  }

  /** @param {Resource} resource */
  breakdownOf(resource) {
    return resource.breakdowns.find(({ start, finish }) => start <= this.present && this.now < finish);
  }

  /**
   * @param {Activity} to
   * @returns {Link[]}
   */
  linksInto(to) {
    return (to.planned.after ?? []).flatMap((written) => {
      const { activity, contour, type = "FS", lag } = typeof written === "object" ? written : { activity: written };
      const sources = contour ? this.resources.get(contour)?.activities : [this.byId.get(activity ?? "")];
      return (sources ?? []).flatMap((from) => (from && from !== to ? { from, to, type, lag, written } : []));
    });
  }

  /** @param {Activity} from */
  linksOutOf(from) {
    /** @param {WrittenLink} link */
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
      /** @type {Activity} */
      const activity = {
        id,
        name: planned.name || id,
        start: this.time.read(parts?.at(-1)?.start ?? scheduled.start),
        finish: this.time.read(scheduled.finish),
        due: planned.due == null ? undefined : this.time.read(planned.due),
        pin: undefined,
        isNext: false,
        earlierParts: [],
        duration: durationOf(planned, uses),
        state,
        critical: scheduled.critical && state !== "finished",
        uses,
        planned,
        scheduled,
      };
      if (parts) activity.earlierParts = parts.slice(0, -1).map((part) => this.#earlierPart(activity, part));
      this.byId.set(id, activity);
    }
  }

  /**
   * @param {Activity} activity
   * @param {NonNullable<ScheduledActivity["parts"]>[number]} part
   * @returns {Activity}
   */
  #earlierPart(activity, part) {
    const [start, finish] = [this.time.read(part.start), this.time.read(part.finish)];
    // Work whose finish waits for a predecessor may still be in its first part.
    const state = finish <= this.now ? "finished" : start <= this.now ? "started" : "planned";
    return { ...activity, start, finish, state, uses: part.uses, due: undefined, critical: false, isEarlierPart: true };
  }

  #joinResources() {
    const { resources, contours = [], activities } = this.plan;
    const bars = d3.sort(withEarlierParts(this.activities), ({ start }) => start);
    // Without a list, any name in `uses` is a resource, even a choice that no work has taken.
    const named = resources ? [] : activities.flatMap(({ uses = [] }) => uses.flatMap(optionsOf));
    const ids = [...Object.keys(this.schedule.sequences), ...contours.map(({ id }) => id), ...named];
    /** @type {PlanResource[]} */
    const all = [...(resources ?? []), ...[...new Set(ids)].map((id) => ({ id }))];
    for (const { id, name, capacity = 1, calendar } of all) {
      const empty = { activities: [], bars: [], breakdowns: [], shortages: [] };
      if (!this.resources.has(id)) this.resources.set(id, { id, name: name || id, capacity, calendar, ...empty });
    }
    for (const bar of bars) {
      for (const id of bar.uses) {
        this.resources.get(id)?.bars.push(bar);
        if (!bar.isEarlierPart) this.resources.get(id)?.activities.push(bar);
      }
    }
  }

  #applyUpdates() {
    const updates = this.plan.updates ?? [];
    for (const { type, activity, start, duration } of updates) {
      const subject = this.byId.get(String(activity));
      if (!subject) continue;
      if (type.endsWith("pinned")) subject.pin = start == null ? undefined : this.time.read(start);
      if (type === "next" || type === "unpinned") subject.isNext = type === "next";
      if (type === "duration") subject.duration = duration;
    }
    const switches = updates.filter(({ type }) => type === "down" || type === "up");
    for (const [id, reports] of d3.group(switches, ({ resource }) => String(resource))) {
      const resource = this.resources.get(id);
      if (resource) Object.assign(resource, downtimeOf(reports, resource.capacity, this));
    }
  }
}

/**
 * Returns all the bars that these activities are drawn as.
 * @param {Activity[]} activities
 */
export function withEarlierParts(activities) {
  const split = activities.filter(({ earlierParts }) => earlierParts.length);
  return split.flatMap(({ earlierParts }) => earlierParts).concat(activities);
}

/**
 * @param {PlanActivity} activity
 * @param {string[]} held
 */
function durationOf({ duration, uses = [] }, held) {
  for (const use of uses) {
    const own = typeof use === "object" && use.one_of && [...timesOf(use)].find(([id]) => held.includes(id));
    if (own) return own[1];
  }
  return duration;
}
