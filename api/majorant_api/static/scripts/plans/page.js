/** The first page: every plan that the user may see, and the ways to add one. */

import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { topBar } from "../page/top-bar.js";
import { read, sleep } from "../service/requests.js";
import { words } from "../words/language.js";
import { examples } from "./examples.js";
import { planList } from "./list.js";
import { uploader } from "./upload.js";

const REFRESH_MS = 3000;

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function plansPage(session, signal) {
  const mayPlan = session.role === "plan";
  const errors = h("div");
  const list = h("div");
  const adding = h("div", { class: "stack wide" });

  async function refresh() {
    try {
      /** @type {{plans: PlanSummary[]}} */
      const { plans } = await read("v1/plans");
      const hint = mayPlan ? words.noPlansHint : words.noPlansToRead;
      const welcome = h("div", { class: "welcome" }, h("h2", {}, words.noPlans), h("p", { class: "muted" }, hint));
      fill(list, plans.length ? planList(plans, mayPlan ? refresh : undefined) : welcome);
      fill(errors);
    } catch (error) {
      fill(errors, errorMessage(error, words.noConnection));
    }
  }

  async function follow() {
    await refresh();
    if (mayPlan) fill(adding, uploader(signal), examples(signal));
    while (!signal.aborted) {
      await sleep(REFRESH_MS);
      if (!signal.aborted && !document.hidden) await refresh();
    }
  }

  void follow();
  document.title = `${words.plans} · Majorant`;
  return [topBar(session), h("main", { class: "plans stack wide" }, h("h1", {}, words.plans), errors, list, adding)];
}
