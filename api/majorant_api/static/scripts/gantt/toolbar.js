/** The controls above the chart, and the legend below it. */

import { dropdown, iconButton, segmented } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { words } from "../words/language.js";
import { matching } from "./filters.js";

/** @type {Record<string, import("../page/icons.js").IconName | undefined>} */
const MARKS = { started: "play", finished: "check", due: "due" };

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {string} layout
 * @param {import("./viewport.js").Viewport} viewport
 * @param {() => void} showNow
 */
export function toolbar(store, layout, viewport, showNow) {
  const search = h("input", {
    type: "search",
    placeholder: words.find,
    "aria-label": words.find,
    value: store.choice("find"),
    oninput: (event) => store.choose({ find: event.target.value, page: "" }),
  });
  search.addEventListener("keydown", ({ key }) => key === "Enter" && selectNextMatch(store));
  /** @param {string} show */
  const filter = (show) => store.choose({ show: show === "all" ? "" : show, page: "" });
  return h(
    "div",
    { class: "toolbar" },
    segmented(words.layout, Object.entries(words.layouts), layout, (by) => store.choose({ by })),
    h("div", { class: "search" }, icon("search"), search),
    dropdown(words.filter, Object.entries(words.filters), store.choice("show"), filter),
    h(
      "div",
      { class: "zoom joined" },
      iconButton("minus", words.zoomOut, () => viewport.zoomBy(1 / 2)),
      iconButton("plus", words.zoomIn, () => viewport.zoomBy(2)),
      iconButton("fit", words.fitAll, () => viewport.fit()),
      h("button", { type: "button", onclick: showNow }, words.now),
    ),
  );
}

/**
 * Selects the first match that is still to finish, and after that each of the others in turn.
 * @param {import("../plan/store.js").PlanStore} store
 */
function selectNextMatch(store) {
  const matches = matching(store.shown, store.choice("find"), store.choice("show"), store.baseline);
  const found = d3.sort(
    matches,
    ({ state }) => state === "finished",
    ({ start }) => start,
  );
  const place = found.findIndex(({ id }) => id === store.choice("activity"));
  if (found.length) store.select({ activity: found[(place + 1) % found.length].id });
}

/** @param {boolean} mayPlan */
export function legend(mayPlan) {
  const { states, critical, before, closed, down, due } = words;
  const entries = Object.entries({ ...states, critical, before, closed, down, due });
  return h(
    "div",
    { class: "legend" },
    entries.map(([kind, text]) => {
      const mark = MARKS[kind] && icon(MARKS[kind]);
      return h("span", {}, h("i", { class: `swatch ${kind}` }, mark), text);
    }),
    h("span", { class: "hint desktop-only" }, mayPlan ? words.dragHint : words.zoomHint),
  );
}
