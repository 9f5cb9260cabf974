/** Which stretch of time the chart shows. The scale does not depend on the schedule, so a replan never moves it. */

import { HOUR } from "../model/timescale.js";

const MOST_PIXELS_PER_HOUR = 36_000;

export class Viewport {
  width = 1;
  /** While a bar is being dragged, the chart does not pan. */
  isHeld = false;
  /** Pixels are hours since the origin, under the zoom's transform. */
  #origin;
  #transform = d3.zoomIdentity;
  #plan = { start: 0, finish: HOUR };
  #canvas;
  /** @type {d3.ZoomBehavior<HTMLCanvasElement, unknown>} */
  #zoom = d3.zoom();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} scroller
   * @param {number} origin
   * @param {() => void} onMove
   */
  constructor(canvas, scroller, origin, onMove) {
    this.#origin = origin;
    this.#zoom
      .clickDistance(4)
      .extent(() => [
        [0, 0],
        [this.width, 1],
      ])
      .filter((event) => (event.type === "wheel" ? event.ctrlKey || event.metaKey : !event.button && !this.isHeld))
      // d3 multiplies by ten under Ctrl, which suits a trackpad's pinch and makes a mouse's notch leap.
      .wheelDelta(
        (event) => -Math.sign(event.deltaY) * Math.min(0.4, Math.abs(event.deltaY) * (event.deltaMode ? 0.1 : 0.02)),
      )
      .constrain((transform) => this.#keepPlanInSight(transform))
      .on("zoom", ({ transform, sourceEvent }) => {
        const dragged = sourceEvent && sourceEvent.type !== "wheel" && transform.k === this.#transform.k;
        if (dragged) scroller.scrollTop -= transform.y - this.#transform.y;
        this.#transform = transform;
        onMove();
      });
    this.#canvas = d3.select(canvas).call(this.#zoom).on("dblclick.zoom", null);
    canvas.addEventListener("wheel", (event) => this.#panOnWheel(event), { passive: false });
  }

  /** The scale that converts a time to pixels from the canvas's left edge. */
  get scale() {
    return this.#transform.rescaleX(d3.scaleLinear([this.#origin, this.#origin + HOUR], [0, 1]));
  }

  get window() {
    const { scale } = this;
    return { start: scale.invert(0), finish: scale.invert(this.width) };
  }

  /** @param {import("../model/closed.js").Span} plan */
  limitTo({ start, finish }) {
    this.#plan = { start, finish: finish > start ? finish : start + HOUR };
    const whole = (this.width * HOUR) / (this.#plan.finish - start);
    this.#zoom.scaleExtent([whole / 4, Math.max(MOST_PIXELS_PER_HOUR, 100 * whole)]);
  }

  /** @param {import("../model/closed.js").Span} span */
  show({ start, finish }) {
    const [least, most] = this.#zoom.scaleExtent();
    const k = Math.max(least, Math.min(most, (this.width * HOUR) / (finish - start)));
    const wanted = d3.zoomIdentity.scale(k).translate((this.#origin - start) / HOUR, 0);
    this.#canvas.call(this.#zoom.transform, this.#keepPlanInSight(wanted));
  }

  fit() {
    const { start, finish } = this.#plan;
    const margin = ((finish - start) * 36) / Math.max(this.width - 72, 72);
    this.show({ start: start - margin, finish: finish + margin });
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.#canvas.call(this.#zoom.scaleBy, factor);
  }

  /** @param {number} pixels */
  panBy(pixels) {
    this.#canvas.call(this.#zoom.translateBy, -pixels / this.#transform.k, 0);
  }

  /** @param {import("../model/closed.js").Span} span */
  shows({ start, finish }) {
    const [left, right] = [this.scale(start), this.scale(finish)];
    const inSight = Math.min(right, this.width) - Math.max(left, 0);
    return inSight >= Math.min((right - left) / 2, 120);
  }

  /** @param {import("../model/closed.js").Span} span */
  reveal(span) {
    if (!this.shows(span)) this.panBy(this.scale(span.start) - this.width / 4);
  }

  /**
   * Pans to follow a time that has advanced from `was` to `is`, if it was in view and is nearing the right edge.
   * @param {number} was
   * @param {number} is
   */
  keepInSight(was, is) {
    const [from, to] = [this.scale(was), this.scale(is)];
    const wholePlanShown = this.scale(this.#plan.finish) <= this.width;
    if (!wholePlanShown && from >= 0 && from <= this.width && to > 0.6 * this.width) this.panBy(to - this.width / 4);
  }

  /** @param {WheelEvent} event */
  #panOnWheel(event) {
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (!sideways || event.ctrlKey) return;
    event.preventDefault();
    this.panBy(event.deltaX || event.deltaY);
  }

  /** @param {d3.ZoomTransform} transform */
  #keepPlanInSight(transform) {
    const [left, right] = [this.#plan.start, this.#plan.finish].map((time) =>
      transform.applyX((time - this.#origin) / HOUR),
    );
    const excess = Math.max(0, left - 0.9 * this.width) + Math.min(0, right - 0.1 * this.width);
    return transform.translate(-excess / transform.k, 0);
  }
}
