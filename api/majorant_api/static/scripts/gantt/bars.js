/**
 * Paints the work. Each state has a shape as well as a colour: planned is outlined, running is solid with an
 * arrowhead, finished is flat with a tick, and critical has a heavy top edge.
 */

import { within } from "../model/closed.js";
import { BAR, font, trace } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {import("../model/board.js").Activity} Activity */

const NARROWEST_DETAILED = 5;
const LEAST_ROOM_FOR_A_NAME = 26;
const MIDDLE = BAR.top + BAR.height / 2;

/** @param {Scene} scene */
export function paintBars(scene) {
  const { pen, lines, visible, from, to, y } = scene;
  const margin = (to - from) / 100;
  pen.font = font(500);
  for (const index of visible) {
    const { bars, ghosts, summary, kind } = lines[index];
    const top = y(index);
    if (summary) paintSummary(scene, summary, top);
    for (const ghost of ghosts) if (ghost.finish >= from && ghost.start <= to) paintGhost(scene, ghost, top);
    for (const bar of within(bars, from - margin, to + margin)) paintBar(scene, bar, top, kind === "activity");
    if (kind === "activity") paintWayTo(scene, bars[0], top);
    for (const bar of bars) if (bar.due !== undefined) paintDue(scene, bar, bar.due, top);
  }
}

/**
 * @param {Scene} scene
 * @param {Activity} activity
 */
function coloursOf({ palette }, { state, critical }) {
  if (state === "finished") return { fill: palette.finished, edge: palette.finished, ink: palette["finished-ink"] };
  if (state === "started") return { fill: palette.started, edge: palette.started, ink: palette["started-ink"] };
  const kind = critical ? "critical" : "planned";
  return { fill: palette[kind], edge: palette[`${kind}-edge`], ink: palette[`${kind}-ink`] };
}

/**
 * @param {Scene} scene
 * @param {Activity} activity
 * @param {number} top
 * @param {boolean} alone on its line, so that its name may stand beside it
 */
function paintBar(scene, activity, top, alone) {
  const { pen, palette, x } = scene;
  const { fill, edge, ink } = coloursOf(scene, activity);
  const left = Math.round(x(activity.start));
  const width = Math.max(1, Math.round(x(activity.finish)) - left - 1);
  const milestone = activity.start === activity.finish;
  if (milestone) {
    pen.fillStyle = activity.state === "finished" ? ink : activity.critical ? edge : palette.ink;
    trace(pen, [
      [left - 6, top + MIDDLE],
      [left, top + MIDDLE - 7],
      [left + 6, top + MIDDLE],
      [left, top + MIDDLE + 7],
    ]);
    pen.fill();
  } else if (width < NARROWEST_DETAILED) {
    const inset = activity.critical ? 0 : activity.state === "finished" ? 5 : 3;
    pen.fillStyle = edge;
    pen.fillRect(left, top + BAR.top + inset, width, BAR.height - inset);
  } else {
    pen.fillStyle = fill;
    pen.strokeStyle = edge;
    pen.lineWidth = 1;
    pen.beginPath();
    pen.roundRect(left + 0.5, top + BAR.top + 0.5, width - 1, BAR.height - 1, 3);
    pen.fill();
    pen.stroke();
    pen.fillStyle = palette["critical-edge"];
    if (activity.critical) pen.fillRect(left, top + BAR.top, width, 3);
  }
  if (activity.pin !== undefined) paintPin(scene, left, top);
  pen.fillStyle = pen.strokeStyle = ink;
  const textLeft =
    Math.max(left, 0) +
    5 +
    (width + Math.min(left, 0) > 16 ? paintStateMark(scene, activity, Math.max(left, 0) + 5, top) : 0);
  const room = left + width - textLeft - 3;
  if (alone && pen.measureText(activity.name).width > room) {
    pen.fillStyle = palette.muted;
    if (left + width > 0) pen.fillText(activity.name, left + width + 10, top + MIDDLE + 1);
  } else if (room >= LEAST_ROOM_FOR_A_NAME) {
    pen.fillText(fitted(pen, activity.name, room), textLeft, top + MIDDLE + 1);
  }
}

/**
 * @param {Scene} scene
 * @param {Activity} activity
 * @param {number} left
 * @param {number} top
 * @returns {number} the width that it took
 */
function paintStateMark({ pen }, { state }, left, top) {
  const middle = top + MIDDLE;
  if (state === "planned") return 0;
  if (state === "started") {
    trace(pen, [
      [left, middle - 3.5],
      [left + 7, middle + 0.5],
      [left, middle + 4.5],
    ]);
    pen.fill();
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
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} room
 */
function fitted(pen, text, room) {
  const full = pen.measureText(text).width;
  if (full <= room) return text;
  let length = Math.floor((text.length * room) / full);
  while (length > 1 && pen.measureText(`${text.slice(0, length)}…`).width > room) length--;
  return `${text.slice(0, length).replace(/[\s,]+$/, "")}…`;
}

/**
 * A chevron at the edge, so that a line whose bar is out of sight does not look empty.
 * @param {Scene} scene
 * @param {Activity} activity
 * @param {number} top
 */
function paintWayTo({ pen, palette, from, to, width }, { start, finish }, top) {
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
 * @param {Scene} scene
 * @param {Activity} ghost
 * @param {number} top
 */
function paintGhost({ pen, palette, x, selected }, ghost, top) {
  const [left, width] = [Math.round(x(ghost.start)), Math.max(2, x(ghost.finish) - x(ghost.start) - 2)];
  pen.fillStyle = pen.strokeStyle = palette.ghost;
  pen.fillRect(left, top + BAR.top + BAR.height + 2, width, 2);
  if (ghost.id !== selected?.id) return;
  pen.lineWidth = 1.5;
  pen.setLineDash([3, 2]);
  pen.strokeRect(left, top + BAR.top - 1, width, BAR.height + 4);
  pen.setLineDash([]);
}

/**
 * @param {Scene} scene
 * @param {import("../model/closed.js").Span} span
 * @param {number} top
 */
function paintSummary({ pen, palette, x }, { start, finish }, top) {
  const [left, right, middle] = [x(start), x(finish), top + MIDDLE];
  pen.fillStyle = palette.muted;
  pen.fillRect(left, middle - 2, right - left, 4);
  pen.fillRect(left, middle - 2, 2, 9);
  pen.fillRect(right - 2, middle - 2, 2, 9);
}

/**
 * @param {Scene} scene
 * @param {number} left
 * @param {number} top
 */
function paintPin({ pen, palette }, left, top) {
  pen.fillStyle = palette.ink;
  pen.fillRect(left - 1, top + BAR.top, 2, BAR.height);
  pen.beginPath();
  pen.arc(left, top + BAR.top, 3.5, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * A hollow marker when the date is kept; a solid one, tied to the bar's end, when it is missed.
 * @param {Scene} scene
 * @param {Activity} activity
 * @param {number} due
 * @param {number} top
 */
function paintDue({ pen, palette, x }, activity, due, top) {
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
