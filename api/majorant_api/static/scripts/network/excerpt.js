/** Which part of a plan's network is drawn: all of a small one, and the next work on one contour of a large one. */

/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../model/schedule.js").Resource} Resource */
/** @typedef {{activities: Activity[], links: import("../model/schedule.js").Link[], contours: Resource[], whole: boolean}} Excerpt */

const MOST_ACTIVITIES = 40;
const MOST_MEMBERS = 5;

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {Resource[]} contours
 * @param {Resource | undefined} chosen
 * @returns {Excerpt} its contours share no activity, so each can be drawn as an outline
 */
export function excerptOf(model, contours, chosen) {
  const whole = model.activities.length <= MOST_ACTIVITIES;
  const core = whole
    ? model.activities
    : nextOf(chosen?.activities ?? model.activities, chosen ? MOST_MEMBERS : MOST_ACTIVITIES);
  const touching = whole ? [] : core.flatMap((each) => [...model.linksInto(each), ...model.linksOutOf(each)]);
  const activities = [...new Set([...core, ...touching.flatMap(({ from, to }) => [from, to])])].slice(
    0,
    MOST_ACTIVITIES,
  );
  const drawn = new Set(activities);
  const links = activities.flatMap((each) => model.linksInto(each)).filter(({ from }) => drawn.has(from));
  const members = contours.flatMap((contour) => contour.activities);
  const apart = whole && new Set(members).size === members.length;
  return { activities, links, contours: apart ? contours : chosen ? [chosen] : [], whole };
}

/**
 * @param {Activity[]} activities
 * @param {number} count
 */
function nextOf(activities, count) {
  const ordered = activities.toSorted((a, b) => a.start - b.start);
  const open = ordered.findIndex(({ state }) => state !== "finished");
  return open < 0 ? ordered.slice(-count) : ordered.slice(open, open + count);
}
