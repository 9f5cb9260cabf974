const MANY_EDGES = 120;

/** A row of pixels. Without a graphics card, stretching it once is far quicker than painting hundreds of rectangles. */
const strip = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(1, 1).getContext("2d"));

/**
 * Collects rectangles of one colour and height on a line, and paints them together. Those that touch are merged, so the
 * cost of a line is bounded by the canvas's width, however many bars it holds.
 */
export class RectBatch {
  /** @type {number[]} left, right, left, right… in whole pixels */
  #edges = [];

  /**
   * @param {string} colour
   * @param {number} top within a line
   * @param {number} height
   */
  constructor(colour, top, height) {
    this.colour = colour;
    this.top = top;
    this.height = height;
  }

  /**
   * @param {number} left
   * @param {number} right
   */
  add(left, right) {
    const edges = this.#edges;
    const last = edges.length - 1;
    if (last > 0 && edges[last - 1] <= left && left <= edges[last]) edges[last] = Math.max(edges[last], right);
    else edges.push(left, right);
  }

  /**
   * Paints what was added, and forgets it.
   * @param {CanvasRenderingContext2D} pen
   * @param {number} lineTop
   */
  flush(pen, lineTop) {
    const edges = this.#edges;
    if (edges.length) pen.fillStyle = this.colour;
    if (edges.length > MANY_EDGES) this.#stretch(pen, lineTop);
    else
      for (let i = 0; i < edges.length; i += 2)
        pen.fillRect(edges[i], lineTop + this.top, edges[i + 1] - edges[i], this.height);
    edges.length = 0;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {number} lineTop
   */
  #stretch(pen, lineTop) {
    const [edges, width] = [this.#edges, Math.ceil(pen.canvas.width / devicePixelRatio)];
    const mask = new ImageData(width, 1);
    for (let i = 0; i < edges.length; i += 2)
      mask.data.fill(255, 4 * Math.max(edges[i], 0), 4 * Math.max(edges[i + 1], 0));
    if (strip.canvas.width !== width) strip.canvas.width = width;
    strip.putImageData(mask, 0, 0);
    strip.globalCompositeOperation = "source-in";
    strip.fillStyle = this.colour;
    strip.fillRect(0, 0, width, 1);
    pen.imageSmoothingEnabled = false;
    pen.drawImage(strip.canvas, 0, lineTop + this.top, width, this.height);
  }
}
