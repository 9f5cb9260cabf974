/** The data that one frame of the chart is painted from, and the pixel sizes that painting and hit testing share. */

export const AXIS_HEIGHT = 44;
export const LINE_HEIGHT = 30;
export const BAR = { top: 4, height: 19 };
export const MIDDLE = BAR.top + BAR.height / 2;

const COLOURS = /** @type {const} */ ([
  "surface",
  "raised",
  "ink",
  "muted",
  "line",
  "edge",
  "grid",
  "closed",

  "bad",
  "baseline",
  "planned",
  "planned-edge",
  "planned-ink",
  "critical",
  "critical-edge",
  "critical-ink",
  "started",
  "started-ink",
  "finished",
  "finished-ink",
]);

/** @typedef {Record<(typeof COLOURS)[number], string>} Palette */

/**
 * @typedef {object} Content
 * @property {import("../model/schedule.js").ScheduleModel} model
 * @property {import("./lines.js").Line[]} lines
 * @property {import("../model/closed.js").ClosedTime | undefined} closed
 * @property {import("../model/schedule.js").Activity | undefined} selected
 * @property {import("../model/schedule.js").Activity} [selectedBefore] where it was, if it has moved
 * @property {import("../model/schedule.js").Link[]} links of the selected activity
 *
 * @typedef {object} DrawingArea
 * @property {CanvasRenderingContext2D} pen
 * @property {Palette} palette
 * @property {number} width
 * @property {number} height
 * @property {number} from
 * @property {number} to
 * @property {(time: number) => number} x in whole pixels, and kept near the canvas, where drawing stays exact at any zoom
 * @property {(line: number) => number} y of a line's top
 * @property {number[]} visible the indices of the lines in sight
 *
 * @typedef {Content & DrawingArea} Frame
 */

/** Reads the chart's colours from the style sheet, so that the canvas follows the theme. */
export function readPalette() {
  const style = getComputedStyle(document.documentElement);
  return /** @type {Palette} */ (
    Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]))
  );
}

/** @param {number} weight */
export function font(weight) {
  return `${weight} 11px Inter, system-ui, sans-serif`;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {[number, number][]} points
 */
export function trace(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}
