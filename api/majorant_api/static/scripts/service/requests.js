/** Every request to the service goes through here. Paths are relative, so a proxy may add a prefix. */

import { storedToken } from "./token.js";

const TIMEOUT_MS = 90_000;

/** An error response from the service, with its HTTP status and the problems that it reported. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {Problem[]} problems
   */
  constructor(status, problems) {
    super(problems[0].message);
    this.status = status;
    this.problems = problems;
    this.code = problems[0].code;
    /** Whether the same request would be refused again, even later or after signing in. */
    this.isFinal = status < 500 && ![401, 408, 429].includes(status) && this.code !== "http";
  }
}

/**
 * @param {string} path
 * @param {RequestInit & {headers?: Record<string, string>}} options
 */
export async function request(path, options = {}) {
  const token = storedToken();
  const response = await fetch(path, {
    cache: "no-store",
    signal: AbortSignal.timeout(TIMEOUT_MS),
    ...options,
    headers: { ...(token && { Authorization: `Bearer ${token}` }), ...options.headers },
  });
  if (response.ok || response.status === 304) return response;
  if (response.status === 401) dispatchEvent(new Event("signedout"));
  const body = await response.json().catch(() => ({}));
  const message = body.detail ?? `${response.status} ${response.statusText}`;
  throw new ApiError(response.status, body.problems?.length ? body.problems : [{ code: "http", message }]);
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 */
export async function read(path) {
  return (await request(path)).json();
}

/** @param {string} plan */
export function planPath(plan) {
  return `v1/plans/${encodeURIComponent(plan)}`;
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((wake) => setTimeout(wake, milliseconds));
}

/**
 * Saves a reply as a file. A plain link would not carry the token.
 * @param {string} path
 * @param {string} name
 */
export async function download(path, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await request(path)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), TIMEOUT_MS);
}
