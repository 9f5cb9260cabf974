/** What a crew's buttons report. Each asks only for what it cannot know. */

import { choiceField, durationField, timeField, valuesOf } from "../forms/fields.js";
import { dependent } from "../forms/groups.js";
import { optionsOf } from "../model/uses.js";
import { openDialog } from "../page/controls.js";
import { h } from "../page/dom.js";
import { atField, reasonFields } from "../report/reports.js";
import { words } from "../words/language.js";

/** @typedef {keyof typeof words.crewActions} Action */
/** @typedef {import("../forms/fields.js").Field} Field */
/** @typedef {{crew: import("../model/schedule.js").Resource, job?: import("../model/schedule.js").Activity, isRunning: boolean}} Situation */

/**
 * @param {Action} action
 * @param {import("../plan/store.js").PlanStore} store
 * @param {Situation} situation
 * @returns {Promise<Update | undefined>} nothing if the user cancels
 */
export async function reportFor(action, store, situation) {
  const { time, today } = store.live;
  const { crew, job } = situation;
  const fields = [
    ...ownFields(action, store.live, situation),
    ...(today === undefined ? [whenField(action, store, job)] : []),
  ];
  const values = fields.length ? await askFor(words.crewActions[action], fields) : {};
  if (!values) return undefined;
  /** @type {Partial<Update>} */
  const { type, ...given } = { ...(today !== undefined && { at: time.write(today) }), ...values };
  if (action === "up" || type === "down") {
    // One member of a pool reports for itself.
    return { type: type ?? "up", resource: crew.id, ...(crew.capacity > 1 && { amount: 1 }), ...given };
  }
  if (action === "start" || action === "resume") {
    // By the time that the report arrives, the schedule may have given the job to another machine.
    const isChoice = job?.planned.uses
      ?.map(optionsOf)
      .some((options) => options.length > 1 && options.includes(crew.id));
    return { type: "started", activity: job?.id, ...(isChoice && { uses: [crew.id] }), ...given };
  }
  return { type: type ?? (action === "finish" ? "finished" : "paused"), activity: job?.id, ...given };
}

/**
 * @param {Action} action
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Situation} situation
 * @returns {Field[]}
 */
function ownFields(action, { time }, { crew, isRunning }) {
  if (action === "pause") return reasonFields();
  if (action !== "problem") return [];
  /** @type {[string, string][]} */
  const problems = [["down", crew.capacity > 1 ? words.oneCannotWork : words.cannotWork]];
  if (isRunning) problems.push(["progress", words.takingLonger]);
  const what = dependent(choiceField("type", words.whatHappened, problems), ({ type }) => [
    type === "down"
      ? timeField("until", words.untilField, time)
      : durationField("remaining", words.workLeft, time, { required: true }),
  ]);
  return [what, ...reasonFields()];
}

/**
 * Asks for the time, in a plan that is not worked in real time.
 * @param {Action} action
 * @param {import("../plan/store.js").PlanStore} store
 * @param {Situation["job"]} job
 */
function whenField(action, store, job) {
  if (job && action === "finish")
    return atField(
      store,
      () => undefined,
      () => job.finish,
    );
  return atField(store, undefined, job && (action === "start" || action === "resume") ? () => job.start : undefined);
}

/**
 * @param {string} title
 * @param {Field[]} fields
 * @returns {Promise<Record<string, any> | undefined>}
 */
function askFor(title, fields) {
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, words.cancel);
  const buttons = h("div", { class: "actions" }, cancel, h("button", { class: "primary", value: "send" }, words.send));
  const inputs = fields.map(({ element }) => element);
  const dialog = openDialog(title, h("form", { method: "dialog", class: "stack" }, inputs, buttons));
  return new Promise((answer) =>
    dialog.addEventListener("close", () => answer(dialog.returnValue ? valuesOf(fields) : undefined)),
  );
}
