/** An answer from the service that is read again whenever the question or the schedule changes. */

import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { ApiError, read } from "../service/requests.js";
import { words } from "../words/language.js";

const RETRY_MS = 3000;

export function working() {
  return h("p", { class: "empty" }, h("span", { class: "spinner" }), words.working);
}

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {() => string} path
 * @param {(answer: any) => import("../page/dom.js").Child[]} draw
 */
export function currentAnswer(store, path, draw) {
  const element = h("div", { class: "answer" }, working());
  let asked = "";

  async function update() {
    const { revision, final } = store.live.schedule;
    const question = `${revision} ${final} ${path()}`;
    if (question === asked) return;
    [asked, element.ariaBusy] = [question, "true"];
    try {
      const answer = await read(path());
      if (asked === question) fill(element, draw(answer));
    } catch (error) {
      if (asked !== question) return;
      fill(element, errorMessage(error, words.failed));
      if (!(error instanceof ApiError && error.isFinal)) setTimeout(askAgain, RETRY_MS);
    }
    if (asked === question) element.ariaBusy = "false";
  }
  function askAgain() {
    asked = "";
    if (element.isConnected) void update();
  }

  return { element, update: () => void update() };
}
