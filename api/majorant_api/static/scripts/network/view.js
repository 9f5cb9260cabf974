/** The network view: a diagram of activities, links and contours, and the table method for the chosen contour. */

import { dropdown, field, iconButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { ApiError, read } from "../service/requests.js";
import { words } from "../words/language.js";
import { drawNetwork } from "./diagram.js";
import { excerptOf } from "./excerpt.js";
import { roundOf } from "./rounds.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */

const ZOOM_STEP = 1.4;
const WIDTHS = { least: 200, most: 20_000 };

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {import("../plan/store.js").View}
 */
export function networkView(store) {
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
  const zoom = h(
    "div",
    { class: "zoom joined" },
    iconButton("minus", words.zoomOut, () => zoomBy(1 / ZOOM_STEP)),
    iconButton("plus", words.zoomIn, () => zoomBy(ZOOM_STEP)),
    iconButton("fit", words.fitAll, () => drawing.style.setProperty("--width", "100%")),
  );
  const element = h(
    "div",
    { class: "stack network" },
    h(
      "section",
      { class: "card", "aria-label": words.network },
      h("div", { class: "toolbar" }, chooser, remark, zoom),
      drawing,
      legend,
    ),
    h("section", { class: "card" }, h("div", { class: "heading" }, h("h2", {}, words.tables)), rounds),
  );
  /** @type {{key: string, contour?: string, tables?: import("./rounds.js").ContourRounds}} */
  let explained = { key: "" };

  /** @param {WheelEvent} event */
  function onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.1 : 1 / 1.1);
  }
  drawing.addEventListener("wheel", onWheel, { passive: false });

  /** @param {number} factor */
  function zoomBy(factor) {
    const before = drawing.firstElementChild?.getBoundingClientRect().width ?? WIDTHS.least;
    const after = Math.max(WIDTHS.least, Math.min(WIDTHS.most, before * factor));
    const middle = drawing.scrollLeft + drawing.clientWidth / 2;
    drawing.style.setProperty("--width", `${after}px`);
    drawing.scrollLeft = (middle * after) / before - drawing.clientWidth / 2;
  }

  /**
   * @param {string} contour
   * @param {boolean} whole whether the plan is small enough to ask for every contour, which is never refused
   */
  async function explain(contour, whole) {
    const key = `${store.live.schedule.revision} ${contour}`;
    if (key === explained.key) return;
    if (contour !== explained.contour)
      fill(rounds, h("p", { class: "empty" }, h("span", { class: "spinner" }), words.working));
    const asked = (explained = { key, contour });
    try {
      /** @type {{contours: import("./rounds.js").ContourRounds[]}} */
      const { contours } = await read(`${store.path}/explanation?${new URLSearchParams(whole ? {} : { contour })}`);
      if (explained !== asked) return;
      explained.tables = contours.find((each) => each.contour === contour);
      if (!explained.tables?.rounds.length) fill(rounds, h("p", { class: "empty" }, words.nothingToOrder));
      showRound();
    } catch (error) {
      if (explained !== asked) return;
      const isIdle = error instanceof ApiError && error.code === "unknown_contour";
      fill(rounds, isIdle ? h("p", { class: "empty" }, words.nothingToOrder) : errorMessage(error, words.noTables));
      if (!(error instanceof ApiError && error.isFinal)) explained.key = "";
    }
  }

  function showRound() {
    if (!explained.tables?.rounds.length || store.preview) return;
    const before = rounds.firstChild;
    fill(rounds, roundOf(store, store.live, explained.tables));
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
    if (store.preview) return fill(rounds, h("p", { class: "empty" }, words.noTablesInPreview));
    void explain(chosen.id, excerpt.whole);
    showRound();
  }

  return { element, update };
}
