/** A report's time moves the whole plan's clock, so a time that looks mistaken is asked about first. */

import { DAY, MINUTE } from "../model/timescale.js";
import { ask } from "../page/controls.js";
import { words } from "../words/language.js";

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Update[]} updates
 * @returns {Promise<boolean>} whether to send them
 */
export async function confirmTime(model, updates) {
  const doubt = doubtAbout(model, updates);
  return !doubt || Boolean(await ask(words.checkTheTime, doubt, { send: words.sendAnyway }));
}

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Update[]} updates
 */
function doubtAbout({ time, now, today, activities, byId }, updates) {
  const latest = d3.max(updates, ({ at }) => (at == null ? undefined : time.read(at))) ?? -Infinity;
  if (latest <= now) return undefined;
  if (today !== undefined) return latest > today + 5 * MINUTE ? words.inTheFuture(time.moment(latest)) : undefined;
  const own = byId.get(String(updates[0].activity));
  const overtaken = activities.filter(
    (each) =>
      each !== own && each.state !== "finished" && (each.state === "planned" ? each.start : each.finish) < latest,
  );
  const move = words.movesTheClock(time.moment(now), time.moment(latest));
  if (overtaken.length) return `${move} ${words.putsOff(words.activityCount(overtaken.length))}`;
  return latest > Math.max(now, own?.finish ?? now) + Math.max(DAY, 7 * time.unitLength) ? move : undefined;
}
