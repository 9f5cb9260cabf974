/** Paints what lies around the bars: closed time, breakdowns, the grid, the axis and the line at now. */

import { within } from "../model/closed.js";
import { words } from "../words/language.js";
import { AXIS_HEIGHT, font, LINE_HEIGHT, trace } from "./frame.js";

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {ReturnType<typeof import("./ticks.js").ticksOf>} Ticks */

const PIXELS_PER_CLOSURE = 14; // narrower bands cannot be told apart, so they are not painted

/**
 * @param {Frame} frame
 * @param {Ticks} ticks
 */
export function paintBackground(frame, ticks) {
  const { pen, palette, width, height, x, y, lines, visible } = frame;
  pen.fillStyle = palette.surface;
  pen.fillRect(0, 0, width, height);
  paintClosedTime(frame);
  paintBreakdowns(frame);
  pen.fillStyle = palette.grid;
  for (const tick of ticks.minor) pen.fillRect(x(tick.time), 0, 1, height);
  pen.fillStyle = palette.line;
  for (const tick of ticks.major) pen.fillRect(x(tick.time), 0, 1, height);
  for (const index of visible) {
    pen.fillStyle = lines[index].kind === "activity" ? palette.grid : palette.line;
    if (lines[index + 1]?.kind !== "lane") pen.fillRect(0, y(index + 1) - 1, width, 1);
  }
}

/**
 * @param {Frame} frame
 * @param {number} index
 */
function resourceOn({ model, lines }, index) {
  const { kind, key } = lines[index];
  return kind === "resource" || kind === "lane" ? model.resources.get(key) : undefined;
}

/**
 * @param {Frame} frame
 * @param {number} index
 */
function closedOn(frame, index) {
  const { closed, lines } = frame;
  const resource = resourceOn(frame, index);
  if (resource) return closed?.ofResource(resource);
  return lines[index].kind === "activity" ? closed?.ofActivity(lines[index].bars[0]) : closed?.ofPlan();
}

/**
 * Neighbouring lines mostly close together, and are shaded as one band.
 * @param {Frame} frame
 */
function paintClosedTime(frame) {
  const { pen, palette, visible, from, to, width, x, y } = frame;
  const closures = visible.map((index) => closedOn(frame, index));
  let first = 0;
  pen.fillStyle = palette.closed;
  closures.forEach((closure, last) => {
    if (closure === closures[last + 1]) return;
    const spans = within(closure ?? [], from, to);
    const [top, height] = [y(visible[first]), (last + 1 - first) * LINE_HEIGHT];
    first = last + 1;
    if (spans.length * PIXELS_PER_CLOSURE > width) return;
    for (const { start, finish } of spans) pen.fillRect(x(start), top, x(finish) - x(start), height);
  });
}

/** @param {Frame} frame */
function paintBreakdowns(frame) {
  const { visible, from, to, x, y } = frame;
  for (const index of visible) {
    for (const { start, finish } of within(resourceOn(frame, index)?.breakdowns ?? [], from, to)) {
      hatch(frame, x(start), x(finish), y(index));
    }
  }
}

/**
 * @param {Frame} frame
 * @param {number} left
 * @param {number} right
 * @param {number} top
 */
function hatch({ pen, palette }, left, right, top) {
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, LINE_HEIGHT - 1);
  pen.clip();
  pen.beginPath();
  for (let x = left - LINE_HEIGHT; x < right; x += 6) {
    pen.moveTo(x, top + LINE_HEIGHT);
    pen.lineTo(x + LINE_HEIGHT, top);
  }
  pen.strokeStyle = palette.bad;
  pen.lineWidth = 1;
  pen.stroke();
  pen.restore();
}

/**
 * @param {Frame} frame
 * @param {Ticks} ticks
 */
export function paintAxis(frame, ticks) {
  const { pen, palette, model, width, x } = frame;
  pen.fillStyle = palette.raised;
  pen.fillRect(0, 0, width, AXIS_HEIGHT);
  pen.fillStyle = palette.line;
  pen.fillRect(0, AXIS_HEIGHT - 1, width, 1);
  for (const tick of ticks.minor) pen.fillRect(x(tick.time), AXIS_HEIGHT - 16, 1, 16);
  for (const tick of ticks.major.slice(1)) pen.fillRect(x(tick.time), 0, 1, AXIS_HEIGHT);
  pen.font = font(600);
  pen.fillStyle = palette.ink;
  ticks.major.forEach(({ time, label }, i) => {
    const next = ticks.major.at(i + 1);
    const limit = next ? x(next.time) - pen.measureText(label).width - 8 : Infinity;
    const left = Math.max(x(time), 0) + 7;
    if (left <= limit) pen.fillText(label, left, 14);
  });
  const flags = [flagAt(frame, model.finish, words.finish), flagAt(frame, model.present, words.now)];
  pen.font = font(400);
  pen.fillStyle = palette.muted;
  for (const { time, label } of ticks.minor) {
    const [left, right] = [x(time) + 5, x(time) + 5 + pen.measureText(label).width];
    const covered = flags.some((flag) => left < flag.left + flag.width + 3 && flag.left < right + 3);
    if (left > 0 && !covered) pen.fillText(label, left, AXIS_HEIGHT - 11);
  }
  paintFlag(frame, flags[0], palette.muted, [4, 3]);
  paintFlag(frame, flags[1], palette.ink, []);
}

/**
 * @param {Frame} frame
 * @param {number} time
 * @param {string} label
 */
function flagAt({ pen, x }, time, label) {
  const width = pen.measureText(label).width + 12;
  return { label, width, pole: x(time), left: x(time) - width / 2 };
}

/**
 * @param {Frame} frame
 * @param {ReturnType<typeof flagAt>} flag
 * @param {string} colour
 * @param {number[]} dashes
 */
function paintFlag({ pen, palette, height }, { label, width, pole, left }, colour, dashes) {
  pen.strokeStyle = pen.fillStyle = colour;
  pen.lineWidth = 1.5;
  pen.setLineDash(dashes);
  trace(pen, [
    [pole, AXIS_HEIGHT - 4],
    [pole, height],
  ]);
  pen.stroke();
  pen.setLineDash([]);
  pen.beginPath();
  pen.roundRect(left, AXIS_HEIGHT - 20, width, 17, 4);
  pen.fill();
  pen.font = font(600);
  pen.fillStyle = palette.surface;
  pen.fillText(label, left + 6, AXIS_HEIGHT - 11);
}
