/** The panel before anything is selected: the work and the machines that a report is likely to be about. */

import { matching } from "../gantt/filters.js";
import { dropdown, field } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { words } from "../words/language.js";
import { activityList, withStarts } from "./details.js";
import { presumedList } from "./presumed.js";

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {{element: HTMLElement, refresh: () => void}}
 */
export function picker(store) {
  const search = h("input", { type: "search", placeholder: words.find, "aria-label": words.find, oninput: refresh });
  const machines = h("div");
  const lists = h("div", { class: "stack" });

  search.addEventListener(
    "keydown",
    ({ key }) => key === "Enter" && search.value && lists.querySelector("button")?.click(),
  );

  function refresh() {
    const model = store.shown;
    const found = matching(model, search.value).toSorted((a, b) => a.start - b.start);
    /** @type {(title: string, state: State) => import("../page/dom.js").Child} */
    const listOf = (title, state) =>
      activityList(
        store,
        title,
        withStarts(
          model,
          found.filter((each) => each.state === state),
        ),
      );
    /** @type {[string, string][]} */
    const resources = [...model.resources.values()].map(({ id, name }) => [id, name]);
    const choice = dropdown(words.machine, [["", words.pickMachine], ...resources], "", (resource) =>
      store.select({ resource }),
    );
    fill(machines, resources.length > 0 && field(words.machine, choice));
    fill(
      lists,
      search.value === "" && presumedList(store),
      listOf(words.runningNow, "started"),
      listOf(words.upNext, "planned"),
      search.value !== "" && listOf(words.states.finished, "finished"),
      !found.length && h("p", { class: "muted" }, words.noMatch),
    );
  }

  return {
    element: h("div", { class: "stack" }, machines, h("div", { class: "search" }, icon("search"), search), lists),
    refresh,
  };
}
