/**
 * Rectangles of one colour and height along a line. Those that touch are painted as one, so a line costs no more
 * than the canvas is wide, however many bars it holds.
 */
export class Slivers {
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
    for (let i = 0; i < edges.length; i += 2)
      pen.fillRect(edges[i], lineTop + this.top, edges[i + 1] - edges[i], this.height);
    edges.length = 0;
  }
}
