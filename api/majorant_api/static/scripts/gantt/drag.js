/** Dragging the selected bar proposes an edit: a pin at another time, another machine, or the machine's next job. */

import { DAY, HOUR, MINUTE } from "../model/timescale.js";
import { optionsOf, timesOf, usesOf, withOptions } from "../model/uses.js";
import { fill, h } from "../page/dom.js";
import { writeInWords } from "../words/descriptions.js";
import { BAR } from "./frame.js";

/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {{activity: Activity, x: number, from: string, updates: Update[]}} Grip */

const LEAST_PIXELS = 8; // a shorter move is a click, or a hand that strays on its way to another row
const DATED_STEPS = [MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, DAY];

/**
 * @param {import("./chart.js").Chart} chart
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {HTMLElement} the outline that follows the pointer
 */
export function attachDragging(chart, store) {
  const { canvas, viewport } = chart;
  const outline = h("div", { class: "dragged", hidden: true, "aria-hidden": true });
  /** @type {Grip | undefined} */
  let grip;

  /** @param {Grip | undefined} next */
  function hold(next) {
    grip = next;
    viewport.isHeld = Boolean(next);
    outline.hidden = true;
  }

  canvas.addEventListener("pointerdown", ({ offsetX, offsetY, button, pointerType, pointerId }) => {
    const activity = chart.activityAt(offsetX, offsetY);
    if (button || pointerType === "touch" || !activity || !isDraggable(store, activity)) return;
    hold({ activity, x: offsetX, from: resourceAt(chart, offsetY), updates: [] });
    canvas.setPointerCapture(pointerId);
  });
  canvas.addEventListener("pointermove", ({ offsetX, offsetY, clientY }) => {
    if (!grip) return;
    const { activity } = grip;
    const shift = offsetX - grip.x;
    const start =
      Math.abs(shift) < LEAST_PIXELS ? activity.start : snapped(store.live, viewport.scale, activity.start, shift);
    grip.updates = editsFor(store.live, activity, start, grip.from, resourceAt(chart, offsetY) || grip.from);
    outline.hidden = !grip.updates.length;
    outline.style.width = `${Math.max(8, viewport.scale(activity.finish) - viewport.scale(activity.start))}px`;
    outline.style.translate = `${canvas.getBoundingClientRect().left + viewport.scale(start)}px ${clientY - BAR.height / 2}px`;
    fill(
      outline,
      h(
        "span",
        {},
        grip.updates.map((update) => h("div", {}, writeInWords(store.live, [update]))),
      ),
    );
  });
  canvas.addEventListener("pointerup", () => {
    const updates = grip?.updates ?? [];
    hold(undefined);
    if (!updates.length) return;
    // The click that follows would select the bar that it was dropped on.
    addEventListener("click", (event) => event.stopPropagation(), { capture: true, signal: AbortSignal.timeout(50) });
    void store.attempt(() => store.previewUpdates(updates));
  });
  canvas.addEventListener("pointercancel", () => hold(undefined));
  chart.element.addEventListener("keydown", ({ key }) => key === "Escape" && hold(undefined));
  return outline;
}

/**
 * Only the selected bar is dragged, so that a drag anywhere else still pans.
 * @param {import("../plan/store.js").PlanStore} store
 * @param {Activity} bar
 */
export function isDraggable(store, bar) {
  return (
    store.mayPlan &&
    bar.state === "planned" &&
    bar === store.shown.byId.get(store.choice("activity")) &&
    store.live.byId.has(bar.id) &&
    !store.preview
  );
}

/**
 * @param {import("./chart.js").Chart} chart
 * @param {number} y
 */
function resourceAt(chart, y) {
  const line = chart.lineAt(y);
  return line?.kind === "resource" || line?.kind === "lane" ? line.key : "";
}

/**
 * Returns the round time that is nearest to `start` moved by so many pixels.
 * @param {ScheduleModel} model
 * @param {d3.ScaleLinear<number, number>} scale
 * @param {number} start
 * @param {number} pixels
 */
function snapped({ time }, scale, start, pixels) {
  const [moved, finest] = [scale.invert(scale(start) + pixels), scale.invert(4) - scale.invert(0)];
  if (!time.dated) {
    const step = time.unitLength * d3.tickStep(0, (2 * finest) / time.unitLength, 1);
    return step * Math.round(moved / step);
  }
  const step = DATED_STEPS.find((each) => each >= finest) ?? DAY;
  return time.zone.fromWall(step * Math.round(time.zone.toWall(moved) / step));
}

/**
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @param {number} start where it was dropped
 * @param {string} from the resource on whose row it was, if any
 * @param {string} to likewise, where it was dropped
 * @returns {Update[]}
 */
function editsFor(model, activity, start, from, to) {
  const { id } = activity;
  const moves = from !== "" && !activity.uses.includes(to);
  /** @type {Update[]} */
  const updates = moves ? [{ type: "changed", activity: id, set: { uses: usesOn(model, activity, from, to) } }] : [];
  if (start === activity.start) return updates;
  const resource = model.resources.get(to);
  const first = resource?.activities.find(({ state }) => state === "planned");
  const isAtTheFront = first && first.id !== id && start <= first.start;
  if (!isAtTheFront) return [...updates, { type: "pinned", activity: id, start: model.time.write(start) }];
  const unpin = activity.pin === undefined ? [] : [{ type: "unpinned", activity: id }];
  return [...updates, ...unpin, { type: "next", activity: id, resource: to }];
}

/**
 * Returns the activity's `uses`, with `to` as the only choice for what `from` did.
 * @param {ScheduleModel} model
 * @param {Activity} activity
 * @param {string} from
 * @param {string} to
 */
function usesOn({ plan }, { planned }, from, to) {
  const uses = usesOf(plan, planned);
  const place = uses.findIndex((use) => optionsOf(use).includes(from));
  if (place < 0) return [...uses, to];
  const times = timesOf(uses[place]);
  return uses.with(place, withOptions(uses[place], [[to, times.get(optionsOf(uses[place]).includes(to) ? to : from)]]));
}
