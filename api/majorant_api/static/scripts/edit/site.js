/** The fields of resources and calendars. */

import { choiceField, countField, remark, textField, timeField } from "../forms/fields.js";
import { group, listField } from "../forms/groups.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../forms/fields.js").Field} Field */

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const CLOCK = String.raw`\d{1,2}(?:[:.]\d\d){0,2}`;
const SHIFT = new RegExp(String.raw`(${CLOCK})\s*[-–—]\s*(${CLOCK})`, "g");

/**
 * @param {Plan} plan
 * @param {string | undefined} chosen
 * @returns {Field[]} none if the plan has no calendars
 */
export function calendarField({ calendars }, chosen) {
  /** @type {[string, string][] | undefined} */
  const choices = calendars?.map(({ id }) => [id, id]);
  return choices ? [choiceField("calendar", words.fields.calendar, [["", "–"], ...choices], chosen)] : [];
}

/**
 * @param {ScheduleModel} model
 * @param {import("../model/schedule.js").Resource} [resource]
 */
export function resourceFields({ plan }, resource) {
  return [
    textField("name", words.fields.name, { value: resource?.name, required: true }),
    countField("capacity", words.fields.capacity, { value: resource?.capacity ?? 1, required: true }),
    ...calendarField(plan, resource?.calendar),
  ];
}

/**
 * @param {ScheduleModel} model
 * @param {Calendar} [calendar]
 * @returns {Field[]}
 */
export function calendarFields({ time }, calendar) {
  /** @param {[Time, Time]} [span] */
  function closure(span) {
    const ends = [words.from, words.to].map((label, i) =>
      timeField(String(i), label, time, { suggested: () => span && time.read(span[i]), required: true }),
    );
    const { element, value } = group("stack", ends);
    return { element, value: () => Object.values(value()) };
  }
  const closed = listField("closed", words.addClosure, calendar?.closed ?? [], closure);
  if (!time.dated) return [closed];
  const exceptions = listField("exceptions", words.addException, calendar?.exceptions ?? [], (exception) =>
    group("field-row", [
      textField("date", words.date, { type: "date", value: exception?.date, required: true }),
      shiftsField("hours", words.shifts, exception?.hours),
    ]),
  );
  return [weekField(calendar), remark(words.weekHint), exceptions, closed];
}

/**
 * @param {Calendar | undefined} calendar
 * @returns {Field}
 */
function weekField(calendar) {
  const weekday = new Intl.DateTimeFormat(words.locale, { weekday: "short", timeZone: "UTC" });
  const monday = d3.utcMonday(new Date(0));
  /** @type {(day: string, i: number) => Shifts | undefined} */
  const shiftsOn = (day, i) => (calendar ? calendar.week?.[day] : i < 5 ? [["08:00", "17:00"]] : undefined);
  const days = DAYS.map((day, i) => shiftsField(day, weekday.format(d3.utcDay.offset(monday, i)), shiftsOn(day, i)));
  const { element, value } = group("week", days);
  return { element, value: () => (Object.keys(value()).length ? { week: value() } : {}) };
}

/**
 * @param {string} name
 * @param {string} label
 * @param {Shifts | undefined} shifts
 */
function shiftsField(name, label, shifts) {
  const value = shifts?.map((shift) => shift.join("-")).join(", ");
  return textField(name, label, { value, placeholder: words.closed }, readShifts, words.shiftsHint);
}

/** @param {string} typed such as `8-12, 13:00-17:30` */
function readShifts(typed) {
  if (/[^\s,;]/.test(typed.replace(SHIFT, ""))) return undefined;
  /** @param {string} clock */
  const whole = (clock) => (/\D/.test(clock) ? clock.replaceAll(".", ":") : `${clock}:00`).padStart(5, "0");
  return [...typed.matchAll(SHIFT)].map(([, from, to]) => [whole(from), whole(to)]);
}
