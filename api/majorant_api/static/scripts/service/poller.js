/** Polls one plan and its schedule with `ETag`, passes on each new schedule, and tracks the connection's state. */

import { realTime, setClockBy } from "./clock.js";
import { ApiError, planPath, request } from "./requests.js";
import { save, saved } from "./saved.js";

const PAUSE_MS = { searching: 400, settled: 1000, hidden: 10_000 };
const HEADERS_TIMEOUT_MS = 8000;
const STALE_AFTER_MS = 6000;

/** @typedef {"connecting" | "live" | "stale" | "lost" | "missing" | "forbidden"} ConnectionState */
/** @typedef {{plan: Plan, schedule: Schedule, at: number}} Documents */

export class Poller {
  /** @type {ConnectionState} */
  connection = "connecting";
  /** The number of writes that the service has accepted and not yet processed. */
  pending = 0;
  /** When the service last answered. */
  lastResponseAt = 0;

  #path;
  #onSchedule;
  #onConnection;
  #signal;
  #tags = { schedule: "", plan: "" };
  /** @type {Plan | undefined} */
  #plan;
  /** @type {Documents | undefined} */
  #unsaved;
  #searching = true;
  #lastCurrent = realTime();
  #pollRequested = false;
  #wake = () => {};

  /**
   * @param {string} plan
   * @param {(plan: Plan, schedule: Schedule) => void} onSchedule
   * @param {() => void} onConnection
   * @param {AbortSignal} signal
   */
  constructor(plan, onSchedule, onConnection, signal) {
    this.#path = planPath(plan);
    this.#onSchedule = onSchedule;
    this.#onConnection = onConnection;
    this.#signal = signal;
    document.addEventListener("visibilitychange", () => this.pollNow(), { signal });
    addEventListener("online", () => this.pollNow(), { signal });
    void this.#run();
  }

  /** Skips the pause before the next poll, for example after this page has sent an update. */
  pollNow() {
    this.#pollRequested = true;
    this.#wake();
  }

  /** Keeps the newest schedule on this device, to be shown if the page is opened with no signal. */
  saveNewest() {
    if (this.#unsaved) void save(this.#path, this.#unsaved);
    this.#unsaved = undefined;
  }

  async #run() {
    while (!this.#signal.aborted) {
      this.#pollRequested = false;
      const documents = await this.#poll().catch((error) => this.#fail(error));
      if (this.#signal.aborted) return;
      if (documents) this.#onSchedule(documents.plan, documents.schedule);
      this.#onConnection();
      if (!this.#pollRequested) await this.#pause();
    }
  }

  /** @returns {Promise<void>} */
  #pause() {
    const busy = this.connection === "live" && (this.#searching || this.pending > 0);
    return new Promise((wake) => {
      this.#wake = wake;
      setTimeout(wake, PAUSE_MS[document.hidden ? "hidden" : busy ? "searching" : "settled"]);
    });
  }

  async #poll() {
    const response = await this.#readIfChanged(`${this.#path}/schedule`, this.#tags.schedule);
    setClockBy(response);
    const documents = response.status === 304 ? undefined : await this.#readDocuments(response);
    this.lastResponseAt = realTime();
    this.pending = Number(response.headers.get("Majorant-Pending") ?? 0);
    if (documents || this.pending === 0) this.#lastCurrent = this.lastResponseAt;
    this.connection = this.lastResponseAt - this.#lastCurrent > STALE_AFTER_MS ? "stale" : "live";
    return documents;
  }

  /** @param {Response} response with a new schedule */
  async #readDocuments(response) {
    /** @type {[Schedule, Response]} */
    const [schedule, planResponse] = await Promise.all([
      response.json(),
      this.#readIfChanged(this.#path, this.#tags.plan),
    ]);
    /** @type {Plan} */
    const plan = planResponse.status === 304 ? this.#plan : await planResponse.json();
    this.#plan = plan;
    this.#tags = { schedule: response.headers.get("ETag") ?? "", plan: planResponse.headers.get("ETag") ?? "" };
    this.#searching = !schedule.final;
    return (this.#unsaved = { plan, schedule, at: realTime() });
  }

  /**
   * Sends a conditional request. The body has a longer timeout than the headers, since it may be large.
   * @param {string} path
   * @param {string} tag
   */
  async #readIfChanged(path, tag) {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), HEADERS_TIMEOUT_MS);
    const signal = AbortSignal.any([controller.signal, AbortSignal.timeout(10 * HEADERS_TIMEOUT_MS)]);
    return request(path, { headers: tag ? { "If-None-Match": tag } : {}, signal }).finally(() => clearTimeout(timer));
  }

  /** @param {unknown} error */
  async #fail(error) {
    const refused = error instanceof ApiError ? error : undefined;
    if (refused?.code === "no_schedule") this.connection = "connecting";
    else if (refused?.status === 404 || refused?.status === 422) this.connection = "missing";
    else this.connection = refused?.status === 403 ? "forbidden" : "lost";
    /** @type {Documents | undefined} */
    const last = this.connection === "lost" && !this.lastResponseAt ? await saved(this.#path) : undefined;
    if (last) this.lastResponseAt = last.at;
    return last;
  }
}
