/** Handles pointer and keyboard input on the chart. Everything that a click does can also be done with a key. */

import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { isDraggable } from "./drag.js";

/** @typedef {import("./chart.js").Chart} Chart */
/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {import("../model/schedule.js").Activity} Activity */

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Activity} activity
 */
function describe(model, activity) {
  const float = activity.critical ? words.critical : `${words.float} ${model.time.work(activity.scheduled.float)}`;
  const state = activity.state === "finished" ? words.states.finished : `${words.states[activity.state]} · ${float}`;
  return [
    model.activityName(activity.id),
    model.time.span(activity),
    activity.isEarlierPart ? words.earlierPart : state,
  ];
}

/**
 * @param {Chart} chart
 * @param {PlanStore} store
 * @param {(group: string) => void} fold
 * @returns {HTMLElement} the tooltip
 */
export function attachPointer(chart, store, fold) {
  const { canvas } = chart;
  const tooltip = h("div", { class: "tooltip", hidden: true, "aria-hidden": true });
  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    const activity = chart.activityAt(offsetX, offsetY);
    if (activity) store.select({ activity: activity.id });
  });
  canvas.addEventListener("pointermove", ({ offsetX, offsetY, clientX, clientY, buttons }) => {
    const activity = buttons ? undefined : chart.activityAt(offsetX, offsetY);
    canvas.style.cursor = !activity ? "" : isDraggable(store, activity) ? "move" : "pointer";
    tooltip.hidden = !activity;
    if (!activity) return;
    fill(
      tooltip,
      describe(chart.content.model, activity).map((text) => h("div", {}, text)),
    );
    const left = Math.min(clientX + 12, innerWidth - tooltip.offsetWidth - 8);
    const below = clientY + 16 + tooltip.offsetHeight < innerHeight;
    tooltip.style.translate = `${left}px ${below ? clientY + 16 : clientY - tooltip.offsetHeight - 8}px`;
  });
  for (const type of ["pointerleave", "pointerdown", "wheel"]) {
    canvas.addEventListener(type, () => (tooltip.hidden = true), { passive: true });
  }
  chart.labels.addEventListener("click", ({ target }) => {
    const index = target instanceof Element && target.closest("[data-line]")?.getAttribute("data-line");
    if (!index) return;
    const { kind, key } = chart.content.lines[Number(index)];
    if (kind === "group") fold(key);
    else if (key) store.select(kind === "activity" ? { activity: key } : { resource: key });
  });
  return tooltip;
}

/**
 * @param {Chart} chart
 * @param {PlanStore} store
 * @param {(group: string) => void} fold
 * @returns {HTMLElement} the hidden help text and live region for screen readers
 */
export function attachKeys(chart, store, fold) {
  const liveRegion = h("div", { class: "visually-hidden", "aria-live": "polite" });
  const help = h("div", { class: "visually-hidden", id: "chart-keys" }, words.chartKeys);
  chart.element.setAttribute("aria-describedby", help.id);
  let line = -1;

  /** Returns the line that keyboard navigation is on, or -1. It follows a selection made in any other way. */
  function currentLine() {
    const own = chart.lineIndices.get(store.choice("activity")) ?? [];
    const onGroup = chart.content.lines[line]?.kind === "group" && !own.length;
    return onGroup || own.includes(line) ? line : (own.find((each) => chart.isInSight(each)) ?? own[0] ?? -1);
  }

  /** @param {Activity | undefined} activity */
  function pick(activity) {
    if (!activity) return;
    store.select({ activity: activity.id });
    fill(liveRegion, describe(chart.content.model, activity).join(". "));
  }

  /** @param {number} direction */
  function acrossLines(direction) {
    const { lines, selected, model } = chart.content;
    let next = currentLine() + direction;
    while (lines[next] && !lines[next].bars.length && !lines[next].summary) next += direction;
    if (!lines[next]) return;
    line = next;
    chart.revealLine(line);
    const time = selected?.start ?? model.now;
    if (!lines[line].summary) return pick(d3.least(lines[line].bars, (bar) => Math.abs(bar.start - time)));
    store.select({});
    chart.markLine(line);
    fill(liveRegion, lines[line].label);
  }

  /** @param {number} direction */
  function alongLine(direction) {
    line = currentLine();
    if (line < 0) return acrossLines(1);
    const { summary, folded, key } = chart.content.lines[line];
    const bars = chart.content.lines[line].bars.filter(({ isEarlierPart }) => !isEarlierPart);
    if (summary && folded === direction > 0) fold(key);
    pick(bars[bars.findIndex(({ id }) => id === store.choice("activity")) + direction]);
  }

  /** @type {Record<string, ((event: KeyboardEvent) => void) | undefined>} */
  const actions = {
    ArrowDown: () => acrossLines(1),
    ArrowUp: () => acrossLines(-1),
    ArrowRight: ({ shiftKey }) => (shiftKey ? chart.viewport.panBy(120) : alongLine(1)),
    ArrowLeft: ({ shiftKey }) => (shiftKey ? chart.viewport.panBy(-120) : alongLine(-1)),
    Enter: () => document.getElementById("panel")?.focus(),
    "+": () => chart.viewport.zoomBy(1.5),
    "=": () => chart.viewport.zoomBy(1.5),
    "-": () => chart.viewport.zoomBy(1 / 1.5),
    0: () => chart.viewport.fit(),
  };
  chart.element.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
  });
  return h("div", {}, help, liveRegion);
}
