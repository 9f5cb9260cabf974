/** The buttons beside the tabs: warnings, exports, the demo's shift, and reporting. */

import { menu } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { activityButton } from "../report/badges.js";
import { download } from "../service/requests.js";
import { words } from "../words/language.js";
import { shiftButton } from "./shift.js";

const MOST_WARNINGS = 50;

/**
 * @param {import("./store.js").PlanStore} store
 * @param {(error: unknown) => void} onFailure
 * @returns {import("./store.js").View}
 */
export function actions(store, onFailure) {
  const count = h("span");
  const list = h("ul", { class: "warnings", "aria-labelledby": (count.id = "warning-count") });
  const warnings = menu([icon("alert"), count], list);
  const mayReport = store.session.role !== "read";

  function openPanel() {
    store.choose({ activity: "", resource: "", panel: "report" });
    document.getElementById("panel")?.focus();
  }

  /** @param {import("../model/schedule.js").ScheduleModel} model */
  function update(model) {
    const all = model.schedule.warnings;
    warnings.hidden = !all.length;
    fill(count, words.warningCount(all.length));
    const items = all.slice(0, MOST_WARNINGS).map(({ message, activities }) => {
      const subject = model.byId.get(activities?.[0] ?? "");
      return h("li", {}, message, " ", subject && activityButton(store, subject, words.goTo));
    });
    fill(list, items, all.length > MOST_WARNINGS && h("li", {}, words.more(all.length - MOST_WARNINGS)));
  }

  const element = h(
    "div",
    { class: "actions" },
    warnings,
    exportMenu(store, onFailure),
    mayReport && store.session.demo === store.id && shiftButton(store, onFailure),
    mayReport && h("button", { type: "button", class: "primary", onclick: openPanel }, icon("report"), words.report),
  );
  return { element, update };
}

/**
 * @param {import("./store.js").PlanStore} store
 * @param {(error: unknown) => void} onFailure
 */
function exportMenu(store, onFailure) {
  const files = Object.entries(words.exports).map(([format, title]) => {
    const onclick = () => download(`${store.path}/schedule?format=${format}`, `${store.id}.${format}`).catch(onFailure);
    return h("button", { type: "button", onclick }, title, h("span", { class: "muted" }, `.${format}`));
  });
  const printer = h("button", { type: "button", onclick: () => print() }, words.print, icon("print"));
  const popup = h("div", { class: "choices", onclick: () => (element.open = false) }, files, printer);
  const element = menu([icon("download"), h("span", { class: "desktop-label" }, words.export)], popup);
  return element;
}
