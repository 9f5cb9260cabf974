/** Turns a form's fields into the update that adds a thing, or changes it. */

import { valuesOf } from "../forms/fields.js";

/** @typedef {"activity" | "resource" | "calendar"} Thing */

/**
 * Only the fields that the user has altered are sent, so that a colleague's edit of the others stays.
 * @param {Thing} thing
 * @param {string} id
 * @param {import("../forms/fields.js").Field[]} fields
 * @returns {import("../forms/form.js").Inputs}
 */
export function changing(thing, id, fields) {
  const before = valuesOf(fields);
  /** @param {Record<string, any>} values */
  function updates(values) {
    const names = Object.keys({ ...before, ...values });
    const altered = names.filter((name) => JSON.stringify(before[name]) !== JSON.stringify(values[name]));
    const set = Object.fromEntries(altered.map((name) => [name, values[name] ?? null]));
    return altered.length ? [{ type: "changed", [thing]: id, set }] : [];
  }
  return { fields, updates };
}

/**
 * The new thing's id is its name, with a number if that is taken.
 * @param {Thing} thing
 * @param {(id: string) => boolean} isTaken
 * @param {import("../forms/fields.js").Field[]} fields
 * @returns {import("../forms/form.js").Inputs}
 */
export function adding(thing, isTaken, fields) {
  /** @param {Record<string, any>} values */
  function updates({ name, ...rest }) {
    const stem = [...name].slice(0, 190).join("");
    let id = stem;
    for (let copy = 2; isTaken(id); copy++) id = `${stem} ${copy}`;
    return [{ type: "added", [thing]: { id, ...(id !== name && thing !== "calendar" && { name }), ...rest } }];
  }
  return { fields, updates };
}

/**
 * @param {Update} update
 * @param {import("../forms/fields.js").Field[]} fields
 * @returns {import("../forms/form.js").Inputs}
 */
export function sending(update, ...fields) {
  return { fields, updates: (values) => [{ ...update, ...values }] };
}
