/** The demo's simulated shift. It reads the schedule and sends ordinary updates, as people on the site would. */

import { HOUR, MINUTE } from "../model/timescale.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { sleep } from "../service/requests.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */

const STEPS = 16;
const STEP_LENGTH = 45 * MINUTE;
const PAUSE_MS = 3500;
const WARM_UP_SHARE = 0.08; // of the activities: at a plan's very start, most machines have nothing to do yet

/** @param {import("./store.js").PlanStore} store */
export function shiftButton(store) {
  const button = h("button", { type: "button", class: "demo", onclick: () => (playing ? show(undefined) : play()) });
  /** @type {symbol | undefined} identifies the run, so that a paused run does not resume when a new one starts */
  let playing;
  let step = 0;

  /** @param {symbol | undefined} run */
  function show(run) {
    playing = run;
    fill(button, icon(run ? "pause" : "play"), run ? words.pauseShift : words.playShift);
  }

  async function play() {
    const run = Symbol();
    show(run);
    const isPlaying = () => playing === run && !store.signal.aborted;
    while (isPlaying()) {
      const updates = nextReports(store.live, step++);
      const write = updates.length ? store.send(updates) : undefined;
      if (!write || step % STEPS === 0) break;
      do await sleep(PAUSE_MS);
      while (isPlaying() && store.outbox.pending.includes(write));
      if (write.state !== "accepted") break;
    }
    if (playing === run) show(undefined);
  }

  show(undefined);
  return button;
}

/**
 * Returns updates for the work that starts and finishes as planned in the next step, and one disruption at its end.
 * @param {ScheduleModel} model
 * @param {number} step
 * @returns {Update[]}
 */
function nextReports(model, step) {
  const open = model.activities.filter(({ state }) => state !== "finished");
  const nextEvent = d3.min(open, ({ state, start, finish }) => (state === "planned" ? start : finish));
  if (nextEvent === undefined) return [];
  const busy = d3.quantile(model.activities, WARM_UP_SHARE, ({ finish }) => finish) ?? 0;
  const until = Math.max(model.now + STEP_LENGTH, nextEvent, busy);
  const at = model.time.write(until);
  /** @type {Update[]} */
  const updates = [{ type: "clock", at }];
  for (const { id, state, start, finish, uses } of open) {
    if (state === "planned" && start <= until)
      updates.push({ type: "started", activity: id, at: model.time.write(start), uses });
    if (finish <= until) updates.push({ type: "finished", activity: id, at: model.time.write(finish) });
  }
  const running = open.filter(({ start, finish }) => start <= until && until < finish);
  return [...updates, ...disruption(model, running, until, step)];
}

/**
 * Returns an overrun, a breakdown or an early finish for one running activity, preferably a critical one that uses a
 * resource.
 * @param {ScheduleModel} model
 * @param {ScheduleModel["activities"]} running
 * @param {number} time
 * @param {number} step
 * @returns {Update[]}
 */
function disruption(model, running, time, step) {
  const random = d3.randomLcg(step + 1);
  const affected = d3.greatest(
    running,
    (activity) => Number(activity.critical) + 2 * Math.sign(activity.uses.length) + random(),
  );
  if (!affected) return [];
  const at = model.time.write(time);
  const machine = affected.uses.find((id) => model.resources.get(id)?.capacity === 1);
  if (step % 5 === 1 && machine)
    return [{ type: "down", resource: machine, at, until: model.time.write(time + 4 * HOUR) }];
  const left = Math.min(affected.finish - time, 4 * HOUR);
  const remaining = step % 5 === 3 ? left / 2 : left + (1 + random()) * HOUR;
  return [{ type: "progress", activity: affected.id, at, remaining: `${5 * Math.ceil(remaining / (5 * MINUTE))}m` }];
}
