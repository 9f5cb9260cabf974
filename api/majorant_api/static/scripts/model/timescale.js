/**
 * Reads, writes and formats a plan's times. They are held as milliseconds: since 1970 in a plan with dates, since 0 in
 * one without.
 * They are shown in the plan's zone, whatever the device's.
 */

import { words } from "../words/language.js";
import { Zone } from "./zone.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
const UNITS = { minutes: MINUTE, hours: HOUR, days: DAY };

/** @type {Record<string, number>} */
const LETTERS = { s: 1000, m: MINUTE, h: HOUR, d: DAY };

const decimal = new Intl.NumberFormat(words.locale, { maximumFractionDigits: 2 });
/** @param {Intl.DateTimeFormatOptions} options */
const wallFormat = (options) => new Intl.DateTimeFormat(words.locale, { timeZone: "UTC", ...options });

/** Formats for a zone's wall times. */
export const WALL = {
  clock: wallFormat({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" }),
  day: wallFormat({ weekday: "short", day: "numeric", month: "short" }),
  date: wallFormat({ day: "numeric", month: "short" }),
  fullDate: wallFormat({ day: "numeric", month: "short", year: "numeric" }),
  longDay: wallFormat({ weekday: "long", day: "numeric", month: "long", year: "numeric" }),
  shortMonth: wallFormat({ month: "short" }),
  month: wallFormat({ month: "long", year: "numeric" }),
  year: wallFormat({ year: "numeric" }),
};

export class TimeScale {
  #year;

  /**
   * @param {{unit?: Unit, timezone?: string}} plan
   * @param {Time} now a string if the plan has dates; if it is near today, times in its year are shown without a year
   */
  constructor({ unit = "hours", timezone = "UTC" }, now) {
    this.unit = unit;
    this.unitLength = UNITS[unit];
    this.zone = new Zone(timezone, String(now));
    this.dated = typeof now === "string";

    const current = Math.abs(this.read(now) - Date.now()) < 180 * DAY;
    this.#year = current ? new Date(this.read(now)).getUTCFullYear() : undefined;
  }

  /** @param {Time} time */
  read(time) {
    if (typeof time === "number" || !this.dated) return this.length(time);
    const wall = /(Z|[+-]\d\d:\d\d)$/.test(time) ? NaN : Date.parse(`${time}Z`);
    return Number.isNaN(wall) ? Date.parse(time) : this.zone.fromWall(wall);
  }

  /** @param {Duration} amount of elapsed time, as the service writes it: a number of the plan's unit, or such as `20m` */
  length(amount) {
    return typeof amount === "number" ? amount * this.unitLength : parseFloat(amount) * LETTERS[amount.slice(-1)];
  }

  /**
   * @param {number} time
   * @returns {Time}
   */
  write(time) {
    return this.dated ? new Date(time).toISOString() : Number((time / this.unitLength).toFixed(9));
  }

  /** @param {number} time */
  moment(time) {
    if (!this.dated) return `${decimal.format(time / this.unitLength)}\u00a0${words.units[this.unit]}`;
    const wall = this.zone.toWall(time);
    const day = new Date(wall).getUTCFullYear() === this.#year ? WALL.day : WALL.fullDate;
    return `${day.format(wall)}, ${WALL.clock.format(wall)}`;
  }

  /**
   * Formats `time`, leaving out the date if it is on the same day as `beside`.
   * @param {number} time
   * @param {number} beside
   */
  brief(time, beside) {
    const sameDay =
      this.dated && Math.floor(this.zone.toWall(time) / DAY) === Math.floor(this.zone.toWall(beside) / DAY);
    return sameDay ? WALL.clock.format(this.zone.toWall(time)) : this.moment(time);
  }

  /** @param {{start: number, finish: number}} span */
  span({ start, finish }) {
    return start === finish ? this.moment(start) : `${this.moment(start)} – ${this.brief(finish, start)}`;
  }

  /**
   * Formats an amount of working time. Hours are never converted to days, whose length depends on a calendar.
   * @param {Duration} amount of the plan's unit, or text such as `90m`
   */
  work(amount) {
    if (typeof amount === "string") {
      const [, count, letter] = /^([\d.]+)\s*([mh])$/.exec(amount) ?? [];
      return count ? twoParts(Number(count) * (letter === "h" ? HOUR : MINUTE), "hours", "minutes") || amount : amount;
    }
    if (this.dated && this.unit === "hours" && amount >= 1 / 60) return twoParts(amount * HOUR, "hours", "minutes");
    return `${decimal.format(amount)}\u00a0${words.units[this.unit]}`;
  }

  /** @param {number} amount of the plan's unit; its sign is dropped */
  elapsed(amount) {
    const length = Math.abs(amount) * this.unitLength;
    if (!this.dated || length < MINUTE) return this.work(Math.abs(amount));
    return length >= 2 * DAY ? twoParts(length, "days", "hours") : twoParts(length, "hours", "minutes");
  }
}

/**
 * Returns a scale for real times, such as when a report was received. It uses the plan's zone if the plan has dates,
 * and otherwise the device's.
 * @param {TimeScale} [plan]
 */
export function wallClock(plan) {
  const timezone = plan?.dated ? plan.zone.name : Intl.DateTimeFormat().resolvedOptions().timeZone;
  return new TimeScale({ timezone }, new Date().toISOString());
}

/**
 * @param {number} length
 * @param {Unit} large
 * @param {Unit} small
 */
function twoParts(length, large, small) {
  const total = Math.round(length / UNITS[small]);
  const ratio = UNITS[large] / UNITS[small];
  const [whole, rest] = [Math.floor(total / ratio), total % ratio];
  const parts = [
    whole && `${decimal.format(whole)}\u00a0${words.units[large]}`,
    rest && `${rest}\u00a0${words.units[small]}`,
  ];
  return parts.filter(Boolean).join("\u00a0");
}
