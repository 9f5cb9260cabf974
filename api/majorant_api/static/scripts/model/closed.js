/** @typedef {{start: number, finish: number}} Span */

/** When the plan's calendar, and each resource, is closed. */
export class ClosedTime {
  /** @type {Span[]} */
  ofPlan = [];
  /** @type {Map<string, Span[]>} */
  #byResource = new Map();

  /**
   * @param {ClosedDocument} document
   * @param {import("./timescale.js").TimeScale} time
   */
  constructor(document, time) {
    for (const { plan, resources, spans } of document.closed) {
      const read = spans.map(([from, to]) => ({ start: time.read(from), finish: time.read(to) }));
      if (plan) this.ofPlan = read;
      for (const id of resources) this.#byResource.set(id, read);
    }
  }

  /**
   * A resource with no calendar of its own is shown on the plan's, which its work follows by default.
   * @param {string | undefined} resource
   */
  of(resource) {
    const own = resource === undefined ? undefined : this.#byResource.get(resource);
    return own?.length ? own : this.ofPlan;
  }
}

/**
 * The spans that reach into a window.
 * @template {Span} S
 * @param {S[]} spans in order, and not overlapping
 * @param {number} from
 * @param {number} to
 */
export function within(spans, from, to) {
  const first = d3.bisector((/** @type {S} */ span) => span.finish).left(spans, from);
  return spans.slice(first, d3.bisector((/** @type {S} */ span) => span.start).right(spans, to, first));
}

/**
 * @param {Span[]} closed
 * @param {number} from
 * @param {number} to
 */
export function openTime(closed, from, to) {
  const shut = d3.sum(within(closed, from, to), (span) => Math.min(to, span.finish) - Math.max(from, span.start));
  return Math.max(0, to - from - shut);
}
