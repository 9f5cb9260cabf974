/** The week view: one of the answers of the shift and the week at a time. They are of the live schedule. */

import { segmented } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { quotePage, remediesPage, whyPage } from "./advice.js";
import { handoverPage, reviewPage, sheetPage } from "./pages.js";

const READ = { sheet: sheetPage, handover: handoverPage, review: reviewPage, why: whyPage };
const SEARCHED = { remedies: remediesPage, quote: quotePage };

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {import("../plan/store.js").View}
 */
export function weekView(store) {
  const pages = new Map(Object.entries({ ...READ, ...(store.mayReport && SEARCHED) }));
  const choices = Object.entries(words.week.parts).filter(([name]) => pages.has(name));
  const [switcher, body] = [h("div", { class: "toolbar" }), h("div")];
  /** @type {{name: string, page: import("../plan/store.js").View} | undefined} */
  let open;

  /** @param {import("../model/schedule.js").ScheduleModel} model */
  function update(model) {
    const name = pages.has(store.choice("part")) ? store.choice("part") : "sheet";
    if (open?.name !== name) {
      open = { name, page: (pages.get(name) ?? sheetPage)(store) };
      body.replaceChildren(open.page.element);
    }
    fill(
      switcher,
      segmented(words.views.week, choices, name, (part) => store.choose({ part })),
      store.preview && h("p", { class: "muted" }, words.week.notThePreview),
    );
    open.page.update(model);
  }

  return { element: h("section", { class: "card shift", "aria-label": words.views.week }, switcher, body), update };
}
