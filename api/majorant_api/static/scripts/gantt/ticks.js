/** The time axis's two tiers of ticks, on round clock times in the plan's zone. */

import { DAY, HOUR, MINUTE, WALL } from "../model/timescale.js";
import { words } from "../words/language.js";

/** @typedef {{time: number, label: string}} Tick */
/** @typedef {[interval: d3.TimeInterval | null, format: Intl.DateTimeFormat]} Tier */

const TICK_WIDTH = 58;

/** @type {Tier} */
const DAYS = [d3.utcDay, WALL.day];
/** @type {Tier} */
const MONTHS = [d3.utcMonth, WALL.month];
/** @type {Tier} */
const YEARS = [d3.utcYear, WALL.year];

/** @type {(length: number, minor: Tier, major?: Tier) => {length: number, minor: Tier, major?: Tier}} */
const step = (length, minor, major) => ({ length, minor, major });

const STEPS = [
  ...[1, 5, 15, 30].map((n) => step(n * MINUTE, [d3.utcMinute.every(n), WALL.clock], DAYS)),
  ...[1, 2, 3, 6, 12].map((n) => step(n * HOUR, [d3.utcHour.every(n), WALL.clock], DAYS)),
  ...[1, 2, 3].map((n) => step(n * DAY, [d3.unixDay.every(n), WALL.date], MONTHS)),
  step(7 * DAY, [d3.utcMonday, WALL.date], MONTHS),
  ...[1, 3].map((n) => step(n * 30 * DAY, [d3.utcMonth.every(n), WALL.shortMonth], YEARS)),
  ...[1, 5, 20, 100].map((n) => step(n * 365 * DAY, [d3.utcYear.every(n), WALL.year])),
];

/**
 * @param {import("../model/timescale.js").TimeScale} time
 * @param {number} from
 * @param {number} to
 * @param {number} width in pixels
 * @returns {{minor: Tick[], major: Tick[]}} a major tick may lie before `from`: it names the period that `from` is in
 */
export function ticksOf(time, from, to, width) {
  if (!time.dated) {
    const numbers = d3.ticks(from / time.unitLength, to / time.unitLength, width / (1.5 * TICK_WIDTH));
    const minor = numbers
      .filter((n) => n >= 0)
      .map((n) => ({ time: n * time.unitLength, label: n.toLocaleString(words.locale) }));
    return { minor, major: [{ time: from, label: words.unitNames[time.unit] }] };
  }
  const { minor, major } =
    STEPS.find(({ length }) => length >= ((to - from) * TICK_WIDTH) / width) ?? STEPS[STEPS.length - 1];
  const [first, last] = [new Date(time.zone.toWall(from)), new Date(time.zone.toWall(to))];
  /** @type {(tier: Tier) => Tick[]} */
  const along = ([interval, format]) =>
    (interval?.range(interval.floor(first), last) ?? []).map((wall) => ({
      time: time.zone.fromWall(Number(wall)),
      label: format.format(wall),
    }));
  return { minor: along(minor), major: major ? along(major) : [] };
}
