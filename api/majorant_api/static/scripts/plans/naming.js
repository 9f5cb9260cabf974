/** Chooses ids for new plans. A `PUT` replaces an existing plan without warning, so the user is asked here first. */

import { ask } from "../page/controls.js";
import { read } from "../service/requests.js";
import { words } from "../words/language.js";

const LONGEST_STEM = 90;

/** @param {string} fileName */
export function idFromFile(fileName) {
  const stem = fileName
    .normalize()
    .replace(/\.[^.]*$/, "")
    .replace(/[^\p{L}\p{N}_]+/gu, "-");
  return (
    [...stem]
      .slice(0, LONGEST_STEM)
      .join("")
      .replace(/^-+|-+$/g, "") || "plan"
  );
}

/**
 * @param {string} wanted
 * @returns {Promise<string>} `wanted`, with a number if it is taken
 */
export async function freeId(wanted) {
  /** @type {{plans: PlanSummary[]}} */
  const { plans } = await read("v1/plans");
  const taken = new Set(plans.map(({ id }) => id));
  let id = wanted;
  for (let copy = 2; taken.has(id); copy++) id = `${wanted}-${copy}`;
  return id;
}

/**
 * @param {string} wanted
 * @returns {Promise<string>} `wanted`, or a free id if the user keeps both plans; empty if the user cancels
 */
export async function confirmId(wanted) {
  const free = await freeId(wanted);
  if (free === wanted) return wanted;
  const answer = await ask(words.replace, words.replaceQuestion(wanted), { both: words.keepBoth, one: words.replace });
  return answer && (answer === "both" ? free : wanted);
}
