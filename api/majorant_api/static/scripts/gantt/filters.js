import { ghostOf } from "./lines.js";

/** @typedef {import("../model/board.js").Activity} Activity */
/** @typedef {import("../model/board.js").Board} Board */

/** @type {Record<string, ((activity: Activity, earlier: Board | undefined) => unknown) | undefined>} */
const FILTERS = {
  open: ({ state }) => state !== "finished",
  started: ({ state }) => state === "started",
  critical: ({ critical }) => critical,
  late: ({ scheduled }) => scheduled.late,
  moved: ghostOf,
};

/**
 * The activities that pass the filter and have every word of the search in a name, id, place or resource.
 * @param {Board} board
 * @param {string} search
 * @param {string} [filter]
 * @param {Board} [earlier]
 */
export function matching(board, search, filter = "", earlier) {
  const passes = Object.hasOwn(FILTERS, filter) ? FILTERS[filter] : undefined;
  const passing = passes ? board.activities.filter((activity) => passes(activity, earlier)) : board.activities;
  const terms = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (!terms.length) return passing;
  return passing.filter(({ id, name, planned, uses }) => {
    const resources = uses.map((resource) => board.resourceName(resource));
    const text = [id, name, planned.location, planned.group, ...resources].join(" ").toLowerCase();
    return terms.every((term) => text.includes(term));
  });
}
