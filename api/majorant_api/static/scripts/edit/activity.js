/** What a planner can do to an activity, and what each asks for. */

import { choiceField, countField, durationField, remark, textField, timeField } from "../forms/fields.js";
import { folded, group, listField } from "../forms/groups.js";
import { optionsOf, timesOf, usesOf, withOptions } from "../model/uses.js";
import { h } from "../page/dom.js";
import { words } from "../words/language.js";
import { adding, changing, sending } from "./changes.js";
import { activityField, linkInputs, unlinkInputs } from "./links.js";
import { calendarField } from "./site.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../forms/form.js").Kind} Kind */

/**
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {Kind[]}
 */
export function activityEdits(model, activity) {
  const { state, uses, pin, isNext } = activity;
  /** @type {[Kind, unknown][]} */
  const kinds = [
    ["changed", true],
    ["linked", true],
    ["unlinked", model.linksInto(activity).length || model.linksOutOf(activity).length],
    ["pinned", state === "planned"],
    ["next", state === "planned" && uses.length],
    ["unpinned", pin !== undefined || isNext],
    ["removed", true],
  ];
  return kinds.filter(([, fits]) => fits).map(([kind]) => kind);
}

/**
 * @param {Kind} kind
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {import("../forms/form.js").Inputs | undefined}
 */
export function activityEditInputs(kind, model, activity) {
  const { id, planned, pin, start } = activity;
  const base = { type: kind, activity: id };
  switch (kind) {
    case "changed":
      return changing("activity", id, activityFields(model, planned));
    case "linked":
      return linkInputs(model, activity);
    case "unlinked":
      return unlinkInputs(model, activity);
    case "pinned":
      return sending(
        base,
        timeField("start", words.start, model.time, { suggested: () => pin ?? start, required: true }),
      );
    case "next": {
      const offered = named(model, usesOf(model.plan, planned).flatMap(optionsOf));
      return sending(base, choiceField("resource", words.nextOn, offered, activity.uses[0]));
    }
    case "unpinned":
      return sending(base, remark(words.unpinHint));
    case "removed":
      return sending(base, remark(words.removeActivityHint));
    default:
      return undefined;
  }
}

/** @param {{live: ScheduleModel}} source */
export function newActivityInputs(source) {
  const model = source.live;
  const after = listField("after", words.addPredecessor, [], () => {
    const { element, value } = activityField("id", words.predecessors, model);
    return { element, value: () => value().id };
  });
  return adding("activity", (id) => source.live.byId.has(id), activityFields(model, undefined).toSpliced(-1, 0, after));
}

/**
 * @param {ScheduleModel} model
 * @param {PlanActivity | undefined} planned
 */
function activityFields(model, planned) {
  const { time, plan } = model;
  const uses = usesOf(plan, planned);
  /** @type {(name: "due" | "not_before", label: string) => import("../forms/fields.js").Field} */
  const moment = (name, label) =>
    timeField(name, label, time, { suggested: () => (planned?.[name] == null ? undefined : time.read(planned[name])) });
  // Where each machine has a time of its own, those are edited instead.
  const isTimed = uses.some((use) => timesOf(use).size);
  return [
    textField("name", words.fields.name, { value: planned?.name ?? planned?.id, required: true }),
    ...(isTimed ? [] : [durationField("duration", words.duration, time, { value: planned?.duration, required: true })]),
    ...(model.resources.size ? [listField("uses", words.addUse, uses, (use) => useRow(model, planned, use))] : []),
    folded(words.moreFields, [
      moment("not_before", words.fields.not_before),
      moment("due", words.due),
      textField("location", words.location, { value: planned?.location }),
      textField("group", words.fields.group, { value: planned?.group, placeholder: words.groupHint }),
      ...calendarField(plan, planned?.calendar),
    ]),
  ];
}

/**
 * Returns the row for one entry of `uses`: a resource, any others that may stand in for it, and how many are needed.
 * @param {ScheduleModel} model
 * @param {PlanActivity | undefined} planned
 * @param {Use} [use]
 */
function useRow(model, planned, use = [...model.resources.keys()][0]) {
  const [options, times] = [optionsOf(use), timesOf(use)];
  if (!options.length) return { element: h("p", { class: "muted" }, JSON.stringify(use)), value: () => use };
  const all = named(model, [...model.resources.keys()]);
  /** @type {(label: string, id?: string) => import("../forms/fields.js").Field} */
  const option = (label, id) =>
    group("field-row", [
      choiceField("id", label, all, id),
      ...(times.size
        ? [durationField("time", words.duration, model.time, { value: times.get(id ?? "") ?? planned?.duration })]
        : []),
    ]);
  const first = option(words.resource, options[0]);
  const others = listField("others", words.addChoice, options.slice(1), (id) => option(words.or, id));
  const hasPools = [...model.resources.values()].some(({ capacity }) => capacity > 1);
  const amount = countField("amount", words.howMany, { value: typeof use === "object" && use.amount, placeholder: 1 });
  const { element } = group("stack use", [first, others, ...(hasPools ? [amount] : [])]);
  function value() {
    const chosen = [first.value(), ...(others.value().others ?? [])];
    const written = withOptions(
      use,
      chosen.map(({ id, time }) => [id, time]),
    );
    return { ...written, amount: amount.value().amount };
  }
  return { element, value };
}

/**
 * @param {ScheduleModel} model
 * @param {string[]} resources
 * @returns {[string, string][]}
 */
function named(model, resources) {
  return [...new Set(resources)].map((id) => [id, model.resourceName(id)]);
}
