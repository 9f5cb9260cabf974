import { addressOf } from "../page/address.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { read, request } from "../service/requests.js";
import { putPlan } from "../service/writes.js";
import { words } from "../words/language.js";
import { freeId } from "./naming.js";

/**
 * Returns a section with a button for each of the service's examples. A click creates a plan from it and opens it.
 * @param {AbortSignal} signal
 */
export function examples(signal) {
  const cards = h("div", { class: "examples" });
  const outcome = h("div", { "aria-live": "polite" });

  /** @param {unknown} error */
  function showFailure(error) {
    cards.inert = false;
    fill(outcome, errorMessage(error, words.failed));
  }

  /** @param {string} example */
  async function open(example) {
    cards.inert = true;
    fill(outcome, h("p", {}, h("span", { class: "spinner" }), words.opening));
    const [id, response] = await Promise.all([freeId(example), request(`v1/examples/${example}`)]);
    await putPlan(id, await response.text());
    if (!signal.aborted) location.hash = addressOf(id);
  }

  /** @param {{id: string, title: string}} example */
  function card({ id, title }) {
    const onclick = () => open(id).catch(showFailure);
    return h(
      "button",
      { type: "button", onclick },
      h("strong", {}, title),
      h("span", { class: "muted" }, words.exampleHints[id]),
    );
  }

  read("v1/examples").then((offered) => fill(cards, offered.examples.map(card)), showFailure);
  return h("section", { class: "stack" }, h("h2", {}, words.examples), cards, outcome);
}
