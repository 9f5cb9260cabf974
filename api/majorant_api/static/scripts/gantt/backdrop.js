/** Paints what lies around the bars: closed time, breakdowns, the grid, the axis and the line at now. */

import { within } from "../model/closed.js";
import { words } from "../words/language.js";
import { AXIS_HEIGHT, font, LINE_HEIGHT, trace } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {ReturnType<typeof import("./ticks.js").ticksOf>} Ticks */

const PIXELS_PER_CLOSURE = 14; // any denser, and closed time is only a moiré

/**
 * @param {Scene} scene
 * @param {Ticks} ticks
 */
export function paintBackdrop(scene, ticks) {
  const { pen, palette, width, height, x, y, lines, visible } = scene;
  pen.fillStyle = palette.surface;
  pen.fillRect(0, 0, width, height);
  paintClosedTime(scene);
  paintBreakdowns(scene);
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
 * @param {Scene} scene
 * @param {number} index
 */
function resourceOn({ board, lines }, index) {
  const { kind, key } = lines[index];
  return kind === "resource" || kind === "lane" ? board.resources.get(key) : undefined;
}

/**
 * @param {Scene} scene
 * @param {number} index
 */
function closedOn(scene, index) {
  const { closed, lines } = scene;
  const resource = resourceOn(scene, index);
  if (resource) return closed?.ofResource(resource);
  return lines[index].kind === "activity" ? closed?.ofActivity(lines[index].bars[0]) : closed?.ofPlan();
}

/**
 * Neighbouring lines mostly close together, and are shaded as one band.
 * @param {Scene} scene
 */
function paintClosedTime(scene) {
  const { pen, palette, visible, from, to, width, x, y } = scene;
  const closures = visible.map((index) => closedOn(scene, index));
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

/** @param {Scene} scene */
function paintBreakdowns(scene) {
  const { board, visible, from, to, x, y } = scene;
  for (const index of visible) {
    for (const { start, finish } of within(resourceOn(scene, index)?.breakdowns ?? [], from, to)) {
      // Without an `until`, the closed time shows how long the plan assumes it to last.
      const assumed = within(closedOn(scene, index) ?? [], board.now, board.now)[0]?.finish ?? board.now;
      hatch(scene, x(start), x(Number.isFinite(finish) ? finish : assumed), y(index));
    }
  }
}

/**
 * @param {Scene} scene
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
 * @param {Scene} scene
 * @param {Ticks} ticks
 */
export function paintAxis(scene, ticks) {
  const { pen, palette, board, width, x } = scene;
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
  const flags = [flagAt(scene, board.finish, words.finish), flagAt(scene, board.present, words.now)];
  pen.font = font(400);
  pen.fillStyle = palette.muted;
  for (const { time, label } of ticks.minor) {
    const [left, right] = [x(time) + 5, x(time) + 5 + pen.measureText(label).width];
    const covered = flags.some((flag) => left < flag.left + flag.width + 3 && flag.left < right + 3);
    if (left > 0 && !covered) pen.fillText(label, left, AXIS_HEIGHT - 11);
  }
  paintFlag(scene, flags[0], palette.muted, [4, 3]);
  paintFlag(scene, flags[1], palette.ink, []);
}

/**
 * @param {Scene} scene
 * @param {number} time
 * @param {string} label
 */
function flagAt({ pen, x }, time, label) {
  const width = pen.measureText(label).width + 12;
  return { label, width, pole: x(time), left: x(time) - width / 2 };
}

/**
 * @param {Scene} scene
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
