/** Turns a schedule's fields into sentences for the user: what changed, and why an activity starts when it does. */

import { words } from "./language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/timescale.js").TimeScale} TimeScale */

/** Routine reports are named last: a breakdown explains more than the starts that came with it. */
const ROUTINE = ["finished", "started", "clock"];

/**
 * @param {string[]} names
 * @param {number} most
 */
function shortList(names, most) {
  const listed = names.length > most + 1 ? [...names.slice(0, most), words.more(names.length - most)] : names;
  return new Intl.ListFormat(words.locale).format(listed);
}

/**
 * @param {TimeScale} time
 * @param {number} amount of the plan's unit; positive is later
 */
export function timeChangeInWords(time, amount) {
  return amount ? (amount > 0 ? words.later : words.earlier)(time.elapsed(amount)) : words.unchanged;
}

/**
 * @param {ScheduleModel} model
 * @param {Update} update
 */
export function updateInWords(model, { type, activity, resource, from, to }) {
  const link = from && to && `${model.activityName(from)} → ${model.activityName(to)}`;
  const subject = link || model.activityName(activity) || model.resourceName(resource);
  return words.updates[type]?.(subject).trim() ?? `${type} ${subject}`;
}

/**
 * Describes the update that caused a replan. For a new estimate, it compares the schedule with the baseline to say
 * whether the activity takes more or less time.
 * @param {ScheduleModel} model
 * @param {Update} cause
 * @param {ScheduleModel | undefined} baseline
 */
function causeInWords(model, cause, baseline) {
  const [now, was] = [model, baseline].map((each) => each?.byId.get(String(cause.activity)));
  const growth =
    now && was && ["progress", "duration"].includes(cause.type) ? now.finish - now.start - (was.finish - was.start) : 0;
  return now && growth ? (growth > 0 ? words.takesLonger : words.takesLess)(now.name) : updateInWords(model, cause);
}

/**
 * @param {ScheduleModel} model
 * @param {Changes} changes
 * @param {ScheduleModel | undefined} baseline
 * @returns {{cause: string, effect: string, gain: string}}
 */
export function changesInWords(model, changes, baseline) {
  const { time } = model;
  const causes = changes.causes.toSorted((a, b) => ROUTINE.indexOf(a.type) - ROUTINE.indexOf(b.type));
  const others = causes.length > 1 ? ` (+${words.reportCount(causes.length - 1)})` : "";
  const resources = changes.reordered.map((id) => model.resourceName(id));
  const effects = [
    changes.finish_moved ? words.finishMoved(timeChangeInWords(time, changes.finish_moved)) : words.finishStays,
    changes.moved ? words.moved(words.activityCount(changes.moved)) : words.nothingMoved,
    resources.length && words.reordered(shortList(resources, 2)),
    changes.reassigned.length && words.reassigned(words.activityCount(changes.reassigned.length)),
  ];
  const gains = [
    changes.saved > 0 && words.saved(time.elapsed(changes.saved)),
    changes.lateness_saved > 0 && words.latenessSaved(time.elapsed(changes.lateness_saved)),
  ];
  return {
    cause: causes.length ? `${causeInWords(model, causes[0], baseline)}${others}.` : "",
    effect: effects.filter(Boolean).join(" "),
    gain: gains.filter(Boolean).join(" "),
  };
}

/**
 * @param {ScheduleModel} model
 * @param {import("../model/schedule.js").Activity} activity
 */
export function holdInWords(model, { scheduled, planned, start }) {
  const { kind, activity, resource, travel } = scheduled.held_by;
  const [other, holder] = [model.activityName(activity), model.resourceName(resource)];
  if (kind === "link") return words.heldByLink(other);
  if (kind === "calendar" && other) return words.heldByOpening(other);
  if (kind === "not_before") {
    return words.heldByRelease(
      model.time.moment(planned.not_before == null ? start : model.time.read(planned.not_before)),
    );
  }
  if (kind !== "resource") return words.holds[kind] ?? kind;
  const wait = other ? words.heldByResource(holder, other) : words.heldByBusyResource(holder);
  return travel ? `${wait} ${words.heldByTravel(model.time.elapsed(travel))}` : wait;
}
