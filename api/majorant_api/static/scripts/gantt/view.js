/** The Gantt view: turns the user's choices into the chart's lines, or into a table. */

import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { Chart } from "./chart.js";
import { attachDragging } from "./drag.js";
import { matching } from "./filters.js";
import { attachKeys, attachPointer } from "./input.js";
import { baselineIfMoved, linesByActivity, linesByResource } from "./lines.js";
import { activityTable } from "./table.js";
import { legend, toolbar } from "./toolbar.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Activity} Activity */

const TYPICAL_BAR_WIDTH = 84;
const FEWEST_BARS_ACROSS = 5;
const SAVE_DELAY_MS = 300;

/** @type {Record<string, (activity: Activity) => string[]>} */
const PATHS = {
  group: ({ planned }) => planned.group?.split(" / ") ?? [],
  location: ({ planned }) => (planned.location ? [planned.location] : []),
};

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {AbortSignal} signal
 * @returns {import("../plan/store.js").View}
 */
export function ganttView(store, signal) {
  const first = store.shown;
  const usual = usualLayout(first);
  const layout = () => (Object.hasOwn(words.layouts, store.choice("by")) ? store.choice("by") : usual);
  /** @type {Set<string>} */
  const folded = new Set();
  /** @type {unknown[]} what the lines were last built from */
  let lastSources = [];
  let saveTimer = 0;

  const empty = { model: first, lines: [], closed: undefined, selected: undefined, links: [] };
  const chart = new Chart(empty, { onMove: rememberWindow, onFirstSize: showRememberedWindow }, signal);
  const listing = h("div", { class: "listing" });
  const noMatch = h("p", { class: "empty", role: "status" });
  const element = h(
    "section",
    { class: "gantt card", "aria-label": words.views.gantt },
    toolbar(store, layout(), chart.viewport, showNow),
    noMatch,
    chart.element,
    listing,
    legend(store.mayPlan),
    attachDragging(chart, store),
    attachPointer(chart, store, fold),
    attachKeys(chart, store, fold),
  );

  /** @param {string} group */
  function fold(group) {
    if (!folded.delete(group)) folded.add(group);
    update(chart.content.model);
  }

  /**
   * Shows the current time at a zoom where a typical bar can be read, or the whole plan if it nearly fits at that zoom.
   */
  function showNow() {
    const { model, lines } = chart.content;
    const firstOpen = lines.findIndex(({ bars }) => bars.some(({ state }) => state !== "finished"));
    if (layout() !== "resource") chart.revealLine(Math.max(0, firstOpen));
    const typical = d3.median(model.activities, ({ start, finish }) => finish - start || undefined) ?? Infinity;
    const length = typical * Math.max(FEWEST_BARS_ACROSS, chart.viewport.width / TYPICAL_BAR_WIDTH);
    const start = Math.min(model.present, model.finish) - length * (model.now > model.start ? 0.2 : 0.06);
    if (1.5 * length >= model.finish - model.start) chart.viewport.fit();
    else chart.viewport.show({ start, finish: start + length });
  }

  function showRememberedWindow() {
    const { model, selected } = chart.content;
    const [start, finish] = [store.choice("from"), store.choice("to")].map((text) =>
      model.time.read(model.time.dated ? text : parseFloat(text)),
    );
    if (start < finish) chart.viewport.show({ start, finish });
    else showNow();
    clearTimeout(saveTimer);
    if (selected) chart.reveal(selected);
  }

  function rememberWindow() {
    clearTimeout(saveTimer);
    saveTimer = setTimeout(() => {
      const { time } = chart.content.model;
      const { start, finish } = chart.viewport.window;
      if (!signal.aborted) store.remember({ from: String(time.write(start)), to: String(time.write(finish)) });
    }, SAVE_DELAY_MS);
  }

  /** @param {ScheduleModel} model */
  function buildLines(model) {
    const activities = matching(model, store.choice("find"), store.choice("show"), store.baseline);
    fill(noMatch, !activities.length && words.noMatch);
    fill(chart.corner, words.activityCount(activities.length));
    fill(listing, layout() === "table" && activityTable(store, model, activities));
    if (layout() === "table") return [];
    if (layout() === "resource") return linesByResource(model, activities, store.baseline);
    return linesByActivity(activities, PATHS[layout()], folded, store.baseline);
  }

  /** @param {ScheduleModel} model */
  function update(model) {
    const before = chart.content;
    // The chart follows a bar that the user has just moved, and stays where it is for a colleague's report.
    const isOwnChange = store.preview || store.isOwnRevision;
    const isWatched = before.model !== model && isOwnChange && before.selected && chart.shows(before.selected);
    const sources = [model, store.baseline, folded.size, layout(), store.choice("find"), store.choice("show")];
    const unchanged = layout() !== "table" && sources.every((source, i) => source === lastSources[i]);
    const searched = lastSources.length > 0 && `${sources.slice(-2)}` !== `${lastSources.slice(-2)}`;
    const layoutChanged = sources[3] !== lastSources[3];
    lastSources = sources;
    const lines = unchanged ? before.lines : buildLines(model);
    const selected = model.byId.get(store.choice("activity"));
    const links = selected ? [...model.linksInto(selected), ...model.linksOutOf(selected)] : [];
    element.dataset.layout = layout();
    chart.show({
      model,
      lines,
      closed: store.closed,
      selected,
      selectedBefore: selected && baselineIfMoved(selected, store.baseline),
      links,
    });
    if (model.now > before.model.now) chart.viewport.keepInSight(before.model.now, model.now);
    if (selected && (layoutChanged || isWatched || selected.id !== before.selected?.id)) chart.reveal(selected);
    else if (searched) revealNearest(lines.flatMap(({ bars }) => bars));
  }

  /**
   * Scrolls to the nearest match, since all the matches of a search may be out of view.
   * @param {Activity[]} found
   */
  function revealNearest(found) {
    const { start, finish } = chart.viewport.window;
    const nearest = d3.least(found, (bar) => Math.max(0, bar.start - finish, start - bar.finish));
    if (nearest) chart.reveal(nearest);
  }

  return { element, update };
}

/**
 * Returns the default layout: by resource if at least half of the activities use a resource of capacity 1, as in a
 * mine, and otherwise by work breakdown, as on a building site.
 * @param {ScheduleModel} model
 */
function usualLayout({ activities, resources }) {
  const queued = activities.filter(({ uses }) => uses.some((id) => resources.get(id)?.capacity === 1));
  return 2 * queued.length >= activities.length ? "resource" : "group";
}
