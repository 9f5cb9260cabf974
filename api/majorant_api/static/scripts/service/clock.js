/** The real time. A phone's clock may be wrong, and a report's time is taken as a fact, so the service's clock rules. */

import { storageKey } from "./storage.js";

const KEY = storageKey("clock");
const TOLERANCE_MS = 60_000; // a reply's date is in whole seconds, and may be a while on its way

let correction = Number(localStorage.getItem(KEY));

export function realTime() {
  return Date.now() + correction;
}

/** @param {Response} response that has just arrived */
export function setClockBy(response) {
  const stated = Date.parse(response.headers.get("Date") ?? "");
  if (!(Math.abs(stated - realTime()) > TOLERANCE_MS)) return;
  correction = Math.abs(stated - Date.now()) > TOLERANCE_MS ? stated - Date.now() : 0;
  localStorage.setItem(KEY, String(correction));
}
