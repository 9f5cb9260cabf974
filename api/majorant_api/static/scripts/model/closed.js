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
  /** @type {WeakMap<Resource, Span[]>} */
  #usual = new WeakMap();

  /**
   * @param {ClosedDocument} document
   * @param {import("./timescale.js").TimeScale} time
   * @param {Resource[]} changed those whose calendar or breakdowns a what-if changes, which the document cannot know
   */
  constructor(document, time, changed = []) {
    /** Nothing is known of later times. */
    this.end = time.read(document.to);
    for (const { plan, calendars, resources, spans } of document.closed) {
      const read = spans.map(([from, to]) => ({ start: time.read(from), finish: time.read(to) }));
      if (plan) this.#calendars.set(undefined, read);
      for (const id of calendars) this.#calendars.set(id, read);
      for (const id of resources) this.#resources.set(id, read);
    }
    for (const { id, calendar, breakdowns } of changed) {
      this.#resources.set(id, merged([calendar ? this.#calendars.get(calendar) : [], breakdowns]));
    }
  }

  ofPlan() {
    return this.#union(undefined, []);
  }

  /** @param {Activity} activity */
  ofActivity({ planned, uses }) {
    return this.#union(planned.calendar, planned.resource_calendars === false ? [] : uses);
  }

  /**
   * Returns the resource's own closed time, with that of the calendar on which it works the most hours.
   * @param {Resource} resource
   */
  ofResource(resource) {
    const known = this.#usual.get(resource);
    if (known) return known;
    const groups = d3.groups(resource.bars, ({ planned }) => planned.calendar);
    /** @param {Activity} bar */
    const worked = (bar) => openTime(this.ofActivity(bar), bar.start, bar.finish);
    const usual = groups.length > 1 ? d3.greatest(groups, ([, bars]) => d3.sum(bars, worked)) : groups.at(0);
    const spans = this.#union(usual?.[0], [resource.id]);
    this.#usual.set(resource, spans);
    return spans;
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
export function merged(lists) {
  /** @type {Span[]} */
  const union = [];
  for (const span of lists.flatMap((spans) => spans ?? []).sort((a, b) => a.start - b.start)) {
    const last = union.at(-1);
    if (last && span.start <= last.finish) last.finish = Math.max(last.finish, span.finish);
    else union.push({ start: span.start, finish: span.finish });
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

/**
 * Returns the stretches of a period that are not closed.
 * @param {Span[]} closed
 * @param {Span} period
 * @returns {Span[]}
 */
export function openSpans(closed, { start, finish }) {
  const shut = within(closed, start, finish);
  return [start, ...shut.map((span) => span.finish)]
    .map((opens, i) => ({ start: opens, finish: shut.at(i)?.start ?? finish }))
    .filter((span) => span.start < span.finish);
}
