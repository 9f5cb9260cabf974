/**
 * Holds the state of one open plan: its live schedule, the user's choices and any what-if. It dispatches `change` when
 * views should redraw, `connection` after each poll, and `address` when a choice is recorded.
 */

import { ClosedTime } from "../model/closed.js";
import { ScheduleModel } from "../model/schedule.js";
import { MINUTE } from "../model/timescale.js";
import { addressOf, readAddress } from "../page/address.js";
import { Outbox } from "../service/outbox.js";
import { Poller } from "../service/poller.js";
import { ApiError, planPath, read, sleep } from "../service/requests.js";
import { whatIf } from "../service/writes.js";
import { previewOf } from "./preview.js";

const RETRY_MS = 2000;

/** @typedef {{element: HTMLElement, update: (model: ScheduleModel) => void}} View */

export class PlanStore extends EventTarget {
  /** @type {ScheduleModel | undefined} the revision before the live one */
  previous;
  /** @type {import("./preview.js").Preview | undefined} */
  preview;
  /** Whether a write from this page led to the live revision. */
  isOwnRevision = false;
  /** @type {unknown} why the user's last action failed, if it did */
  failure;
  /** @type {Revision[]} */
  revisions = [];
  /** @type {number | undefined} what slip is measured from */
  firstFinish;
  choices = readAddress().choices;

  /** @type {ScheduleModel | undefined} */
  #live;
  /** @type {{time: ClosedTime, revision: number} | undefined} */
  #closed;
  /** @type {import("./preview.js").Proposal | undefined} the what-if whose answer is wanted */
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
    this.mayReport = session.role !== "read";
    this.mayPlan = session.role === "plan";
    this.signal = signal;
    this.outbox = new Outbox(id, (write) => this.#follow(write), signal);
    const onConnection = () => this.dispatchEvent(new Event("connection"));
    this.poller = new Poller(id, (plan, schedule) => this.#receive(plan, schedule), onConnection, signal);
    const ticking = setInterval(() => this.#live?.today && this.#dispatchChange(), MINUTE / 2);
    signal.addEventListener("abort", () => clearInterval(ticking));
  }

  get isLoaded() {
    return Boolean(this.#live);
  }

  /** The newest schedule. No view is opened before the first has come. */
  get live() {
    return /** @type {ScheduleModel} */ (this.#live);
  }

  /** The shown schedule's closed time, or for a moment that of the revision before. */
  get closed() {
    return this.preview ? this.preview.closed : this.#closed?.time;
  }

  get isClosedTimeCurrent() {
    return Boolean(this.preview) || this.#closed?.revision === this.live.schedule.revision;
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

  /** @param {{activity?: string, resource?: string, calendar?: string, panel?: string}} subject of the side panel */
  select(subject) {
    this.choose({ activity: "", resource: "", calendar: "", panel: "", ...subject });
  }

  /**
   * @param {string} view
   * @param {Record<string, string>} choices
   */
  address(view, choices = {}) {
    return addressOf(this.id, view, this.#with(choices));
  }

  /**
   * Runs an action of the user's. Its failure is shown until the next action.
   * @param {() => unknown} action
   */
  async attempt(action) {
    this.failure = undefined;
    try {
      await action();
    } catch (error) {
      this.failure = error;
    }
    this.#dispatchChange();
  }

  /**
   * Puts updates in the outbox. If they are the ones being previewed, that very schedule is kept.
   * @param {Update[]} updates
   */
  send(updates) {
    const isPreviewed = JSON.stringify(this.preview?.proposal.updates) === JSON.stringify(updates);
    const job = isPreviewed ? this.preview?.job : undefined;
    this.preview = this.#asked = this.failure = undefined;
    return this.outbox.send(updates, job);
  }

  /**
   * @param {Update[]} updates
   * @param {() => unknown} apply
   */
  previewUpdates(updates, apply = () => this.send(updates)) {
    return this.propose({ updates, ask: () => whatIf(this.id, updates), apply });
  }

  /**
   * Shows a what-if, unless it is discarded or another is asked for meanwhile.
   * @param {import("./preview.js").Proposal} proposal
   */
  async propose(proposal) {
    this.#asked = proposal;
    try {
      const preview = await previewOf(this, proposal);
      if (this.#asked !== proposal) return;
      [this.preview, this.failure] = [preview, undefined];
      this.#dispatchChange();
    } catch (error) {
      if (this.#asked !== proposal) return;
      this.discardPreview();
      throw error;
    }
  }

  applyPreview() {
    return this.attempt(() => this.preview?.proposal.apply(this.preview.job));
  }

  discardPreview() {
    if (!this.#asked) return;
    this.preview = this.#asked = undefined;
    this.#dispatchChange();
  }

  /** @param {import("../service/outbox.js").Write} write */
  #follow(write) {
    if (write.state === "accepted") this.poller.pollNow();
    if (this.#live) this.outbox.forgetUpTo(this.#live.schedule.revision);
    this.#dispatchChange();
  }

  /**
   * @param {Plan} plan
   * @param {Schedule} schedule
   */
  #receive(plan, schedule) {
    const [before, asked] = [this.#live?.schedule.revision, this.#asked];
    const revised = schedule.revision !== before;
    if (revised) this.previous = before === schedule.revision - 1 ? this.#live : undefined;
    if (revised) this.isOwnRevision = this.outbox.pending.length > 0;
    this.#live = new ScheduleModel(plan, schedule);
    this.outbox.forgetUpTo(schedule.revision);
    this.#dispatchChange();
    if (revised || schedule.final) void this.#readSurroundings(this.#live);
    if (revised && asked && this.preview) void this.attempt(() => this.propose(asked));
  }

  /**
   * Reads what the views need beside a schedule, and tries again for as long as it is the newest.
   * @param {ScheduleModel} model
   */
  async #readSurroundings(model) {
    const current = () => !this.signal.aborted && this.live.schedule.revision === model.schedule.revision;
    while (current()) {
      try {
        return await this.#readClosedTimeAndHistory(model, current);
      } catch (error) {
        if (error instanceof ApiError && error.isFinal) return;
        await sleep(RETRY_MS);
      }
    }
  }

  /**
   * Reads closed time, the revisions and the first finish, and then the previous schedule unless it is already held.
   * @param {ScheduleModel} model
   * @param {() => boolean} current
   */
  async #readClosedTimeAndHistory(model, current) {
    const [closed, history, list] = await Promise.all(
      [`${this.path}/closed`, `${this.path}/revisions`, "v1/plans"].map(read),
    );
    if (this.#closed && !current()) return;
    /** @type {PlanSummary | undefined} */
    const summary = list.plans.find((/** @type {PlanSummary} */ { id }) => id === this.id);
    this.firstFinish = summary && model.time.read(summary.first_finish);
    this.#closed = { time: new ClosedTime(closed, model.time), revision: model.schedule.revision };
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
