/**
 * Holds the state of one open plan: its live schedule, the user's choices and any what-if. It dispatches `change` when
 * views should redraw, `connection` after each poll, and `address` when a choice is recorded.
 */

import { ClosedTime } from "../model/closed.js";
import { ScheduleModel } from "../model/schedule.js";
import { MINUTE } from "../model/timescale.js";
import { addressOf, readAddress } from "../page/address.js";
import { Poller } from "../service/poller.js";
import { ApiError, planPath, read } from "../service/requests.js";
import { newKey, sendUpdates, whatIf } from "../service/writes.js";

/** @typedef {{element: HTMLElement, update: (model: ScheduleModel) => void}} View */

export class PlanStore extends EventTarget {
  /** @type {ScheduleModel | undefined} */
  live;
  /** @type {ScheduleModel | undefined} the revision before the live one */
  previous;
  /** @type {{updates: Update[], job: string, model: ScheduleModel} | undefined} */
  preview;
  /** @type {ClosedTime | undefined} */
  closed;
  /** @type {Revision[]} */
  revisions = [];
  /** @type {number | undefined} what slip is measured from */
  firstFinish;
  choices = readAddress().choices;

  #unconfirmed = { body: "", key: "" };
  /** @type {Update[] | undefined} the what-if whose answer is wanted */
  #asked;

  /**
   * @param {string} id
   * @param {Session} session
   * @param {AbortSignal} signal ends when the user leaves the plan
   */
  constructor(id, session, signal) {
    super();
    this.id = id;
    this.path = planPath(id);
    this.session = session;
    this.signal = signal;
    const onConnection = () => this.dispatchEvent(new Event("connection"));
    this.poller = new Poller(id, (plan, schedule) => this.#receive(plan, schedule), onConnection, signal);
    const ticking = setInterval(() => this.live?.plan.clock === "wall" && this.#dispatchChange(), MINUTE / 2);
    signal.addEventListener("abort", () => clearInterval(ticking));
  }

  get shown() {
    return this.preview?.model ?? this.live;
  }

  /** The schedule that the shown one is compared with: the live one during a what-if, else the previous revision. */
  get baseline() {
    return this.preview ? this.live : this.previous;
  }

  /** @param {string} name */
  choice(name) {
    return this.choices.get(name) ?? "";
  }

  /**
   * Records choices in the address. An empty value clears one.
   * @param {Record<string, string>} choices
   */
  remember(choices) {
    if (this.signal.aborted) return;
    this.choices = this.#with(choices);
    try {
      history.replaceState(null, "", addressOf(this.id, readAddress().view, this.choices));
    } catch {
      // Safari refuses a burst of these, as from a held arrow key. The next one catches up.
    }
    this.dispatchEvent(new Event("address"));
  }

  /** @param {Record<string, string>} choices */
  choose(choices) {
    this.remember(choices);
    this.#dispatchChange();
  }

  /** @param {{activity?: string, resource?: string}} subject */
  select({ activity = "", resource = "" }) {
    this.choose({ activity, resource, panel: "" });
  }

  /**
   * @param {string} view
   * @param {Record<string, string>} choices
   */
  address(view, choices = {}) {
    return addressOf(this.id, view, this.#with(choices));
  }

  /**
   * Sends updates to the service. A retry of the same updates reuses the idempotency key, since the first attempt may
   * have arrived.
   * @param {Update[]} updates
   */
  async report(updates) {
    const body = JSON.stringify(updates);
    if (this.#unconfirmed.body !== body) this.#unconfirmed = { body, key: newKey() };
    const { key } = this.#unconfirmed;
    const preview = JSON.stringify(this.preview?.updates) === body ? this.preview?.job : undefined;
    const outcome = await sendUpdates(this.id, updates, key, preview).catch(async (error) => {
      if (!(error instanceof ApiError && error.problems[0]?.code === "no_preview")) throw error;
      // The what-if has expired. Asked again on the same revision, it gets the same answer.
      return sendUpdates(this.id, updates, key, (await whatIf(this.id, updates)).job);
    });
    this.#unconfirmed = { body: "", key: "" };
    if (JSON.stringify(this.#asked) === body) this.discardPreview();
    this.poller.pollNow();
    return outcome;
  }

  /** @param {Update[]} updates */
  async previewUpdates(updates) {
    this.#asked = updates;
    const { job, schedule } = await whatIf(this.id, updates);
    if (this.#asked !== updates || !this.live) return;
    const { plan } = this.live;
    this.preview = {
      updates,
      job,
      model: new ScheduleModel({ ...plan, updates: [...(plan.updates ?? []), ...updates] }, schedule),
    };
    this.#dispatchChange();
  }

  discardPreview() {
    this.preview = this.#asked = undefined;
    this.#dispatchChange();
  }

  /**
   * @param {Plan} plan
   * @param {Schedule} schedule
   */
  #receive(plan, schedule) {
    const revised = schedule.revision !== this.live?.schedule.revision;
    if (revised) this.previous = this.live?.schedule.revision === schedule.revision - 1 ? this.live : undefined;
    this.live = new ScheduleModel(plan, schedule);
    this.#dispatchChange();
    // A failure is ignored: the chart can be drawn without this data, and the poller reports a lost connection.
    if (revised || schedule.final) this.#readClosedTimeAndHistory(this.live).catch(() => {});
    if (revised && this.preview && this.#asked) this.previewUpdates(this.#asked).catch(() => this.discardPreview());
  }

  /**
   * Reads closed time, the revisions and the first finish, and then the previous schedule unless it is already held.
   * @param {ScheduleModel} model
   */
  async #readClosedTimeAndHistory(model) {
    const current = () => this.live?.schedule.revision === model.schedule.revision;
    const [closed, history, list] = await Promise.all(
      [`${this.path}/closed`, `${this.path}/revisions`, "v1/plans"].map(read),
    );
    if (this.closed && !current()) return;
    /** @type {PlanSummary | undefined} */
    const summary = list.plans.find((/** @type {PlanSummary} */ { id }) => id === this.id);
    this.firstFinish = summary && model.time.read(summary.first_finish);
    this.closed = new ClosedTime(closed, model.time);
    this.revisions = history.revisions;
    this.#dispatchChange();
    const before = this.revisions.findLast(({ revision }) => revision < model.schedule.revision);
    if (this.previous || !before || !current()) return;
    const schedule = await read(`${this.path}/schedule?revision=${before.revision}`);
    if (!current()) return;
    this.previous = new ScheduleModel(model.plan, schedule);
    this.#dispatchChange();
  }

  /** @param {Record<string, string>} changes */
  #with(changes) {
    const merged = Object.entries({ ...Object.fromEntries(this.choices), ...changes });
    return new URLSearchParams(merged.filter(([, value]) => value));
  }

  #dispatchChange() {
    this.dispatchEvent(new Event("change"));
  }
}
