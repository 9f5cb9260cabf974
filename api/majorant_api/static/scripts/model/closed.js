/** @typedef {{start: number, finish: number}} Span */

/** @typedef {import("./schedule.js").Activity} Activity */
/** @typedef {import("./schedule.js").Resource} Resource */

/**
 * Gives the spans in which the plan, an activity or a resource cannot work. An activity cannot work while its calendar
 * or any of its resources is closed.
 */
export class ClosedTime {
  /** @type {Map<string | undefined, Span[]>} the plan's own is under `undefined` */
  #calendars = new Map();
  /** @type {Map<string, Span[]>} */
  #resources = new Map();
  /** @type {Map<string, Span[]>} */
  #combined = new Map();

  /**
   * @param {ClosedDocument} document
   * @param {import("./timescale.js").TimeScale} time
   */
  constructor(document, time) {
    for (const { plan, calendars, resources, spans } of document.closed) {
      const read = spans.map(([from, to]) => ({ start: time.read(from), finish: time.read(to) }));
      if (plan) this.#calendars.set(undefined, read);
      for (const id of calendars) this.#calendars.set(id, read);
      for (const id of resources) this.#resources.set(id, read);
    }
  }

  ofPlan() {
    return this.#union(undefined, []);
  }

  /** @param {Activity} activity */
  ofActivity({ planned, uses }) {
    return this.#union(planned.calendar, planned.resource_calendars === false ? [] : uses);
  }

  /** @param {Resource} resource */
  ofResource({ id, usualCalendar }) {
    return this.#union(usualCalendar, [id]);
  }

  /**
   * @param {string | undefined} calendar
   * @param {string[]} resources
   */
  #union(calendar, resources) {
    const closing = resources.filter((id) => this.#resources.has(id));
    const key = JSON.stringify([calendar, closing]);
    const spans =
      this.#combined.get(key) ??
      merged([this.#calendars.get(calendar), ...closing.map((id) => this.#resources.get(id))]);
    this.#combined.set(key, spans);
    return spans;
  }
}

/** @param {(Span[] | undefined)[]} lists */
function merged(lists) {
  /** @type {Span[]} */
  const union = [];
  for (const span of lists.flatMap((spans) => spans ?? []).sort((a, b) => a.start - b.start)) {
    const last = union.at(-1);
    if (last && span.start <= last.finish) last.finish = Math.max(last.finish, span.finish);
    else union.push({ ...span });
  }
  return union;
}

/**
 * Returns the spans that overlap or touch the time between `from` and `to`.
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
