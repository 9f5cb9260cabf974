/** Paints the symbols on and around the bars: states, summaries, pins, due dates and milestones. */

import { BAR, MIDDLE, trace } from "./frame.js";

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("../model/schedule.js").Activity} Activity */

/**
 * @param {Frame} frame
 * @param {Activity} activity
 * @param {number} left
 * @param {number} top
 * @returns {number} the width that it took
 */
export function paintStateMark({ pen }, { state, isEarlierPart }, left, top) {
  const middle = top + MIDDLE;
  if (state === "planned") return 0;
  if (state === "started") {
    trace(pen, [
      [left, middle - 3.5],
      [left + 7, middle + 0.5],
      [left, middle + 4.5],
    ]);
    pen.fill();
  } else if (isEarlierPart) {
    for (const x of [left + 1, left + 5]) pen.fillRect(x, middle - 3, 2, 8);
  } else {
    trace(pen, [
      [left, middle],
      [left + 2.5, middle + 3],
      [left + 7.5, middle - 3],
    ]);
    pen.lineWidth = 1.5;
    pen.stroke();
  }
  return 11;
}

/**
 * Paints an arrow at the chart's edge that points to a bar out of view, so that its line does not look empty.
 * @param {Frame} frame
 * @param {import("../model/closed.js").Span} span
 * @param {number} top
 */
export function paintOffscreenArrow({ pen, palette, from, to, width }, { start, finish }, top) {
  if (finish >= from && start <= to) return;
  const [tip, back] = finish < from ? [7, 11] : [width - 7, width - 11];
  pen.strokeStyle = palette.edge;
  pen.lineWidth = 1.5;
  trace(pen, [
    [back, top + MIDDLE - 3],
    [tip, top + MIDDLE + 1],
    [back, top + MIDDLE + 5],
  ]);
  pen.stroke();
}

/**
 * @param {Frame} frame
 * @param {import("../model/closed.js").Span} span
 * @param {number} top
 */
export function paintSummary({ pen, palette, x }, { start, finish }, top) {
  const [left, right, middle] = [x(start), x(finish), top + MIDDLE];
  pen.fillStyle = palette.muted;
  pen.fillRect(left, middle - 2, right - left, 4);
  pen.fillRect(left, middle - 2, 2, 9);
  pen.fillRect(right - 2, middle - 2, 2, 9);
}

/**
 * @param {Frame} frame
 * @param {number} left
 * @param {number} top
 */
export function paintPin({ pen, palette }, left, top) {
  pen.fillStyle = palette.ink;
  pen.fillRect(left - 1, top + BAR.top, 2, BAR.height);
  pen.beginPath();
  pen.arc(left, top + BAR.top, 3.5, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * Paints a due date as a triangle: hollow if the date is met, and solid with a line to the bar's end if it is missed.
 * @param {Frame} frame
 * @param {Activity} activity
 * @param {number} due
 * @param {number} top
 */
export function paintDue({ pen, palette, x }, activity, due, top) {
  const [tip, late] = [x(due), Boolean(activity.scheduled.late)];
  pen.strokeStyle = late ? palette.bad : palette.ink;
  pen.fillStyle = late ? palette.bad : palette.surface;
  pen.lineWidth = 1.25;
  if (late) pen.fillRect(tip, top + 1, x(activity.finish) - tip, 2);
  trace(pen, [
    [tip - 5, top + 1],
    [tip + 5, top + 1],
    [tip, top + 9],
  ]);
  pen.closePath();
  pen.fill();
  pen.stroke();
}

/**
 * @param {Frame} frame
 * @param {Activity} activity
 * @param {number} top
 */
export function paintMilestone({ pen, palette, x }, { start, state, critical }, top) {
  const [centre, middle] = [x(start), top + MIDDLE];
  pen.fillStyle = palette[state === "finished" ? "finished-ink" : critical ? "critical-edge" : "ink"];
  trace(pen, [
    [centre - 6, middle],
    [centre, middle - 7],
    [centre + 6, middle],
    [centre, middle + 7],
  ]);
  pen.fill();
}
