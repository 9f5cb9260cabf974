/** The buttons beside the tabs: warnings, presumed reports, exports, the demo's shift, planning and reporting. */

import { menu } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { activityButton } from "../report/badges.js";
import { presumedReports } from "../report/presumed.js";
import { download } from "../service/requests.js";
import { words } from "../words/language.js";
import { shiftButton } from "./shift.js";

const MOST_WARNINGS = 50;

/**
 * @param {import("./store.js").PlanStore} store
 * @returns {import("./store.js").View}
 */
export function actions(store) {
  const count = h("span");
  const list = h("ul", { class: "warnings", "aria-labelledby": (count.id = "warning-count") });
  const warnings = menu([icon("alert"), count], list);
  const presumed = h("button", { type: "button", onclick: () => openPanel(store, "report") });
  const exports = exportMenu(store);

  /** @param {import("../model/schedule.js").ScheduleModel} model */
  function update(model) {
    const all = model.schedule.warnings;
    const toConfirm = presumedReports(store).length;
    presumed.hidden = !toConfirm;
    fill(presumed, icon("check"), words.toConfirm(toConfirm));
    exports.update();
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
    presumed,
    exports.element,
    store.mayReport && store.session.demo === store.id && shiftButton(store),
    store.mayPlan && planMenu(store),
    store.mayReport &&
      h(
        "button",
        { type: "button", class: "primary", onclick: () => openPanel(store, "report") },
        icon("report"),
        words.report,
      ),
  );
  return { element, update };
}

/**
 * @param {import("./store.js").PlanStore} store
 * @param {string} panel
 */
function openPanel(store, panel) {
  store.select({ panel });
  document.getElementById("panel")?.focus();
}

/**
 * @param {import("../page/icons.js").IconName} name
 * @param {string} label
 * @param {import("../page/dom.js").Children} choices
 */
function choiceMenu(name, label, ...choices) {
  const popup = h("div", { class: "choices" }, ...choices);
  const element = menu([icon(name), h("span", { class: "desktop-label" }, label)], popup);
  function close() {
    element.open = false;
    element.querySelector("summary")?.focus();
  }
  popup.addEventListener("click", close, { capture: true });
  return element;
}

/** @param {import("./store.js").PlanStore} store */
function planMenu(store) {
  const tasks = Object.entries(words.tasks).map(([panel, title]) =>
    h("button", { type: "button", onclick: () => openPanel(store, panel) }, title),
  );
  return choiceMenu("edit", words.editPlan, tasks);
}

/** @param {import("./store.js").PlanStore} store */
function exportMenu(store) {
  const files = Object.entries(words.exports).map(([format, title]) => {
    const onclick = () =>
      store.attempt(() => download(`${store.path}/schedule?format=${format}`, `${store.id}.${format}`));
    return h("button", { type: "button", onclick }, title, h("span", { class: "muted" }, `.${format}`));
  });
  const printer = h("button", { type: "button", onclick: () => print() }, words.print, icon("print"));
  const remark = h("p", { class: "muted" }, words.noFilesInPreview);
  function update() {
    remark.hidden = !store.preview;
    for (const button of files) button.disabled = Boolean(store.preview);
  }
  return { element: choiceMenu("download", words.export, remark, files, printer), update };
}
