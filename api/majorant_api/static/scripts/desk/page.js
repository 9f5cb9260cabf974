/** One plan's page: the figures, the tabs, the chosen view and the side panel, all following one desk. */

import { ganttView } from "../gantt/view.js";
import { networkView } from "../network/view.js";
import { readAddress } from "../page/address.js";
import { iconButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { masthead } from "../page/masthead.js";
import { refusal } from "../page/refusal.js";
import { sidePanel } from "../report/panel.js";
import { crewsView } from "../views/crews.js";
import { historyView } from "../views/history.js";
import { loadView } from "../views/load.js";
import { words } from "../words/language.js";
import { actions } from "./actions.js";
import { Desk } from "./desk.js";
import { figures } from "./figures.js";
import { changeNotice, contactNotice } from "./notices.js";

/** @typedef {(desk: Desk, first: import("../model/board.js").Board, signal: AbortSignal) => import("./desk.js").View} OpenView */

/** @type {Map<string, OpenView>} */
const VIEWS = new Map(
  Object.entries({ gantt: ganttView, load: loadView, history: historyView, network: networkView, crews: crewsView }),
);

/**
 * @param {string} id
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function planPage(id, session, signal) {
  const desk = new Desk(id, session, signal);
  const title = h("h1", {}, id);
  const contact = h("span", { role: "status" });
  const alarm = h("div", { role: "alert" });
  const failure = h("div", { class: "failure" });
  const strip = h("dl", { class: "figures" });
  const news = h("div", { class: "news", "aria-live": "polite" });
  const stage = h("div", { class: "view" });
  const tabs = Object.entries(words.views).map(([name, text]) => h("a", { "data-view": name }, text));
  const buttons = actions(desk, showFailure);
  const panel = sidePanel(desk);
  const waiting = h("p", { class: "empty" }, h("span", { class: "spinner" }), words.loading);
  const content = h(
    "div",
    { class: "content", hidden: true },
    strip,
    h("div", { class: "tabs" }, h("nav", { "aria-label": words.viewsLabel }, tabs), buttons.element),
    failure,
    news,
    h("div", { class: "workspace" }, stage, panel.element),
  );
  const main = h("main", { class: "desk" }, alarm, waiting, content);
  /** @type {{view: import("./desk.js").View, life: AbortController} | undefined} */
  let open;

  const viewName = () => (VIEWS.has(readAddress().view) ? readAddress().view : "gantt");

  /** @param {unknown} error */
  function showFailure(error) {
    failure.replaceChildren(
      refusal(error, words.failed),
      iconButton("close", words.close, () => fill(failure)),
    );
  }

  function showContact() {
    const state = desk.follower.contact;
    contact.className = `contact ${state}`;
    fill(contact, words.contacts[state]);
    fill(alarm, contactNotice(desk));
    waiting.hidden = Boolean(desk.live) || !["connecting", "live"].includes(state);
  }

  function pointTabs() {
    for (const tab of tabs) {
      tab.href = desk.address(tab.dataset.view ?? "");
      tab.setAttribute("aria-current", tab.dataset.view === viewName() ? "page" : "false");
    }
  }

  function update() {
    const board = desk.shown;
    if (!board || signal.aborted) return;
    content.hidden = false;
    main.dataset.view = viewName();
    main.classList.toggle("previewing", Boolean(desk.preview));
    document.title = `${board.plan.name ?? id} · Majorant`;
    fill(title, board.plan.name ?? id);
    fill(strip, figures(desk, board));
    fill(news, changeNotice(desk, board, showFailure));
    if (!open) {
      const life = new AbortController();
      open = { life, view: (VIEWS.get(viewName()) ?? ganttView)(desk, board, AbortSignal.any([signal, life.signal])) };
      stage.replaceChildren(open.view.element);
    }
    for (const part of [buttons, panel, open.view]) part.update(board);
  }

  function followAddress() {
    if (readAddress().plan !== id) return;
    desk.choices = readAddress().choices;
    open?.life.abort();
    open = undefined;
    pointTabs();
    update();
  }

  desk.addEventListener("change", update);
  desk.addEventListener("contact", showContact);
  desk.addEventListener("address", pointTabs);
  addEventListener("hashchange", followAddress, { signal });
  showContact();
  pointTabs();
  return [masthead(session, h("a", { href: "#/", class: "crumb roomy" }, words.plans), title, contact), main];
}
