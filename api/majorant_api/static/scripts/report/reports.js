/** Which reports make sense for an activity or a resource, and what each asks for. */

import { choiceField, countField, durationField, remark, textField, timeField, valuesOf } from "../forms/fields.js";
import { folded, group } from "../forms/groups.js";
import { reportsOn, switchesOf } from "../model/edited.js";
import { optionsOf } from "../model/uses.js";
import { updateDetails, writeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../model/schedule.js").Resource} Resource */
/** @typedef {import("../forms/form.js").Kind} Kind */
/** @typedef {import("../forms/form.js").Inputs} Inputs */
/** @typedef {import("../forms/fields.js").Field} Field */
/** @typedef {{live: ScheduleModel}} Source of the newest schedule */

/** @type {Record<State, Kind[]>} */
const BY_STATE = {
  planned: ["started", "finished", "progress", "duration"],
  started: ["started", "finished", "progress", "duration", "paused"],
  finished: ["started", "finished"],
};

/**
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {Kind[]}
 */
export function activityReports({ plan }, { id, state }) {
  return reportsOn(plan, id).length ? [...BY_STATE[state], "retracted"] : [...BY_STATE[state]];
}

/**
 * @param {ScheduleModel} model
 * @param {Resource} resource
 * @returns {Kind[]}
 */
export function resourceReports({ plan }, { id }) {
  return switchesOf(plan, id).length ? ["down", "up", "retracted"] : ["down"];
}

/**
 * @param {Kind} kind
 * @param {Source} source
 * @param {Activity} activity
 * @returns {Inputs}
 */
export function activityReportInputs(kind, source, activity) {
  if (kind === "retracted") return withdrawal(source.live, activity.id);
  const { time } = source.live;
  const current = () => source.live.byId.get(activity.id) ?? activity;
  /** @type {Partial<Record<Kind, () => Field[]>>} */
  const fields = {
    started: () => [
      atField(
        source,
        () => (current().state === "planned" ? nowOf(source) : current().start),
        () => current().start,
      ),
      ...machineFields(source.live, activity),
    ],
    // The plan's own clock is only the time of somebody's last report, so it is no guess at a finish.
    finished: () => [
      atField(
        source,
        () => (current().state === "finished" ? current().finish : source.live.today),
        () => current().finish,
      ),
    ],
    progress: () => [durationField("remaining", words.workLeft, time, { required: true }), atField(source)],
    duration: () => [durationField("duration", words.newDuration, time, { required: true })],
    paused: () => [
      atField(source),
      durationField("remaining", words.workLeftIfKnown, time),
      timeField("resumes", words.resumes, time),
    ],
  };
  return report({ type: kind, activity: activity.id }, fields[kind]?.() ?? []);
}

/**
 * @param {Kind} kind
 * @param {Source} source
 * @param {Resource} resource
 * @returns {Inputs}
 */
export function resourceReportInputs(kind, source, { id, capacity }) {
  const { time, plan } = source.live;
  const base = { type: kind, resource: id };
  if (kind === "retracted") {
    const last = writeInWords(source.live, switchesOf(plan, id).slice(-1));
    return { fields: [remark(words.withdraws(last))], updates: () => [base] };
  }
  const until = kind === "down" ? [timeField("until", words.untilField, time)] : [];
  const amount = capacity > 1 ? [countField("amount", words.howMany, { max: capacity, placeholder: words.all })] : [];
  return report(base, [atField(source), ...until, ...amount]);
}

/**
 * Returns the report that turns what is presumed of an activity into a fact.
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {Update}
 */
export function confirmationOf({ time }, { id, state, finish, earlierParts }) {
  if (state === "finished") return { type: "finished", activity: id, at: time.write(finish) };
  return { type: "paused", activity: id, at: time.write(earlierParts.at(-1)?.finish ?? finish) };
}

export function reasonFields() {
  return [
    choiceField("reason", words.reason, [["", "–"], ...Object.entries(words.reasons)]),
    textField("note", words.note),
  ];
}

/** @param {Source} source */
const nowOf = ({ live }) => live.today ?? live.now;

/**
 * @param {Source} source
 * @param {() => number | undefined} suggested
 * @param {() => number} [planned]
 */
export function atField(source, suggested = () => nowOf(source), planned) {
  return timeField("at", words.at, source.live.time, { suggested, planned, required: true });
}

/**
 * @param {Update} base
 * @param {Field[]} fields
 * @returns {Inputs}
 */
function report(base, fields) {
  return {
    fields: [...fields, folded(words.reasonAndNote, reasonFields())],
    updates: (values) => [{ ...base, ...values }],
  };
}

/**
 * Returns a field that asks which machines the activity started on, or no field if the plan allows no choice.
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {Field[]}
 */
function machineFields(model, { planned, uses }) {
  const choices = (planned.uses ?? []).map(optionsOf).filter((options) => options.length > 1);
  const taken = new Set();
  const lists = choices.flatMap((options) => {
    const held = options.filter((id) => uses.includes(id) && !taken.has(id));
    const named = options.map((id) => /** @type {[string, string]} */ ([id, model.resourceName(id)]));
    taken.add(held[0]);
    return choiceField(String(taken.size), words.machine, named, held[0]);
  });
  return lists.length ? [{ ...group("stack", lists), value: () => ({ uses: Object.values(valuesOf(lists)) }) }] : [];
}

/**
 * A retraction withdraws all the reports on an activity, so those that are right are sent again in the same write.
 * @param {ScheduleModel} model
 * @param {string} activity
 * @returns {Inputs}
 */
function withdrawal(model, activity) {
  const reports = reportsOn(model.plan, activity);
  const made = reports.filter(({ presumed }) => !presumed);
  /** @type {[string, string][]} */
  const choices = made.map((each, i) => [
    String(i),
    `${words.kinds[/** @type {Kind} */ (each.type)]}: ${updateDetails(model, each)}`,
  ]);
  /** @param {Record<string, any>} values */
  function updates({ which }) {
    const kept = which ? reports.filter((each) => each !== made[which]) : [];
    const isUnderWay = kept.some(({ type, presumed }) => !presumed && type !== "duration");
    return [{ type: "retracted", activity }, ...kept.filter(({ presumed }) => isUnderWay || !presumed)];
  }
  const all = /** @type {[string, string][]} */ (made.length > 1 ? [["", words.allReports]] : []);
  return {
    fields: [choiceField("which", words.mistakenReport, [...choices, ...all], String(made.length - 1))],
    updates,
  };
}
