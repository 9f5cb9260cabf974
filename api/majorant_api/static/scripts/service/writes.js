/** Writes and what-ifs: each is a job, and each function here waits for its outcome. */

import { ApiError, planPath, read, request, sleep } from "./requests.js";

const JSON_BODY = { "Content-Type": "application/json" };

/** Returns a random idempotency key. `crypto.randomUUID` is missing on plain HTTP, which site networks often use. */
export function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/**
 * @param {string} plan
 * @param {Blob | string} body
 * @param {Record<string, string>} options how to read the file
 */
export async function putPlan(plan, body, options = {}) {
  const query = new URLSearchParams({ ...options, wait: "30" });
  const response = await request(`${planPath(plan)}?${query}`, { method: "PUT", body });
  if (response.status === 202) await jobDone((await response.json()).job);
}

/**
 * @param {string} plan
 * @param {Update[]} updates
 * @param {string} key the same for a retry, so that the updates cannot count twice
 * @param {string} [preview] the job of the what-if whose schedule is to be kept
 */
export function sendUpdates(plan, updates, key, preview) {
  const query = new URLSearchParams({ wait: "15", ...(preview && { preview }) });
  return post(`${planPath(plan)}/updates?${query}`, updates, key);
}

/**
 * @param {string} plan
 * @param {number} revision of the write to withdraw
 */
export function undo(plan, revision) {
  return post(`${planPath(plan)}/undo?wait=15`, { revision }, newKey());
}

/**
 * @param {string} path
 * @param {unknown} content
 * @param {string} key
 * @returns {Promise<"replanned" | "queued">}
 */
async function post(path, content, key) {
  const headers = { ...JSON_BODY, "Idempotency-Key": key };
  const response = await request(path, { method: "POST", headers, body: JSON.stringify(content) });
  await response.arrayBuffer();
  return response.status === 202 ? "queued" : "replanned";
}

/**
 * @param {string} plan
 * @param {Update[]} updates
 * @returns {Promise<{job: string, schedule: Schedule}>}
 */
export async function whatIf(plan, updates) {
  const body = JSON.stringify(updates);
  const response = await request(`${planPath(plan)}/what-if`, { method: "POST", headers: JSON_BODY, body });
  const answer = await response.json();
  const job = response.headers.get("Location")?.split("/").pop() ?? "";
  if (response.status !== 202) return { job, schedule: answer };
  await jobDone(job);
  return { job, schedule: await read(`v1/jobs/${job}/schedule`) };
}

/** @param {string} job */
async function jobDone(job) {
  for (;;) {
    const { state, problems } = await read(`v1/jobs/${job}`);
    if (state === "rejected") throw new ApiError(422, problems);
    if (state === "done") return;
    await sleep(1000);
  }
}
