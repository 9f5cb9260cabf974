/** A new version of the plan, from a file of any name. It is shown as a difference, and changes nothing until accepted. */

import { flagField } from "../forms/fields.js";
import { sendButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { fileInput, ReadingOptions } from "../plans/reading.js";
import { asPreviewed, newKey, putPlan, whatIfUploaded } from "../service/writes.js";
import { words } from "../words/language.js";

const MOST_NAMED = 100; // the service names no more of each kind

/** @param {import("../plan/store.js").PlanStore} store */
export function versionForm(store) {
  const options = new ReadingOptions();
  const merge = flagField("merge", words.keepEdits, true);
  const [difference, outcome] = [h("div", { class: "stack" }), h("div", { class: "outcome", role: "status" })];
  const accept = sendButton({ class: "primary" }, () => store.applyPreview(), words.accept);
  const chooser = h("label", { class: "button" }, icon("upload"), words.chooseFile, fileInput(compare));
  const settings = h("div", { class: "stack", onchange: () => file && compare(file) }, merge.element, options.element);
  const foot = h("div", { class: "foot" }, outcome, h("div", { class: "actions" }, accept));
  /** @type {File | undefined} */
  let file;

  /** @param {File} chosen */
  async function compare(chosen) {
    file = chosen;
    store.discardPreview();
    const working = h("p", {}, h("span", { class: "spinner" }), words.opening);
    outcome.replaceChildren(working);
    try {
      const query = { ...options.values(), ...(merge.value().merge && { merge: "true" }) };
      await store.propose(proposalOf(chosen.name, await chosen.arrayBuffer(), query));
      working.remove();
    } catch (error) {
      if (working.isConnected) fill(outcome, options.refusal(error, chosen));
    }
  }

  /**
   * @param {string} name
   * @param {ArrayBuffer} body
   * @param {Record<string, string>} query
   * @returns {import("../plan/preview.js").Proposal}
   */
  function proposalOf(name, body, query) {
    const key = newKey();
    const ask = () => whatIfUploaded(store.id, body, query);
    /** @param {string} job */
    async function apply(job) {
      await asPreviewed((preview) => putPlan(store.id, body, { ...query, preview }, key), job, ask);
      file = undefined;
      store.discardPreview();
      store.poller.pollNow();
      fill(outcome, h("p", { class: "receipt done" }, icon("check"), words.versionAccepted(name)));
    }
    return { updates: [{ type: "plan", note: name }], ask, apply };
  }

  function refresh() {
    const preview = store.preview?.proposal.updates[0].type === "plan" ? store.preview : undefined;
    accept.disabled = !preview;
    fill(difference, preview ? differenceOf(store.live, preview.model) : h("p", { class: "muted" }, words.versionHint));
  }

  return {
    element: h("form", { onsubmit: (event) => event.preventDefault() }, chooser, difference, settings, foot),
    refresh,
  };
}

/**
 * @param {import("../model/schedule.js").ScheduleModel} live
 * @param {import("../model/schedule.js").ScheduleModel} proposed
 */
function differenceOf(live, { schedule }) {
  const lists = /** @type {const} */ (["added", "removed", "altered", "dropped"]).map((kind) => {
    const ids = schedule.changes?.[kind] ?? [];
    const title = `${words.differences[kind]}: ${ids.length}${ids.length < MOST_NAMED ? "" : "+"}`;
    return list(
      title,
      ids.map((id) => live.activityName(id)),
    );
  });
  const known = new Set(live.schedule.warnings.map(({ message }) => message));
  const warnings = schedule.warnings.map(({ message }) => message).filter((message) => !known.has(message));
  const isSame = lists.every((each) => !each);
  return [isSame && h("p", {}, words.sameActivities), list(words.warningCount(warnings.length), warnings), ...lists];
}

/**
 * @param {string} title
 * @param {string[]} lines
 */
function list(title, lines) {
  const items = lines.map((line) => h("li", {}, line));
  return lines.length > 0 && h("div", {}, h("h3", {}, title), h("ul", { class: "entries" }, items));
}
