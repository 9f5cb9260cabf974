/**
 * Paints the work. Each state has a shape as well as a colour: planned is outlined, running is solid with an
 * arrowhead, finished is flat with a tick, and critical has a heavy top edge. Bars too narrow for that differ in height.
 */

import { within } from "../model/closed.js";
import { BAR, font, MIDDLE } from "./frame.js";
import { paintDue, paintMilestone, paintOffscreenArrow, paintPin, paintStateMark, paintSummary } from "./marks.js";
import { RectBatch } from "./rect-batch.js";

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("../model/schedule.js").Activity} Activity */

const NARROWEST_DETAILED = 7;
const NARROWEST_MARKED = 17;
const LEAST_ROOM_FOR_A_NAME = 26;

/** @type {(activity: Activity) => State | "critical"} */
const lookOf = ({ state, critical }) => (critical && state === "planned" ? "critical" : state);

/** @param {Frame} frame */
export function paintBars(frame) {
  const { pen, palette, lines, visible, from, to, x, y } = frame;
  const margin = (to - from) / 100;
  const batches = {
    baseline: new RectBatch(palette.baseline, BAR.top + BAR.height + 2, 2),
    finished: new RectBatch(palette.edge, BAR.top + 10, BAR.height - 10),
    planned: new RectBatch(palette["planned-edge"], BAR.top + 5, BAR.height - 5),
    critical: new RectBatch(palette["critical-edge"], BAR.top, BAR.height),
    started: new RectBatch(palette.started, 1, BAR.top + BAR.height),
  };
  pen.font = font(500);
  for (const index of visible) {
    const { bars, baselineBars, summary, kind } = lines[index];
    const top = y(index);
    const inSight = within(bars, from - margin, to + margin);
    for (const { start, finish } of baselineBars) {
      if (finish < from || start > to) continue;
      const [left, right] = [x(start), x(finish)];
      batches.baseline.add(left, right - left > NARROWEST_DETAILED ? right - 2 : right + 2);
    }
    for (const bar of inSight) {
      const left = x(bar.start);
      const width = x(bar.finish) - left - 1;
      if (width >= NARROWEST_DETAILED) paintBar(frame, bar, left, width, top);
      else if (bar.start < bar.finish) batches[lookOf(bar)].add(left, left + Math.max(1, width + 1));
      if (kind === "activity" || width > LEAST_ROOM_FOR_A_NAME / 2)
        paintName(frame, bar, top, kind === "activity" && !bar.isEarlierPart);
    }
    for (const each of Object.values(batches)) each.flush(pen, top);
    for (const bar of inSight) {
      if (bar.start === bar.finish) paintMilestone(frame, bar, top);
      if (bar.pin !== undefined) paintPin(frame, x(bar.start), top);
    }
    for (const bar of bars) if (bar.due !== undefined) paintDue(frame, bar, bar.due, top);
    if (kind === "activity")
      paintOffscreenArrow(frame, { start: bars[0].start, finish: bars[bars.length - 1].finish }, top);
    if (summary) paintSummary(frame, summary, top);
  }
}

/**
 * Paints a bar as plain rectangles with the corners left out: without a graphics card, curves cost ten times as much.
 * @param {Frame} frame
 * @param {Activity} activity
 * @param {number} left
 * @param {number} width
 * @param {number} lineTop
 */
function paintBar({ pen, palette }, activity, left, width, lineTop) {
  const [look, top] = [lookOf(activity), lineTop + BAR.top];
  const outlined = activity.state === "planned";
  pen.fillStyle = palette[outlined ? (activity.critical ? "critical-edge" : "planned-edge") : look];
  pen.fillRect(left + 1, top, width - 2, BAR.height);
  pen.fillRect(left, top + 1, width, BAR.height - 2);
  if (outlined) {
    const edge = activity.critical ? 3 : 1;
    pen.fillStyle = palette[look];
    pen.fillRect(left + 1, top + edge, width - 2, BAR.height - edge - 1);
  } else if (activity.critical) {
    pen.fillStyle = palette["critical-edge"];
    pen.fillRect(left, top, width, 3);
  }
}

/**
 * @param {Frame} frame
 * @param {Activity} activity
 * @param {number} top
 * @param {boolean} alone on its line, so that its name may stand beside it
 */
function paintName(frame, activity, top, alone) {
  const { pen, palette, x } = frame;
  const [left, right] = [Math.max(x(activity.start), 0), x(activity.finish) - 1];
  pen.fillStyle = pen.strokeStyle = palette[`${lookOf(activity)}-ink`];
  const textLeft = left + 5 + (right - left >= NARROWEST_MARKED ? paintStateMark(frame, activity, left + 5, top) : 0);
  const room = right - textLeft - 3;
  if (alone && right > 0 && pen.measureText(activity.name).width > room) {
    pen.fillStyle = palette.muted;
    pen.fillText(activity.name, right + 12, top + MIDDLE + 1);
  } else if (room >= LEAST_ROOM_FOR_A_NAME) {
    pen.fillText(fitted(pen, activity.name, room), textLeft, top + MIDDLE + 1);
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} room
 */
function fitted(pen, text, room) {
  const full = pen.measureText(text).width;
  if (full <= room) return text;
  let length = Math.floor((text.length * (room - 8)) / full);
  while (length > 1 && pen.measureText(`${text.slice(0, length)}…`).width > room) length--;
  return `${text.slice(0, length).replace(/[\s,]+$/, "")}…`;
}
