/** Turns a schedule's fields into sentences for the user: what changed, and why an activity starts when it does. */

import { idOf } from "../model/edited.js";
import { optionsOf } from "../model/uses.js";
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
export function updateInWords(model, { type, activity, resource, calendar, order, location, from, to, undoes }) {
  const link = from && to && `${model.activityName(String(from))} → ${model.activityName(to)}`;
  const other = idOf(calendar ?? order ?? location) || String(undoes ?? "");
  const subject = link || model.activityName(idOf(activity)) || model.resourceName(idOf(resource)) || other;
  return (words.updates[type]?.(subject) ?? `${type} ${subject}`).trim();
}

/**
 * Returns an update's amounts, times and reasons.
 * @param {ScheduleModel} model
 * @param {Update} update
 */
export function updateDetails(model, update) {
  const { time } = model;
  const { type, at, start, from, until, resumes, duration, remaining, lag, amount, set, reason, note } = update;
  /** @param {Time} written */
  const when = (written) => time.moment(time.read(written));
  const moment = start ?? (type === "down" ? from : undefined) ?? at;
  const parts = [
    type === "next" && model.resourceName(idOf(update.resource)),
    duration != null && time.work(duration),
    remaining != null && words.remaining(time.work(remaining)),
    lag && `${words.lag} ${time.work(lag)}`,
    amount && `×${amount}`,
    moment != null && when(moment),
    (until ?? resumes) != null && words.until(when(until ?? resumes ?? 0)),
    ...Object.entries(set ?? {}).map(([name, value]) => fieldInWords(model, name, value)),
    reason && (Object.hasOwn(words.reasons, reason) ? words.reasons[reason] : reason),
    note,
  ];
  return parts.filter(Boolean).join(" · ");
}

/**
 * @param {ScheduleModel} model
 * @param {string} name
 * @param {any} value that an edit gives to the field
 */
function fieldInWords(model, name, value) {
  const label = words.fields[name] ?? name;
  if (value === null) return `${label}: –`;
  if (name === "uses") {
    const uses = [value].flat().map((use) =>
      optionsOf(use)
        .map((id) => model.resourceName(id))
        .join(" / "),
    );
    return `${label}: ${uses.join(", ")}`;
  }
  if (name === "duration") return `${label}: ${model.time.work(value)}`;
  if (name === "due" || name === "not_before") return `${label}: ${model.time.moment(model.time.read(value))}`;
  return typeof value === "object" ? label : `${label}: ${value}`;
}

/**
 * Describes a write by its first update.
 * @param {ScheduleModel} model
 * @param {Update[]} updates
 */
export function writeInWords(model, [first]) {
  return first ? [updateInWords(model, first), updateDetails(model, first)].filter(Boolean).join(" · ") : "";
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
  if (now && growth) return (growth > 0 ? words.takesLonger : words.takesLess)(model.activityName(now.id));
  return updateInWords(cause.type === "removed" && baseline ? baseline : model, cause);
}

/**
 * @param {ScheduleModel} model
 * @param {Changes} changes
 * @param {ScheduleModel | undefined} baseline
 * @param {string} details of the cause, which only a what-if knows
 * @returns {{cause: string, effect: string, gain: string}}
 */
export function changesInWords(model, changes, baseline, details) {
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
    cause: causes.length ? `${causeInWords(model, causes[0], baseline)}${details ? ` (${details})` : others}.` : "",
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
  if (kind !== "resource") return words.holds[kind] ?? words.heldByOther(kind);
  const wait = other ? words.heldByResource(holder, other) : words.heldByBusyResource(holder);
  return travel ? `${wait} ${words.heldByTravel(model.time.elapsed(travel))}` : wait;
}

/**
 * Names the last of the predecessors that planned work still waits for, if there is one.
 * @param {ScheduleModel} model
 * @param {import("../model/schedule.js").Activity} activity
 */
export function waitInWords(model, activity) {
  const links = activity.state === "planned" ? model.linksInto(activity) : [];
  const awaited = links.filter(({ from, type }) =>
    type[0] === "S" ? from.scheduled.state === "planned" : from.state !== "finished",
  );
  const last = d3.greatest(awaited, ({ from, type }) => (type[0] === "S" ? from.start : from.finish));
  return last && `${words.waitsFor[last.type]}: ${model.activityName(last.from.id)}`;
}
