/** One plan's page: the figures, the tabs, the chosen view and the side panel, all drawn from one store. */

import { crewsView } from "../crew/view.js";
import { ganttView } from "../gantt/view.js";
import { networkView } from "../network/view.js";
import { readAddress } from "../page/address.js";
import { iconButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { topBar } from "../page/top-bar.js";
import { sidePanel } from "../report/panel.js";
import { historyView } from "../views/history.js";
import { loadView } from "../views/load.js";
import { weekView } from "../week/view.js";
import { words } from "../words/language.js";
import { actions } from "./actions.js";
import { figures } from "./figures.js";
import { changeNotice, connectionNotice, outboxNotices } from "./notices.js";
import { PlanStore } from "./store.js";

/** @typedef {(store: PlanStore, signal: AbortSignal) => import("./store.js").View} OpenView */

/** @type {Map<string, OpenView>} */
const VIEWS = new Map(
  Object.entries({
    gantt: ganttView,
    load: loadView,
    history: historyView,
    network: networkView,
    crews: crewsView,
    week: weekView,
  }),
);

/**
 * @param {string} id
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function planPage(id, session, signal) {
  const store = new PlanStore(id, session, signal);
  const title = h("h1", {}, id);
  const connection = h("span", { role: "status" });
  const errors = h("div", { role: "alert" });
  const undecided = outboxNotices(store);
  const failure = h("div", { class: "failure" });
  const figureList = h("dl", { class: "figures" });
  const changes = h("div", { id: "changes", class: "changes", tabindex: -1, "aria-live": "polite" });
  const viewContainer = h("div", { class: "view" });
  const tabs = Object.entries(words.views).map(([name, text]) => h("a", { "data-view": name }, text));
  const buttons = actions(store);
  const panel = sidePanel(store);
  const waiting = h("p", { class: "empty" }, h("span", { class: "spinner" }), words.loading);
  const content = h(
    "div",
    { class: "content", hidden: true },
    figureList,
    h("div", { class: "tabs" }, h("nav", { "aria-label": words.viewsLabel }, tabs), buttons.element),
    failure,
    undecided.element,
    changes,
    h("div", { class: "workspace" }, viewContainer, panel.element),
  );
  const main = h("main", { class: "plan-page" }, errors, waiting, content);
  /** @type {{view: import("./store.js").View, controller: AbortController} | undefined} */
  let open;

  const viewName = () => (VIEWS.has(readAddress().view) ? readAddress().view : "gantt");

  function showFailure() {
    const dismiss = iconButton("close", words.close, () => store.attempt(() => {}));
    fill(failure, Boolean(store.failure) && [errorMessage(store.failure, words.failed), dismiss]);
  }

  function showConnection() {
    const state = store.poller.connection;
    connection.className = `connection ${state}`;
    fill(connection, words.connectionStates[state]);
    fill(errors, connectionNotice(store));
    waiting.hidden = store.isLoaded || !["connecting", "live"].includes(state);
  }

  function pointTabs() {
    for (const tab of tabs) {
      tab.href = store.address(tab.dataset.view ?? "");
      tab.setAttribute("aria-current", tab.dataset.view === viewName() ? "page" : "false");
    }
  }

  function update() {
    if (!store.isLoaded || signal.aborted) return;
    const model = store.shown;
    content.hidden = false;
    main.dataset.view = viewName();
    main.classList.toggle("previewing", Boolean(store.preview));
    document.title = `${model.plan.name ?? id} · Majorant`;
    fill(title, model.plan.name ?? id);
    fill(figureList, figures(store, model));
    fill(changes, changeNotice(store, model));
    showFailure();
    if (!open) {
      const controller = new AbortController();
      open = {
        controller,
        view: (VIEWS.get(viewName()) ?? ganttView)(store, AbortSignal.any([signal, controller.signal])),
      };
      viewContainer.replaceChildren(open.view.element);
    }
    for (const part of [buttons, panel, open.view]) part.update(model);
    // Last, since a form takes back a write that was rejected, and shows the reason itself.
    undecided.update();
  }

  function followAddress() {
    if (readAddress().plan !== id) return;
    store.choices = readAddress().choices;
    open?.controller.abort();
    open = undefined;
    pointTabs();
    update();
  }

  store.addEventListener("change", update);
  store.addEventListener("connection", showConnection);
  store.addEventListener("address", pointTabs);
  addEventListener("hashchange", followAddress, { signal });
  showConnection();
  pointTabs();
  return [
    topBar(session, h("a", { href: "#/", class: "breadcrumb desktop-only" }, words.plans), title, connection),
    main,
  ];
}
