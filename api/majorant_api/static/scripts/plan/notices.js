/** The notices above the view: a lost connection, writes that are undecided, what a replan changed, and a what-if. */

import { wallClock } from "../model/timescale.js";
import { badge, sendButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { realTime } from "../service/clock.js";
import { changesInWords, updateDetails, writeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";

/** @typedef {import("./store.js").PlanStore} PlanStore */

const REPORTS = ["duration", "started", "progress", "paused", "finished", "down", "up", "clock", "retracted"];

/** @param {PlanStore} store */
export function connectionNotice(store) {
  const { poller, isLoaded } = store;
  const lastResponseAt = () => wallClock(store.live.time).brief(poller.lastResponseAt, realTime());
  const notices = {
    connecting: undefined,
    live: undefined,
    lost: () => [`${words.noConnection}.`, isLoaded ? words.lostSince(lastResponseAt()) : words.retrying],
    stale: () => [words.stale, words.waitingCount(poller.pending)],
    missing: () => [words.missing, h("a", { href: "#/" }, words.plans)],
    forbidden: () => [words.forbidden, h("a", { href: "#/" }, words.plans)],
  };
  const [title, detail] = notices[poller.connection]?.() ?? [];
  return title && h("p", { class: "notice error" }, icon("alert"), h("span", {}, h("strong", {}, title), " ", detail));
}

/**
 * Lists the writes that were rejected after their form had gone, and those that wait on this device for a signal.
 * @param {PlanStore} store
 */
export function outboxNotices(store) {
  const [rejected, count, list] = [h("div"), h("summary"), h("div")];
  const kept = h("details", { class: "kept" }, count, list);

  /**
   * @param {import("../service/outbox.js").Write} write
   * @param {string} label
   */
  const dropButton = (write, label) => sendButton({ "data-key": write.key }, () => store.outbox.withdraw(write), label);

  function update() {
    const { live, outbox } = store;
    const refusals = outbox.writes
      .filter(({ state }) => state === "rejected")
      .map((write) => {
        // The service forgets a job after a day.
        const isForgotten = write.problems?.[0].code === "no_job";
        const reasons = isForgotten
          ? h("div", {}, words.tooOld)
          : write.problems?.map(({ message }) => h("div", {}, message));
        const title = h("strong", {}, isForgotten ? words.outcomeUnknown : words.notAccepted);
        const text = h("span", {}, title, ` ${writeInWords(live, write.updates)}`, reasons);
        return h("div", { class: "notice error", role: "alert" }, icon("alert"), text, dropButton(write, words.close));
      });
    const waiting = outbox.pending
      .filter(({ state }) => state === "kept")
      .map((write) =>
        h(
          "div",
          { class: "notice" },
          h("span", {}, writeInWords(live, write.updates)),
          dropButton(write, words.doNotSend),
        ),
      );
    fill(rejected, refusals);
    fill(count, words.keptCount(waiting.length));
    fill(list, waiting);
    kept.hidden = !waiting.length;
  }

  return { element: h("div", { class: "outbox", tabindex: -1, "aria-live": "polite" }, rejected, kept), update };
}

/**
 * @param {Session} session
 * @param {Update[]} updates of one write
 */
export function mayUndo({ role }, updates) {
  return updates.every(
    ({ type }) => type !== "undo" && (role === "plan" || (role === "report" && REPORTS.includes(type))),
  );
}

/**
 * @param {PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 */
export function changeNotice(store, model) {
  const { changes, revision } = model.schedule;
  if (!changes) return h("p", { class: "notice quiet" }, icon("info"), h("span", {}, words.firstSchedule));
  const [first, ...rest] = store.preview?.proposal.updates ?? [];
  // What follows a retraction only restates the reports that stand.
  const isDetailed = first && first.type !== "retracted";
  const details = isDetailed ? [updateDetails(model, first), ...rest.map((each) => writeInWords(model, [each]))] : [];
  const { cause, effect, gain } = changesInWords(model, changes, store.baseline, details.filter(Boolean).join("; "));
  const description = [h("strong", {}, cause), ` ${effect} `, gain && h("span", { class: "better" }, gain)];
  if (store.preview) return previewNotice(store, h("span", {}, description));
  // Writes that were replanned together share this line, so only History can tell them apart.
  const isOneWrite = store.previous?.schedule.revision === revision - 1;
  const isOwn = changes.causes.some(({ type }) => type !== "clock");
  const undo =
    isOneWrite &&
    isOwn &&
    !store.outbox.pending.length &&
    mayUndo(store.session, changes.causes) &&
    sendButton({ class: "link", "data-key": `undo ${revision}` }, () => store.outbox.undo(revision), words.undo);
  return h("p", { class: "notice" }, icon("replan"), h("span", {}, description, " ", undo));
}

/**
 * @param {PlanStore} store
 * @param {HTMLElement} description
 */
function previewNotice(store, description) {
  return h(
    "div",
    { class: "notice what-if", role: "group", "aria-label": words.whatIf },
    badge("plain", `${words.whatIf} · ${words.notApplied}`),
    description,
    h(
      "div",
      { class: "actions" },
      h("button", { type: "button", "data-key": "discard", onclick: () => store.discardPreview() }, words.discard),
      sendButton({ class: "primary", "data-key": "apply" }, () => store.applyPreview(), words.apply),
    ),
  );
}
