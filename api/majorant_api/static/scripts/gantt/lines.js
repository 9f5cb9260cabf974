/**
 * Arranges activities into the chart's lines. All lines are equally high, so the visible ones are found by division.
 */

import { withEarlierParts } from "../model/schedule.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").Activity} Activity */
/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/closed.js").Span} Span */

/**
 * @typedef {object} Line
 * @property {"resource" | "lane" | "group" | "activity"} kind a lane continues the resource above it
 * @property {string} key a resource's or activity's id, or a group's path
 * @property {string} label
 * @property {number} depth
 * @property {Activity[]} bars in order, and not overlapping
 * @property {Activity[]} baselineBars where the work that moved used to be
 * @property {Span} [summary] of a group
 * @property {boolean} [folded]
 */

/**
 * @param {Activity} activity
 * @param {ScheduleModel | undefined} baseline
 * @returns {Activity | undefined} the same activity in the baseline, if its times or resources have changed
 */
export function baselineIfMoved(activity, baseline) {
  const was = baseline?.byId.get(activity.id);
  const stayed =
    was?.start === activity.start &&
    was.finish === activity.finish &&
    was.uses.every((id) => activity.uses.includes(id));
  return stayed ? undefined : was;
}

/**
 * @param {ScheduleModel} model
 * @param {Activity[]} activities
 * @param {ScheduleModel | undefined} baseline
 */
export function linesByResource(model, activities, baseline) {
  /** @type {Map<string, Line[]>} */
  const lanes = new Map();
  for (const { id, name } of [...model.resources.values(), { id: "", name: words.noResource }]) {
    lanes.set(id, [{ kind: "resource", key: id, label: name, depth: 0, bars: [], baselineBars: [] }]);
  }
  /** @param {Activity} activity */
  const resourceIds = ({ uses }) => (uses.length ? uses : [""]);
  for (const activity of withEarlierParts(activities).sort((a, b) => a.start - b.start)) {
    const taken = resourceIds(activity).map((id) => takeLane(lanes.get(id) ?? [], activity));
    const was = !activity.isEarlierPart && baselineIfMoved(activity, baseline);
    if (!was) continue;
    for (const id of resourceIds(was))
      (taken.find(({ key }) => key === id) ?? lanes.get(id)?.[0])?.baselineBars.push(was);
  }
  const all = [...lanes.values()].flat();
  /** @param {Line} line */
  const inUse = ({ bars, baselineBars }) => bars.length + baselineBars.length > 0;
  const idle = activities.length === model.activities.length ? all.filter((line) => line.key && !inUse(line)) : [];
  return [...all.filter(inUse), ...idle];
}

/**
 * @param {Line[]} lanes
 * @param {Activity} activity
 */
function takeLane(lanes, activity) {
  let lane = lanes.find(({ bars }) => !bars.length || bars[bars.length - 1].finish <= activity.start);
  if (!lane) lanes.push((lane = { ...lanes[0], kind: "lane", bars: [], baselineBars: [] }));
  lane.bars.push(activity);
  return lane;
}

/** @typedef {Span & {members: (Branch | Activity)[], path: string, label: string}} Branch */

/**
 * @param {Activity[]} activities
 * @param {(activity: Activity) => string[]} pathOf
 * @param {Set<string>} folded the paths of the groups that are closed
 * @param {ScheduleModel | undefined} baseline
 */
export function linesByActivity(activities, pathOf, folded, baseline) {
  /**
   * @param {Branch | Activity} member
   * @param {number} depth
   * @returns {Line[]}
   */
  function linesOf(member, depth) {
    if (!("members" in member)) {
      const was = baselineIfMoved(member, baseline);
      return [
        {
          kind: "activity",
          key: member.id,
          label: member.name,
          depth,
          bars: [...member.earlierParts, member],
          baselineBars: was ? [was] : [],
        },
      ];
    }
    const { path, label, members } = member;
    /** @type {Line} */
    const line = {
      kind: "group",
      key: path,
      label,
      depth,
      bars: [],
      baselineBars: [],
      summary: member,
      folded: folded.has(path),
    };
    return line.folded ? [line] : [line, ...members.flatMap((each) => linesOf(each, depth + 1))];
  }
  return treeOf(activities, pathOf).flatMap((member) => linesOf(member, 0));
}

/**
 * @param {Activity[]} activities
 * @param {(activity: Activity) => string[]} pathOf
 */
function treeOf(activities, pathOf) {
  /** @type {Branch["members"]} */
  const top = [];
  /** @type {Map<string, Branch>} */
  const branches = new Map();
  for (const activity of activities) {
    let [siblings, path] = [top, ""];
    for (const label of pathOf(activity)) {
      path += `${label}\n`;
      let branch = branches.get(path);
      if (!branch) {
        branches.set(path, (branch = { path, label, members: [], start: Infinity, finish: -Infinity }));
        siblings.push(branch);
      }
      branch.start = Math.min(branch.start, (activity.earlierParts[0] ?? activity).start);
      branch.finish = Math.max(branch.finish, activity.finish);
      siblings = branch.members;
    }
    siblings.push(activity);
  }
  return top;
}
