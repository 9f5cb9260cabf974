/** The tables that the sheet, the handover and the review are made of. One without rows is left out. */

import { cell, table } from "../page/controls.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../page/dom.js").Child} Child */

const said = words.week;
const number = new Intl.NumberFormat(words.locale, { maximumFractionDigits: 2 });
const percent = new Intl.NumberFormat(words.locale, { style: "percent" });

/**
 * @param {string} title
 * @param {string[]} headings
 * @param {(Child | Child[])[][]} rows
 */
export function titled(title, headings, rows) {
  const used = headings.flatMap((_, i) => (rows.some((row) => row[i]) ? [i] : []));
  const lines = rows.map((row) => h("tr", {}, ...used.map((i) => cell(headings[i], row[i]))));
  const shown = used.map((i) => headings[i]);
  return rows.length > 0 && h("div", { class: "stacked" }, h("h3", {}, title), table(title, shown, lines));
}

/**
 * @param {ScheduleModel} model
 * @param {{from: Time, to: Time}} period
 */
export function periodInWords({ time }, { from, to }) {
  return time.span({ start: time.read(from), finish: time.read(to) });
}

/**
 * @param {ScheduleModel} model
 * @param {string} title
 * @param {ResourceJobs[]} resources
 * @param {ShiftTimes} shift
 */
export function jobsByResource(model, title, resources, shift) {
  const { time } = model;
  const clock = (/** @type {Time} */ at) => time.brief(time.read(at), time.read(shift.from));
  const rows = resources.flatMap(({ resource, jobs }) =>
    jobs.map((job, i) => [
      i === 0 && h("strong", {}, resource ? model.resourceName(resource) : "–"),
      ...describe(job),
      `${clock(job.start)} – ${clock(job.finish)}`,
    ]),
  );
  return titled(title, [words.resource, words.activity, words.location, said.quantity, words.when], rows);
}

/**
 * @param {ScheduleModel} model
 * @param {string} title
 * @param {ShiftJob[]} jobs
 */
export function jobList(model, title, jobs) {
  const rows = jobs.map((job) => [
    ...describe(job),
    job.uses.map((id) => model.resourceName(id)).join(", "),
    job.remaining != null && model.time.work(job.remaining),
    moment(model, job.finish),
  ]);
  const headings = [words.activity, words.location, said.quantity, words.resources, words.workLeft, words.finish];
  return titled(title, headings, rows);
}

/**
 * @param {ScheduleModel} model
 * @param {Down[]} down
 */
export function downList(model, down) {
  const rows = down.map((each) => [
    `${subjectOf(model, each)}${each.amount ? ` ×${each.amount}` : ""}`,
    moment(model, each.since),
    each.until == null ? "–" : moment(model, each.until),
    [each.reason && reasonInWords(each.reason), each.note].filter(Boolean).join(" · "),
  ]);
  return titled(said.down, [said.subject, words.from, words.to, words.reason], rows);
}

/**
 * @param {ScheduleModel} model
 * @param {Review} review
 */
export function reviewTables(model, { compliance, kept, planned, quantities, lost_time, lost_by_resource, missed }) {
  const longest = d3.max(lost_time, ({ time }) => time) ?? 0;
  const lost = (/** @type {number} */ time) => bar(model.time.work(time), time, longest);
  const amounts = quantities.map((each) => [
    each.kind,
    ...[each.planned, each.done].map((amount) => bar(number.format(amount), amount, Math.max(each.planned, each.done))),
  ]);
  const byReason = lost_time.map(({ reason, time }) => [reasonInWords(reason), lost(time)]);
  const byResource = lost_by_resource.map((x) => [subjectOf(model, x), reasonInWords(x.reason), lost(x.time)]);
  const late = missed.map(({ id, planned_finish, finish }) => [
    model.activityName(id),
    moment(model, planned_finish),
    finish == null ? said.removed : moment(model, finish),
  ]);
  const summary = compliance == null ? said.noBaseline : said.compliance(percent.format(compliance), kept, planned);
  return [
    h("p", { class: "summary" }, summary),
    titled(said.quantities, [said.kind, said.planned, said.done], amounts),
    titled(said.lostByReason, [words.reason, said.lost], byReason),
    titled(said.lostByResource, [said.subject, words.reason, said.lost], byResource),
    titled(said.missed, [words.activity, said.planned, words.finish], late),
  ];
}

/**
 * @param {ScheduleModel} model
 * @param {Time} time
 */
export function moment(model, time) {
  return model.time.moment(model.time.read(time));
}

/** @param {ShiftJob} job */
function describe({ id, name, location, quantity }) {
  return [name ?? id, location, quantity != null && number.format(quantity)];
}

/**
 * @param {ScheduleModel} model
 * @param {{resource?: string | null, location?: string | null}} about
 */
function subjectOf(model, { resource, location }) {
  return resource ? model.resourceName(resource) : (location ?? "–");
}

/** @param {string | null} reason */
function reasonInWords(reason) {
  return reason == null ? said.noReason : Object.hasOwn(words.reasons, reason) ? words.reasons[reason] : reason;
}

/**
 * @param {string} text
 * @param {number} value
 * @param {number} most
 */
function bar(text, value, most) {
  const meter = h("progress", { value: (value / most || 0).toFixed(3), "aria-hidden": true });
  return h("div", { class: "share" }, h("span", {}, text), meter);
}
