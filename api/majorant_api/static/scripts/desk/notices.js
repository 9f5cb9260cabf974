/** What the user must be told at once: a lost or stale connection, what a replan changed, a what-if on show. */

import { wallClock } from "../model/timescale.js";
import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { changesInWords } from "../words/accounts.js";
import { words } from "../words/language.js";

/** @typedef {import("./desk.js").Desk} Desk */

/** @param {Desk} desk */
export function contactNotice({ follower, live }) {
  const heard = () => wallClock(live?.time).brief(follower.heard, Date.now());
  const notices = {
    connecting: undefined,
    live: undefined,
    lost: () => [`${words.noConnection}.`, live ? words.lostSince(heard()) : words.retrying],
    stale: () => [words.stale, words.waitingCount(follower.pending)],
    missing: () => [words.missing, h("a", { href: "#/" }, words.plans)],
    forbidden: () => [words.forbidden, h("a", { href: "#/" }, words.plans)],
  };
  const [title, detail] = notices[follower.contact]?.() ?? [];
  return title && h("p", { class: "notice alarm" }, icon("alert"), h("span", {}, h("strong", {}, title), " ", detail));
}

/**
 * @param {Desk} desk
 * @param {import("../model/board.js").Board} board
 * @param {(error: unknown) => void} onFailure
 */
export function changeNotice(desk, board, onFailure) {
  const { changes } = board.schedule;
  if (!changes) return h("p", { class: "notice quiet" }, icon("info"), h("span", {}, words.firstSchedule));
  const { cause, effect, gain } = changesInWords(board, changes, desk.ghost);
  const account = h("span", {}, h("strong", {}, cause), ` ${effect} `, gain && h("span", { class: "better" }, gain));
  if (!desk.preview) return h("p", { class: "notice" }, icon("replan"), account);
  const apply = () => desk.preview && desk.report(desk.preview.updates).catch(onFailure);
  return h(
    "div",
    { class: "notice what-if", role: "group", "aria-label": words.whatIf },
    badge("plain", `${words.whatIf} · ${words.notApplied}`),
    account,
    h(
      "div",
      { class: "actions" },
      h("button", { type: "button", "data-key": "discard", onclick: () => desk.discardPreview() }, words.discard),
      h("button", { type: "button", class: "primary", "data-key": "apply", onclick: apply }, words.apply),
    ),
  );
}
