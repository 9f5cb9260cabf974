/** The network view: a diagram of activities, links and contours, and the table method for the chosen contour. */

import { dropdown, field } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { read } from "../service/requests.js";
import { words } from "../words/language.js";
import { drawNetwork } from "./diagram.js";
import { excerptOf } from "./excerpt.js";
import { roundOf } from "./rounds.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {ScheduleModel} first
 * @returns {import("../plan/store.js").View}
 */
export function networkView(store, first) {
  const [chooser, remark, drawing, rounds] = [
    h("div"),
    h("p", { class: "muted" }),
    h("div", { class: "scrolling" }),
    h("div"),
  ];
  const legend = h(
    "div",
    { class: "legend" },
    h("span", {}, h("i", { class: "stroke arc" }), words.link),
    h("span", {}, h("i", { class: "stroke dashed order" }), words.chosenOrder),
    h("span", {}, h("i", { class: "swatch critical" }), words.critical),
  );
  const element = h(
    "div",
    { class: "stack network" },
    h(
      "section",
      { class: "card", "aria-label": words.network },
      h("div", { class: "toolbar" }, chooser, remark),
      drawing,
      legend,
    ),
    h("section", { class: "card" }, h("div", { class: "heading" }, h("h2", {}, words.tables)), rounds),
  );
  /** @type {{key: string, contour?: string, tables?: import("./rounds.js").ContourRounds}} */
  let explained = { key: "" };

  /** @param {string} contour */
  async function explain(contour) {
    const key = `${store.live?.schedule.revision} ${contour}`;
    if (key === explained.key) return;
    if (contour !== explained.contour)
      fill(rounds, h("p", { class: "empty" }, h("span", { class: "spinner" }), words.working));
    const asked = (explained = { key, contour });
    try {
      const { contours } = await read(`${store.path}/explanation?${new URLSearchParams({ contour })}`);
      if (explained !== asked) return;
      explained.tables = contours[0];
      if (!contours[0]?.rounds.length) fill(rounds, h("p", { class: "empty" }, words.noJobs));
      showRound();
    } catch (error) {
      if (explained === asked) fill(rounds, errorMessage(error, words.noTables));
    }
  }

  function showRound() {
    if (!explained.tables?.rounds.length) return;
    const before = rounds.firstChild;
    fill(rounds, roundOf(store, store.live ?? first, explained.tables));
    const [table, placed] = [rounds.querySelector(".scrolling"), rounds.querySelector("tr.selected")];
    if (rounds.firstChild !== before && table && placed instanceof HTMLElement)
      table.scrollTop = placed.offsetTop - table.clientHeight / 2;
  }

  /** @param {ScheduleModel} model */
  function update(model) {
    const contours = [...model.resources.values()].filter(
      ({ capacity, activities }) => capacity === 1 && activities.length > 1,
    );
    const chosen = contours.find(({ id }) => id === store.choice("contour")) ?? contours.at(0);
    const excerpt = excerptOf(model, contours, chosen);
    /** @param {string} contour */
    const choose = (contour) => store.choose({ contour, round: "" });
    fill(
      chooser,
      chosen &&
        field(
          words.contour,
          dropdown(
            words.contour,
            contours.map(({ id, name }) => [id, name]),
            chosen.id,
            choose,
          ),
        ),
    );
    fill(remark, !excerpt.whole && (chosen ? words.networkPart : words.networkCut));
    fill(drawing, excerpt.activities.length > 0 && drawNetwork(store, model, excerpt));
    if (!chosen) return fill(rounds, h("p", { class: "empty" }, words.noContours));
    void explain(chosen.id);
    showRound();
  }

  return { element, update };
}
