/**
 * The Gantt chart. Its canvas covers only the visible area, and stays in place over a scrolling element that is as tall
 * as all the lines. Only the visible lines and times are painted.
 */

import { within } from "../model/closed.js";
import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { paintAxis, paintBackground } from "./background.js";
import { paintBars } from "./bars.js";
import { AXIS_HEIGHT, LINE_HEIGHT, readPalette } from "./frame.js";
import { labelOf } from "./labels.js";
import { paintSelection } from "./selection.js";
import { ticksOf } from "./ticks.js";
import { Viewport } from "./viewport.js";

/** @typedef {import("./frame.js").Content} Content */
/** @typedef {import("../model/schedule.js").Activity} Activity */

const OFFSCREEN_MARGIN = 400;
const POINTER_TOLERANCE = 6;
const PAPER = { width: 975, height: 500 }; // in pixels: what is left of a landscape A4 or Letter

export class Chart {
  canvas = h("canvas", { "aria-hidden": true });
  labels = h("div", { class: "lines" });
  corner = h("div", { class: "corner" });
  /** @type {Map<string, number[]>} the lines that each activity, or its last part, is on */
  lineIndices = new Map();

  #visibleArea = h(
    "div",
    { class: "visible-area" },
    h("div", { class: "labels" }, this.labels, this.corner),
    this.canvas,
  );
  #scrollContent = h("div", {}, this.#visibleArea);
  element = h(
    "div",
    { class: "chart", tabindex: 0, role: "application", "aria-label": words.chart },
    this.#scrollContent,
  );
  #palette = readPalette();
  #height = 0;
  #requested = false;
  #labelled = "";
  #marked = -1;

  /**
   * @param {Content} content
   * @param {{onMove: () => void, onFirstSize: () => void}} listeners
   * @param {AbortSignal} signal
   */
  constructor(content, { onMove, onFirstSize }, signal) {
    this.content = content;
    this.viewport = new Viewport(this.canvas, this.element, content.model.start, () => {
      this.#repaintSoon();
      onMove();
    });
    this.element.addEventListener("scroll", () => this.#paint());
    const sizes = new ResizeObserver(() => {
      if (!this.element.clientHeight) return;
      const [first, { width }] = [!this.#height, this.viewport];
      this.#resize();
      if (first) onFirstSize();
      // The panel has opened, perhaps over the bar that was clicked.
      else if (this.content.selected && this.viewport.width < width) this.viewport.reveal(this.content.selected);
      this.#paint();
    });
    sizes.observe(this.element);
    signal.addEventListener("abort", () => sizes.disconnect());
    const recolour = () => {
      this.#palette = readPalette();
      this.#paint();
    };
    addEventListener("beforeprint", () => this.#freezeForPrint(), { signal });
    addEventListener("themechange", recolour, { signal });
    document.fonts.addEventListener("loadingdone", recolour, { signal });
  }

  /** @param {Content} content */
  show(content) {
    if (content.lines !== this.content.lines || !this.lineIndices.size) this.lineIndices = lineIndicesOf(content.lines);
    this.content = content;
    this.#labelled = "";
    this.#scrollContent.style.height = `${AXIS_HEIGHT + content.lines.length * LINE_HEIGHT}px`;
    this.viewport.limitTo(content.model);
    this.#repaintSoon();
  }

  /**
   * @param {number} x from the canvas's corner
   * @param {number} y
   */
  activityAt(x, y) {
    const line = this.lineAt(y);
    if (!line) return undefined;
    const [from, time, to] = [x - POINTER_TOLERANCE, x, x + POINTER_TOLERANCE].map(this.viewport.scale.invert);
    const near = within(line.bars, from, to);
    return (
      near.find((bar) => bar.start === bar.finish) ??
      d3.least(near, (bar) => Math.max(bar.start - time, time - bar.finish))
    );
  }

  /** @param {number} y from the canvas's corner */
  lineAt(y) {
    const index = Math.floor((y - AXIS_HEIGHT + this.element.scrollTop) / LINE_HEIGHT);
    return y > AXIS_HEIGHT ? this.content.lines.at(index) : undefined;
  }

  /** @param {Activity} activity */
  shows(activity) {
    return this.viewport.shows(activity) && this.lineIndices.get(activity.id)?.some((line) => this.isInSight(line));
  }

  /** @param {number} line */
  isInSight(line) {
    const top = line * LINE_HEIGHT - this.element.scrollTop;
    return top >= 0 && top + LINE_HEIGHT <= this.#height - AXIS_HEIGHT;
  }

  /** @param {number} line */
  revealLine(line) {
    if (!this.isInSight(line)) this.element.scrollTop = line * LINE_HEIGHT - (this.#height - AXIS_HEIGHT) / 3;
  }

  /**
   * Highlights the label of the group that keyboard navigation has reached.
   * @param {number} line
   */
  markLine(line) {
    this.#marked = line;
    this.show(this.content);
  }

  /** @param {Activity} activity */
  reveal(activity) {
    const lines = this.lineIndices.get(activity.id);
    if (!lines || !this.#height) return;
    this.viewport.reveal(activity);
    this.revealLine(lines.find((line) => this.isInSight(line)) ?? lines[0]);
  }

  #resize() {
    this.#height = this.element.clientHeight;
    this.#visibleArea.style.height = `${this.#height}px`;
    this.viewport.width = Math.max(1, this.canvas.clientWidth);
    this.viewport.limitTo(this.content.model);
    this.canvas.width = Math.round(this.viewport.width * devicePixelRatio);
    this.canvas.height = Math.round(this.#height * devicePixelRatio);
  }

  /** The canvas cannot be repainted for the page's size, so the style sheet scales the chart as it stands. */
  #freezeForPrint() {
    const { clientWidth, clientHeight, style } = this.element;
    style.setProperty("--screen-width", `${clientWidth}px`);
    style.setProperty("--screen-height", `${clientHeight}px`);
    style.setProperty("--print-zoom", String(Math.min(PAPER.width / clientWidth, PAPER.height / clientHeight)));
  }

  #repaintSoon() {
    if (this.#requested) return;
    this.#requested = true;
    requestAnimationFrame(() => {
      this.#requested = false;
      this.#paint();
    });
  }

  #paint() {
    const pen = this.canvas.getContext("2d", { alpha: false });
    if (!pen || !this.#height) return;
    const frame = this.#frame(pen);
    const ticks = ticksOf(frame.model.time, frame.from, frame.to, frame.width);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.textBaseline = "middle";
    paintBackground(frame, ticks);
    paintBars(frame);
    paintSelection(frame, this.lineIndices);
    paintAxis(frame, ticks);
    this.#label(frame);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @returns {import("./frame.js").Frame}
   */
  #frame(pen) {
    const { width, window } = this.viewport;
    const pixelsPerTime = width / (window.finish - window.start);
    const scrolled = Math.round(this.element.scrollTop);
    const end = Math.min(this.content.lines.length, Math.ceil((scrolled + this.#height - AXIS_HEIGHT) / LINE_HEIGHT));
    return {
      ...this.content,
      pen,
      palette: this.#palette,
      width,
      height: this.#height,
      from: window.start,
      to: window.finish,
      x: (time) =>
        Math.max(
          -OFFSCREEN_MARGIN,
          Math.min(width + OFFSCREEN_MARGIN, Math.round((time - window.start) * pixelsPerTime)),
        ),
      y: (line) => AXIS_HEIGHT + line * LINE_HEIGHT - scrolled,
      visible: d3.range(Math.max(0, Math.floor(scrolled / LINE_HEIGHT)), end),
    };
  }

  /** @param {import("./frame.js").Frame} frame */
  #label(frame) {
    const { visible, y } = frame;
    this.labels.style.translate = `0 ${y(visible[0] ?? 0)}px`;
    const range = `${visible[0]} ${visible.length}`;
    if (range === this.#labelled) return;
    this.#labelled = range;
    fill(
      this.labels,
      visible.map((index) => labelOf(frame, index, index === this.#marked)),
    );
  }
}

/** @param {Content["lines"]} lines */
function lineIndicesOf(lines) {
  /** @type {Map<string, number[]>} */
  const lineIndices = new Map();
  lines.forEach(({ bars }, index) => {
    for (const { id, isEarlierPart } of bars)
      if (!isEarlierPart && !lineIndices.get(id)?.push(index)) lineIndices.set(id, [index]);
  });
  return lineIndices;
}
