/** The notices above the view: a lost connection or stale schedule, what a replan changed, and a previewed what-if. */

import { wallClock } from "../model/timescale.js";
import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { changesInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";

/** @typedef {import("./store.js").PlanStore} PlanStore */

/** @param {PlanStore} store */
export function connectionNotice({ poller, live }) {
  const lastResponseAt = () => wallClock(live?.time).brief(poller.lastResponseAt, Date.now());
  const notices = {
    connecting: undefined,
    live: undefined,
    lost: () => [`${words.noConnection}.`, live ? words.lostSince(lastResponseAt()) : words.retrying],
    stale: () => [words.stale, words.waitingCount(poller.pending)],
    missing: () => [words.missing, h("a", { href: "#/" }, words.plans)],
    forbidden: () => [words.forbidden, h("a", { href: "#/" }, words.plans)],
  };
  const [title, detail] = notices[poller.connection]?.() ?? [];
  return title && h("p", { class: "notice error" }, icon("alert"), h("span", {}, h("strong", {}, title), " ", detail));
}

/**
 * @param {PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {(error: unknown) => void} onFailure
 */
export function changeNotice(store, model, onFailure) {
  const { changes } = model.schedule;
  if (!changes) return h("p", { class: "notice quiet" }, icon("info"), h("span", {}, words.firstSchedule));
  const { cause, effect, gain } = changesInWords(model, changes, store.baseline);
  const description = h(
    "span",
    {},
    h("strong", {}, cause),
    ` ${effect} `,
    gain && h("span", { class: "better" }, gain),
  );
  if (!store.preview) return h("p", { class: "notice" }, icon("replan"), description);
  const apply = () => store.preview && store.report(store.preview.updates).catch(onFailure);
  return h(
    "div",
    { class: "notice what-if", role: "group", "aria-label": words.whatIf },
    badge("plain", `${words.whatIf} · ${words.notApplied}`),
    description,
    h(
      "div",
      { class: "actions" },
      h("button", { type: "button", "data-key": "discard", onclick: () => store.discardPreview() }, words.discard),
      h("button", { type: "button", class: "primary", "data-key": "apply", onclick: apply }, words.apply),
    ),
  );
}
