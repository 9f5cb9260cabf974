/** Adds, changes and removes the links of one activity. */

import { choiceField, durationField, flagField, textField } from "../forms/fields.js";
import { dependent, group } from "../forms/groups.js";
import { matching } from "../gantt/filters.js";
import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../model/schedule.js").Link} Link */

const MOST_SUGGESTED = 30;
let lists = 0;

/**
 * Returns an input that suggests activities as their names are typed, and gives the id.
 * @param {string} name
 * @param {string} label
 * @param {ScheduleModel} model
 */
export function activityField(name, label, model) {
  const list = h("datalist", { id: `activities-${++lists}` });
  /** @param {string} typed */
  function suggest(typed) {
    const found = matching(model, typed).slice(0, MOST_SUGGESTED);
    fill(
      list,
      found.map(({ id }) => h("option", { value: model.activityName(id) })),
    );
  }
  /** @param {string} typed */
  const idOf = (typed) =>
    (model.activities.find(({ id }) => model.activityName(id) === typed) ?? model.byId.get(typed))?.id;
  const attributes = {
    required: true,
    list: list.id,
    oninput: (/** @type {any} */ event) => suggest(event.target.value),
  };
  const made = textField(name, label, attributes, idOf, words.pickFromList);
  suggest("");
  made.element.append(list);
  return made;
}

/**
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {import("../forms/form.js").Inputs}
 */
export function linkInputs(model, activity) {
  const [links, choices] = linksOf(model, activity);
  const which = choiceField("which", words.link, [
    ["after", words.newPredecessor],
    ["before", words.newSuccessor],
    ...choices,
  ]);
  /** @param {Record<string, any>} values */
  function fieldsFor(values) {
    const old = links[values.which];
    return [
      ...(old ? [] : [activityField("other", words.activity, model)]),
      group("field-row", [
        choiceField("link", words.linkType, Object.entries(words.linkTypes), old?.type),
        durationField("lag", words.lag, model.time, { value: old?.lag }),
      ]),
      ...(model.plan.calendars ? [flagField("elapsed", words.lagIsElapsed, fieldsOf(old).elapsed)] : []),
    ];
  }
  /** @param {Record<string, any>} values */
  function updates({ which: chosen, other, ...rest }) {
    const old = links[chosen];
    const [from, to] = old
      ? [old.from.id, old.to.id]
      : chosen === "after"
        ? [other, activity.id]
        : [activity.id, other];
    const linked = { type: "linked", from, to, ...rest, calendar: rest.elapsed ? undefined : fieldsOf(old).calendar };
    return old && old.type !== rest.link ? [unlinked(old), linked] : [linked];
  }
  return { fields: [dependent(which, fieldsFor)], updates };
}

/**
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {import("../forms/form.js").Inputs}
 */
export function unlinkInputs(model, activity) {
  const [links, choices] = linksOf(model, activity);
  return {
    fields: [choiceField("which", words.link, choices)],
    updates: ({ which }) => (which ? [unlinked(links[which])] : []),
  };
}

/**
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @returns {[Link[], [string, string][]]} those that name one activity, and a choice for each
 */
function linksOf(model, activity) {
  const links = [...model.linksInto(activity), ...model.linksOutOf(activity)].filter((link) => !fieldsOf(link).contour);
  /** @param {Link} link */
  const text = ({ from, to, type }) =>
    `${to === activity ? words.predecessors : words.successors}: ${model.activityName((to === activity ? from : to).id)}${type === "FS" ? "" : ` (${type})`}`;
  return [links, links.map((link, i) => [String(i), text(link)])];
}

/** @param {Link | undefined} link */
const fieldsOf = (link) => (typeof link?.written === "object" ? link.written : {});

/** @param {Link} link */
const unlinked = ({ from, to, type }) => ({ type: "unlinked", from: from.id, to: to.id, link: type });
