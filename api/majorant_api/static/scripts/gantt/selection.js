/** Paints the selected activity's outline, its links, and where it was. */

import { BAR, MIDDLE, trace } from "./frame.js";

/** @typedef {import("./frame.js").Frame} Frame */

const MOST_LINKS = 200;

/**
 * @param {Frame} frame
 * @param {Map<string, number[]>} lineIndices the lines that each activity is on
 */
export function paintSelection(frame, lineIndices) {
  const { pen, palette, selected, selectedBefore, links, lines, visible, x, y } = frame;
  const own = lineIndices.get(selected?.id ?? "");
  if (!selected || !own) return;
  for (const line of visible) {
    if (selectedBefore && lines[line].baselineBars.includes(selectedBefore))
      paintFormerPlace(frame, selectedBefore, y(line));
  }
  pen.strokeStyle = pen.fillStyle = palette.ink;
  pen.lineWidth = 1.25;
  for (const link of links.slice(0, MOST_LINKS)) {
    const pairs = d3.cross(lineIndices.get(link.from.id) ?? [], lineIndices.get(link.to.id) ?? []);
    const nearest = d3.least(pairs, ([a, b]) => Math.abs(a - b));
    if (nearest) paintLink(frame, link, y(nearest[0]) + MIDDLE, y(nearest[1]) + MIDDLE);
  }
  pen.lineWidth = 2;
  for (const line of visible) {
    const parts = selected.earlierParts.filter((part) => lines[line].bars.includes(part));
    for (const { start, finish } of own.includes(line) ? [...parts, selected] : parts) {
      const [left, right, pad] = [x(start), x(finish) - 1, start === finish ? 9 : 2];
      pen.beginPath();
      pen.roundRect(left - pad, y(line) + BAR.top - 2, right - left + 2 * pad, BAR.height + 4, 5);
      pen.stroke();
    }
  }
}

/**
 * @param {Frame} frame
 * @param {import("../model/schedule.js").Link} link
 * @param {number} fromY
 * @param {number} toY
 */
function paintLink({ pen, x }, { from, to, type }, fromY, toY) {
  const [leaves, enters] = [type[0] === "F" ? 1 : -1, type[1] === "S" ? 1 : -1];
  const fromX = x(leaves > 0 ? from.finish : from.start);
  const toX = x(enters > 0 ? to.start : to.finish) - 2 * enters;
  const reach = fromY === toY ? 0 : 26;
  pen.beginPath();
  pen.moveTo(fromX, fromY);
  pen.bezierCurveTo(fromX + reach * leaves, fromY, toX - (reach + 6) * enters, toY, toX - 6 * enters, toY);
  pen.stroke();
  trace(pen, [
    [toX, toY],
    [toX - 7 * enters, toY - 4],
    [toX - 7 * enters, toY + 4],
  ]);
  pen.fill();
}

/**
 * @param {Frame} frame
 * @param {import("../model/closed.js").Span} span
 * @param {number} top
 */
function paintFormerPlace({ pen, palette, x }, { start, finish }, top) {
  pen.strokeStyle = palette.baseline;
  pen.lineWidth = 1.5;
  pen.setLineDash([3, 2]);
  pen.strokeRect(x(start), top + BAR.top - 1, x(finish) - x(start) - 1, BAR.height + 3);
  pen.setLineDash([]);
}
