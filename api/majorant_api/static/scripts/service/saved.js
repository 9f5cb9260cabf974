/** Copies of the page and of the service's documents on this device. They are a convenience: where the browser refuses, there are none. */

import { storageKey } from "./storage.js";

const TABLE = "documents";
const WORKER = "static/offline.js";

/** @type {Promise<unknown> | undefined} */
let savingPage;

/** Saves the page's own files for `static/offline.js`. Browsers allow that only over HTTPS or on loopback. */
export function savePage() {
  savingPage ??= saveFiles().catch(() => {});
}

async function saveFiles() {
  // Without this header, a worker cannot serve a page that lies above its own folder.
  if (!(await fetch(WORKER, { method: "HEAD" })).headers.has("Service-Worker-Allowed")) return;
  await document.fonts.ready;
  const folder = new URL("static/", location.href).href;
  const loaded = performance.getEntriesByType("resource").map(({ name }) => name);
  const files = new Set(["./", ...loaded.filter((name) => name.startsWith(folder) && !name.endsWith(WORKER))]);
  await (await caches.open(storageKey("page"))).addAll([...files]);
  await navigator.serviceWorker.register(WORKER, { scope: "./" });
}

/**
 * @param {string} name
 * @param {unknown} document
 */
export function save(name, document) {
  return withTable((table) => table.put(document, name));
}

/** @param {string} name */
export function saved(name) {
  return withTable((table) => table.get(name));
}

export function forgetSaved() {
  return withTable((table) => table.clear());
}

/**
 * @param {(table: IDBObjectStore) => IDBRequest} use
 * @returns {Promise<any>}
 */
async function withTable(use) {
  try {
    const opening = indexedDB.open(storageKey("saved"));
    opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE);
    /** @type {IDBDatabase} */
    const database = await resultOf(opening);
    return await resultOf(use(database.transaction(TABLE, "readwrite").objectStore(TABLE))).finally(() =>
      database.close(),
    );
  } catch {
    return undefined;
  }
}

/** @param {IDBRequest} request */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
