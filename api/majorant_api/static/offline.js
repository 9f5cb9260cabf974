/** A service worker that lets a crew open the page with no signal. While the service answers, its own files are used. */

const TIMEOUT_MS = 5000;
const OFFLINE_FOR_MS = 20_000; // so that a page's many files do not each wait for a signal

let offlineUntil = 0;

/** @param {Request} request */
async function freshOrSaved(request) {
  const copy = await caches.match(request);
  if (!copy) return fetch(request);
  if (request.mode !== "navigate" && Date.now() < offlineUntil) return copy;
  const silence = new Promise((end) => setTimeout(end, TIMEOUT_MS));
  const fresh = await Promise.race([fetch(request).catch(() => undefined), silence]);
  const isAway = !fresh || fresh.status >= 500;
  offlineUntil = isAway ? Date.now() + OFFLINE_FOR_MS : 0;
  return isAway ? copy : fresh;
}

addEventListener("install", () => skipWaiting());
addEventListener("fetch", (event) => {
  const { mode, url } = event.request;
  if (mode === "navigate" || url.startsWith(`${registration.scope}static/`)) {
    event.respondWith(freshOrSaved(event.request));
  }
});
