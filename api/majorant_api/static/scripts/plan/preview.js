/** What-ifs: a change that is proposed, and the schedule that it would give. */

import { ClosedTime } from "../model/closed.js";
import { edited, idOf } from "../model/edited.js";
import { ScheduleModel } from "../model/schedule.js";
import { read } from "../service/requests.js";

/**
 * @typedef {object} Proposal
 * @property {Update[]} updates an upload is one of the type `plan`, as in the log
 * @property {() => Promise<import("../service/writes.js").Answer>} ask
 * @property {(job: string) => unknown} apply
 *
 * @typedef {{proposal: Proposal, job: string, model: ScheduleModel, closed: ClosedTime | undefined}} Preview
 */

/**
 * @param {import("./store.js").PlanStore} store
 * @param {Proposal} proposal
 * @returns {Promise<Preview>}
 */
export async function previewOf(store, proposal) {
  const { job, schedule } = await proposal.ask();
  const { updates } = proposal;
  const model = new ScheduleModel(edited(store.live.plan, updates), schedule);
  // The service lays out only the calendars that are in force.
  const changesCalendars = updates.some(({ type, calendar }) => type === "plan" || (calendar && type === "changed"));
  if (changesCalendars) return { proposal, job, model, closed: undefined };
  const to = String(model.time.write(model.finish + (model.finish - model.start) / 4));
  const changed = updates.flatMap(({ resource }) => model.resources.get(idOf(resource)) ?? []);
  const closed = new ClosedTime(await read(`${store.path}/closed?${new URLSearchParams({ to })}`), model.time, changed);
  return { proposal, job, model, closed };
}
