/** Each resource's load, the fullest first. */

import { loadsOf, SLICES } from "../model/load.js";
import { badge, cell, table } from "../page/controls.js";
import { fill, h, svg } from "../page/dom.js";
import { capacityMark } from "../report/badges.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */

const PAGE = 60;
const percent = new Intl.NumberFormat(words.locale, { style: "percent" });

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {import("../plan/store.js").View}
 */
export function loadView(store) {
  const element = h("section", { class: "card load", "aria-label": words.views.load });
  let listed = PAGE;

  function showMore() {
    listed += PAGE;
    update(store.shown);
  }

  /**
   * @param {ScheduleModel} model
   * @param {import("../model/load.js").Load} load
   * @param {boolean} isBottleneck
   */
  function row(model, { resource, share, critical, slices }, isBottleneck) {
    const onclick = () => store.select({ resource: resource.id });
    const name = h(
      "button",
      { type: "button", class: "link", "data-key": `resource ${resource.id}`, onclick },
      resource.name,
    );
    const marks = [
      capacityMark(resource),
      isBottleneck && badge("critical", words.bottleneck, "critical"),
      model.breakdownOf(resource) && badge("bad", words.down),
    ];
    const meter = h("progress", { value: Math.min(1, share).toFixed(3), "aria-label": words.load });
    const columns = slices.map((height, i) => `M${i + 0.08} 1v${-height.toFixed(2)}h.84V1z`).join("");
    const profile = { class: "profile", viewBox: `0 0 ${SLICES} 1`, preserveAspectRatio: "none", "aria-hidden": true };
    return h(
      "tr",
      { class: isBottleneck && "bottleneck" },
      h("th", { scope: "row" }, h("span", { class: "badges" }, name, marks)),
      cell(words.load, h("div", { class: "share" }, h("span", {}, percent.format(share)), meter)),
      cell(words.criticalWork, critical || "–"),
      cell(words.overTime, svg("svg", profile, svg("path", { d: columns }))),
    );
  }

  /** @param {ScheduleModel} model */
  function update(model) {
    if (!model.resources.size) return fill(element, h("p", { class: "empty" }, words.noResources));
    // Without the closed time of this very schedule, every share would be wrong.
    element.ariaBusy = String(!store.isClosedTimeCurrent);
    if (!store.isClosedTimeCurrent) {
      if (!element.firstChild)
        fill(element, h("p", { class: "empty" }, h("span", { class: "spinner" }), words.working));
      return;
    }
    if (!store.closed) return fill(element, h("p", { class: "empty" }, words.noLoadInPreview));
    const { period: measured, loads, bottleneck } = loadsOf(model, store.closed);
    const period = h(
      "div",
      { class: "period" },
      [measured.start, measured.finish].map((end) => h("span", {}, model.time.moment(end))),
    );
    const rows = loads.slice(0, listed).map((load) => row(model, load, load === bottleneck));
    fill(
      element,
      h(
        "div",
        { class: "heading" },
        h(
          "h2",
          {},
          bottleneck
            ? words.bottleneckIs(bottleneck.resource.name, percent.format(bottleneck.share))
            : words.noBottleneck,
        ),
        h("p", { class: "muted" }, words.loadMeaning),
      ),
      h("div", { class: "stacked" }, table(words.load, [words.resource, words.load, words.criticalWork, period], rows)),
      loads.length > listed &&
        h(
          "div",
          { class: "pager" },
          h("button", { type: "button", "data-key": "more", onclick: showMore }, words.showMore),
        ),
    );
  }

  return { element, update };
}
