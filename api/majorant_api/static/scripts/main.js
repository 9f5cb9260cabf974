/** Signs in if need be, then shows the page that the address names. */

import { addressOf, readAddress } from "./page/address.js";
import { h } from "./page/dom.js";
import { errorMessage } from "./page/error-message.js";
import { signInPage } from "./page/sign-in.js";
import { topBar } from "./page/top-bar.js";
import { planPage } from "./plan/page.js";
import { plansPage } from "./plans/page.js";
import { request, sleep } from "./service/requests.js";
import { forgetSaved, save, saved } from "./service/saved.js";
import { storedToken } from "./service/token.js";
import { words } from "./words/language.js";

const SESSION_TIMEOUT_MS = 8000;

/** @type {{plan: string | null, controller: AbortController} | undefined} */
let page;
/** @type {Session | undefined} */
let session;

/** @returns {Promise<Session>} */
async function readSession() {
  for (;;) {
    try {
      const answer = await (await request("v1/session", { signal: AbortSignal.timeout(SESSION_TIMEOUT_MS) })).json();
      void (answer.role ? save("session", answer) : forgetSaved());
      return answer;
    } catch (error) {
      // With no signal, a crew goes on as whoever it last was. The service checks the token when the reports arrive.
      const last = await saved("session");
      if (last && (storedToken() || !last.tokens_required)) return last;
      const notice = [errorMessage(error, words.noConnection), h("p", { class: "muted" }, words.retrying)];
      document.body.replaceChildren(topBar(null), h("main", { class: "narrow-page stack" }, notice));
      await sleep(2000);
    }
  }
}

function route() {
  const { plan } = readAddress();
  if (!session?.role || page?.plan === plan) return;
  page?.controller.abort();
  page = { plan, controller: new AbortController() };
  const { signal } = page.controller;
  document.body.replaceChildren(...(plan === null ? plansPage(session, signal) : planPage(plan, session, signal)));
}

async function start() {
  page?.controller.abort();
  page = session = undefined;
  session = await readSession();
  if (!session.role) return document.body.replaceChildren(...signInPage(start));
  if (!location.hash && session.demo) history.replaceState(null, "", addressOf(session.demo));
  route();
}

document.documentElement.lang = words.locale;
addEventListener("hashchange", route);
addEventListener("signedout", () => page && start());
await start();
