/** Follows one plan by polling with `ETag`, and keeps track of whether what we hold can be trusted. */

import { ApiError, planPath, request } from "./requests.js";

const PAUSE_MS = { searching: 400, settled: 1000, hidden: 10_000 };
const SILENCE_MS = 8000;
const STALE_AFTER_MS = 6000;

/** @typedef {"connecting" | "live" | "stale" | "lost" | "missing" | "forbidden"} Contact */

export class Poller {
  /** @type {Contact} */
  contact = "connecting";
  /** Writes that the service has accepted and not yet worked. */
  pending = 0;
  /** When the service last answered, by this device's clock. */
  heard = 0;

  #path;
  #onSchedule;
  #onContact;
  #signal;
  #tags = { schedule: "", plan: "" };
  /** @type {Plan | undefined} */
  #plan;
  #searching = true;
  #lastCurrent = Date.now();
  #hurried = false;
  #wake = () => {};

  /**
   * @param {string} plan
   * @param {(plan: Plan, schedule: Schedule) => void} onSchedule
   * @param {() => void} onContact
   * @param {AbortSignal} signal
   */
  constructor(plan, onSchedule, onContact, signal) {
    this.#path = planPath(plan);
    this.#onSchedule = onSchedule;
    this.#onContact = onContact;
    this.#signal = signal;
    document.addEventListener("visibilitychange", () => this.hurry(), { signal });
    addEventListener("online", () => this.hurry(), { signal });
    void this.#run();
  }

  /** Asks at once, as after a write of our own. */
  hurry() {
    this.#hurried = true;
    this.#wake();
  }

  async #run() {
    while (!this.#signal.aborted) {
      this.#hurried = false;
      const news = await this.#poll().catch((error) => this.#fail(error));
      if (this.#signal.aborted) return;
      if (news) this.#onSchedule(news.plan, news.schedule);
      this.#onContact();
      if (!this.#hurried) await this.#pause();
    }
  }

  /** @returns {Promise<void>} */
  #pause() {
    const busy = this.contact === "live" && (this.#searching || this.pending > 0);
    return new Promise((wake) => {
      this.#wake = wake;
      setTimeout(wake, PAUSE_MS[document.hidden ? "hidden" : busy ? "searching" : "settled"]);
    });
  }

  async #poll() {
    const response = await this.#readIfChanged(`${this.#path}/schedule`, this.#tags.schedule);
    const news = response.status === 304 ? undefined : await this.#readNews(response);
    this.heard = Date.now();
    this.pending = Number(response.headers.get("Majorant-Pending") ?? 0);
    if (news || this.pending === 0) this.#lastCurrent = this.heard;
    this.contact = this.heard - this.#lastCurrent > STALE_AFTER_MS ? "stale" : "live";
    return news;
  }

  /** @param {Response} response with a new schedule */
  async #readNews(response) {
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
    return { plan, schedule };
  }

  /**
   * Only the wait for the headers is short: a large body may take long on a slow link.
   * @param {string} path
   * @param {string} tag
   */
  async #readIfChanged(path, tag) {
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(), SILENCE_MS);
    const signal = AbortSignal.any([silence.signal, AbortSignal.timeout(10 * SILENCE_MS)]);
    return request(path, { headers: tag ? { "If-None-Match": tag } : {}, signal }).finally(() => clearTimeout(timer));
  }

  /** @param {unknown} error */
  #fail(error) {
    const refused = error instanceof ApiError ? error : undefined;
    if (refused?.problems[0].code === "no_schedule") this.contact = "connecting";
    else if (refused?.status === 404 || refused?.status === 422) this.contact = "missing";
    else this.contact = refused?.status === 403 ? "forbidden" : "lost";
    return undefined;
  }
}
