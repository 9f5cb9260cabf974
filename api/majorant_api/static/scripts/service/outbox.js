/**
 * The writes to one plan that are not decided yet. Each is kept on the device with its idempotency key before it is
 * sent, and is then sent unchanged and in order until the service has it. So it survives a reload, and counts once.
 */

import { ApiError, planPath } from "./requests.js";
import { storageKey } from "./storage.js";
import { asPreviewed, newKey, postWrite, revisionOf, whatIf } from "./writes.js";

const PAUSE_MS = { least: 60, waiting: 1000, offline: 3000 };

/**
 * @typedef {object} Write
 * @property {string} key
 * @property {number} order
 * @property {Update[]} updates an undo is one of the type `undo`, as in the log
 * @property {"sending" | "kept" | "received" | "accepted" | "rejected" | "dropped"} state
 * @property {string} [preview] the job of the what-if whose schedule is to be kept
 * @property {boolean} [tried] it may have arrived, though no reply did
 * @property {boolean} [withdrawn] it is undone as soon as its revision is known
 * @property {string} [job]
 * @property {number} [revision]
 * @property {Problem[]} [problems]
 */

/** @param {Write} write */
const isUndecided = ({ state }) => state === "sending" || state === "kept" || state === "received";

export class Outbox {
  /** @type {Write[]} oldest first; a rejected one stays until it is dropped, and an accepted one until it is shown */
  writes;

  #plan;
  #prefix;
  #onChange;
  #signal;
  #wake = () => {};
  #pause = PAUSE_MS.least;

  /**
   * @param {string} plan
   * @param {(write: Write) => void} onChange
   * @param {AbortSignal} signal
   */
  constructor(plan, onChange, signal) {
    this.#plan = plan;
    this.#prefix = storageKey(`outbox/${plan}/`);
    this.#onChange = onChange;
    this.#signal = signal;
    // Each write is stored apart, so that two tabs cannot overwrite each other's.
    this.writes = Object.keys(localStorage)
      .filter((name) => name.startsWith(this.#prefix))
      .map((name) => JSON.parse(localStorage[name]))
      .sort((a, b) => a.order - b.order);
    addEventListener("online", () => this.#wake(), { signal });
    queueMicrotask(() => this.#run());
  }

  /** The writes that will count, unless they are rejected, and that the schedule does not show yet. */
  get pending() {
    return this.writes.filter(({ state, withdrawn }) => state !== "rejected" && !withdrawn);
  }

  /**
   * @param {Update[]} updates
   * @param {string} [preview]
   */
  send(updates, preview) {
    const order = Math.max(Date.now(), (this.writes.at(-1)?.order ?? 0) + 1);
    /** @type {Write} */
    const write = { key: newKey(), order, updates, preview, state: "sending" };
    this.#store(write);
    this.writes.push(write);
    this.#pause = PAUSE_MS.least;
    this.#wake();
    this.#onChange(write);
    return write;
  }

  /** @param {number} revision of the write to withdraw */
  undo(revision) {
    const isAsked = this.pending.some(({ updates }) => updates[0].undoes === revision);
    if (!isAsked) this.send([{ type: "undo", undoes: revision }]);
  }

  /**
   * Takes a write back, however far it has got.
   * @param {Write} write
   */
  withdraw(write) {
    if (write.state === "rejected" || !write.tried) return this.#set(write, { state: "dropped" });
    this.#set(write, { withdrawn: true });
    if (write.revision) this.undo(write.revision);
  }

  /** @param {number} shown the live schedule's revision */
  forgetUpTo(shown) {
    this.writes = this.writes.filter(({ revision }) => !revision || revision > shown);
  }

  async #run() {
    while (!this.#signal.aborted) {
      await this.#advance().catch(() => {
        this.#pause = PAUSE_MS.offline;
        for (const write of this.writes) if (write.state === "sending") this.#set(write, { state: "kept" });
      });
      await new Promise((wake) => {
        this.#wake = () => wake(undefined);
        if (this.writes.some(isUndecided)) setTimeout(wake, this.#pause);
      });
      this.#pause = Math.min(PAUSE_MS.waiting, 1.5 * this.#pause);
    }
  }

  /** Sends what is unsent, and then asks what became of the rest. It throws if the service cannot be reached. */
  async #advance() {
    const unsent = () => this.writes.find((write) => isUndecided(write) && !write.job);
    for (let write; (write = unsent());) {
      await this.#post(write).catch((error) => this.#reject(write, error));
    }
    for (const write of this.writes.filter(isUndecided)) {
      if (write.job) await this.#follow(write, write.job).catch((error) => this.#reject(write, error));
      if (isUndecided(write)) return;
    }
  }

  /** @param {Write} write */
  async #post(write) {
    const { key, updates, preview } = write;
    // Another tab has sent it, or taken it back.
    if (!write.tried && !localStorage.getItem(this.#prefix + key)) return this.#set(write, { state: "dropped" });
    const mayHaveArrived = write.tried || navigator.onLine;
    this.#set(write, { tried: true });
    const path = planPath(this.#plan);
    /** @param {string} [job] */
    const post = (job) =>
      updates[0].type === "undo"
        ? postWrite(`${path}/undo`, { revision: updates[0].undoes }, key)
        : postWrite(`${path}/updates${job ? `?preview=${job}` : ""}`, updates, key);
    try {
      const job = await (preview ? asPreviewed(post, preview, () => whatIf(this.#plan, updates)) : post());
      this.#set(write, { job, state: "received" });
    } catch (error) {
      write.tried = mayHaveArrived;
      this.#store(write);
      throw error;
    }
  }

  /**
   * @param {Write} write
   * @param {string} job
   */
  async #follow(write, job) {
    const revision = await revisionOf(job);
    if (!revision) return;
    if (write.withdrawn) this.undo(revision);
    this.#set(write, { revision, state: "accepted" });
  }

  /**
   * @param {Write} write
   * @param {unknown} error is thrown again unless it is the service's last word
   */
  #reject(write, error) {
    if (!(error instanceof ApiError)) throw error;
    // A write that a proxy turns away would hold up all the others, unless the user could give it up.
    if (!error.isFinal && !(write.withdrawn && error.code === "http" && error.status < 500)) throw error;
    this.#set(write, { state: write.withdrawn ? "dropped" : "rejected", problems: error.problems });
  }

  /**
   * @param {Write} write
   * @param {Partial<Write>} news
   */
  #set(write, news) {
    this.#store(Object.assign(write, news));
    if (write.state === "dropped") this.writes = this.writes.filter((each) => each !== write);
    this.#onChange(write);
  }

  /** @param {Write} write */
  #store(write) {
    if (write.state === "accepted" || write.state === "dropped") localStorage.removeItem(this.#prefix + write.key);
    else localStorage.setItem(this.#prefix + write.key, JSON.stringify(write));
  }
}
