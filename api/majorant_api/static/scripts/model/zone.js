/** Clock readings in a time zone. A "wall" time is such a reading, held as if it were UTC. */

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** @param {string} text that ends in an offset such as `+05:00` */
function offsetIn(text) {
  const [, sign, hours, minutes] = /([+-])(\d\d):(\d\d)(:\d\d)?$/.exec(text) ?? [];
  return sign ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * MINUTE : undefined;
}

/**
 * A device that is never online may have old rules for a zone, or none. Then the service's own offset is used.
 * @param {string} timeZone
 * @param {string} sample a time that the service wrote in that zone
 * @returns {(time: number) => number}
 */
function offsetsOf(timeZone, sample) {
  const stated = offsetIn(sample);
  try {
    const clock = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    /** @param {number} time */
    const offsetAt = (time) => offsetIn(clock.format(time)) ?? 0;
    if (stated === undefined || stated === offsetAt(Date.parse(sample))) return offsetAt;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return () => stated ?? 0;
}

export class Zone {
  #offsetAt;
  /** @type {Map<number, number>} asking `Intl` is slow */
  #offsetsByDay = new Map();

  /**
   * @param {string} name
   * @param {string} sample
   */
  constructor(name, sample) {
    this.name = name;
    this.#offsetAt = offsetsOf(name, sample);
  }

  /** @param {number} time */
  toWall(time) {
    const day = Math.floor(time / DAY);
    const offset = this.#offsetOnDay(day);
    return time + (offset === this.#offsetOnDay(day + 1) ? offset : this.#offsetAt(time));
  }

  /** @param {number} wall */
  fromWall(wall) {
    const guess = wall - (this.toWall(wall) - wall);
    return wall - (this.toWall(guess) - guess);
  }

  /** @param {number} day */
  #offsetOnDay(day) {
    const offset = this.#offsetsByDay.get(day) ?? this.#offsetAt(day * DAY);
    this.#offsetsByDay.set(day, offset);
    return offset;
  }
}
