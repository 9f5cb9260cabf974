/** Writes and what-ifs. Each is a job, which the service first stores and a worker then accepts or rejects. */

import { ApiError, planPath, read, request, sleep } from "./requests.js";

const JSON_BODY = { "Content-Type": "application/json" };
const SHORT_TIMEOUT_MS = 15_000; // with a weak signal, a request may neither arrive nor fail

/** @typedef {{job: string, schedule: Schedule}} Answer */

/** Returns a random idempotency key. `crypto.randomUUID` is missing on plain HTTP, which site networks often use. */
export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/**
 * Uploads a plan, and waits until it is accepted.
 * @param {string} plan
 * @param {ArrayBuffer | string} body
 * @param {Record<string, string>} options how to read the file, and any `merge` and `preview`
 * @param {string} key the same for a retry, so that the upload cannot count twice
 */
export async function putPlan(plan, body, options = {}, key = newKey()) {
  const query = new URLSearchParams({ ...options, wait: "30" });
  const headers = { "Idempotency-Key": key };
  const response = await request(`${planPath(plan)}?${query}`, { method: "PUT", headers, body });
  if (response.status === 202) await jobDone((await response.json()).job);
}

/**
 * @param {string} path of a plan's updates or its undo
 * @param {unknown} content
 * @param {string} key the same for a retry, so that the write cannot count twice
 * @returns {Promise<string>} its job, once it is stored
 */
export async function postWrite(path, content, key) {
  const response = await request(path, {
    method: "POST",
    headers: { ...JSON_BODY, "Idempotency-Key": key },
    body: JSON.stringify(content),
    signal: AbortSignal.timeout(SHORT_TIMEOUT_MS),
  });
  return (await response.json()).job;
}

/**
 * @param {string} job
 * @returns {Promise<number | undefined>} the revision that it made, or nothing while it waits; a rejection is thrown
 */
export async function revisionOf(job) {
  const response = await request(`v1/jobs/${job}`, { signal: AbortSignal.timeout(SHORT_TIMEOUT_MS) });
  const { state, problems, revision } = await response.json();
  if (state === "rejected") throw new ApiError(422, problems);
  return state === "done" ? (revision ?? 0) : undefined;
}

/**
 * @param {string} plan
 * @param {Update[]} updates
 */
export function whatIf(plan, updates) {
  return ask(`${planPath(plan)}/what-if`, { method: "POST", headers: JSON_BODY, body: JSON.stringify(updates) });
}

/**
 * @param {string} plan
 * @param {ArrayBuffer} body
 * @param {Record<string, string>} options
 */
export function whatIfUploaded(plan, body, options) {
  return ask(`${planPath(plan)}?${new URLSearchParams({ ...options, what_if: "true" })}`, { method: "PUT", body });
}

/**
 * Sends a write that names its preview. If that has expired, it is asked again, which on the same revision gives the
 * same answer.
 * @template T
 * @param {(preview: string) => Promise<T>} write
 * @param {string} preview
 * @param {() => Promise<Answer>} askAgain
 */
export function asPreviewed(write, preview, askAgain) {
  return write(preview).catch(async (error) => {
    if (!(error instanceof ApiError && error.code === "no_preview")) throw error;
    return write((await askAgain()).job);
  });
}

/**
 * @param {string} path
 * @param {Parameters<typeof request>[1]} options
 * @returns {Promise<Answer>}
 */
async function ask(path, options) {
  const response = await request(path, options);
  const answer = await response.json();
  const job = response.headers.get("Location")?.split("/").pop() ?? "";
  if (response.status !== 202) return { job, schedule: answer };
  await jobDone(job);
  return { job, schedule: await read(`v1/jobs/${job}/schedule`) };
}

/** @param {string} job */
async function jobDone(job) {
  while ((await revisionOf(job)) === undefined) await sleep(1000);
}
