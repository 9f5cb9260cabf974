/** The access token. It lasts as long as the tab, unless the user asks this device to remember it. */

import { forgetSaved } from "./saved.js";
import { storageKey } from "./storage.js";

const KEY = storageKey("token");

export function storedToken() {
  return sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
}

/**
 * @param {string} token
 * @param {boolean} remember
 */
export function storeToken(token, remember) {
  forgetToken();
  (remember ? localStorage : sessionStorage).setItem(KEY, token);
}

export async function signOut() {
  forgetToken();
  await forgetSaved();
  location.reload();
}

function forgetToken() {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}
