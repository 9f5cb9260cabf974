import { request } from "../service/requests.js";
import { storeToken } from "../service/token.js";
import { words } from "../words/language.js";
import { field } from "./controls.js";
import { fill, h } from "./dom.js";
import { errorMessage } from "./error-message.js";
import { topBar } from "./top-bar.js";

/** @param {() => void} onSignedIn */
export function signInPage(onSignedIn) {
  const input = h("input", { type: "password", required: true, autocomplete: "current-password", autofocus: true });
  const remember = h("input", { type: "checkbox" });
  const outcome = h("div");

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    const token = input.value.trim();
    try {
      if (await isKnown(token)) {
        storeToken(token, remember.checked);
        onSignedIn();
      } else {
        fill(outcome, h("p", { class: "error-message", role: "alert" }, words.badToken));
      }
    } catch (error) {
      fill(outcome, errorMessage(error, words.failed));
    }
  }

  document.title = `${words.signIn} · Majorant`;
  const form = h(
    "form",
    { class: "card stack", onsubmit },
    h("h1", {}, words.signIn),
    field(words.token, input),
    h("label", { class: "checkbox" }, remember, words.rememberMe),
    h("button", { class: "primary" }, words.signIn),
    outcome,
    h("p", { class: "muted" }, `${words.tokenHint} `, h("code", {}, "majorant token"), "."),
  );
  return [topBar(null), h("main", { class: "narrow-page" }, form)];
}

/** @param {string} token */
async function isKnown(token) {
  // Typed on a Russian layout, it could not even be put in a header.
  if (!/^[!-~]+$/.test(token)) return false;
  const response = await request("v1/session", { headers: { Authorization: `Bearer ${token}` } });
  return Boolean((await response.json()).role);
}
