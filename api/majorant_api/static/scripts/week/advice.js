/** Why work ends when it does, what would help, and when a new order could be done. */

import { choiceField, countField, textField, valuesOf } from "../forms/fields.js";
import { dropdown, field } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { icon } from "../page/icons.js";
import { fileInput } from "../plans/reading.js";
import { activityButton } from "../report/badges.js";
import { read, request } from "../service/requests.js";
import { newKey } from "../service/writes.js";
import { holdInWords, writeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { currentAnswer, working } from "./answer.js";
import { moment, titled } from "./tables.js";

/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {import("../plan/store.js").View} View */

const said = words.week;
const MOST_OFFERED = 200;

/**
 * @param {PlanStore} store
 * @returns {View}
 */
export function whyPage(store) {
  const chooser = h("div", { class: "toolbar" });
  const subject = () => store.choice("about") || subjectsOf(store)[0]?.[0] || "";

  /** @param {Why} why */
  function draw({ chain }) {
    const model = store.live;
    const rows = chain.map(({ activity, waited, overran, slip, reports }) => {
      const job = model.byId.get(activity);
      return [
        job ? activityButton(store, job) : activity,
        job && holdInWords(model, job),
        waited > 0 && model.time.elapsed(waited),
        overran > 0 && model.time.work(overran),
        slip != null && slip > 0 && model.time.elapsed(slip),
        reports.length > 0 && reports.map((report) => h("div", {}, writeInWords(model, [report]))),
      ];
    });
    return [titled(said.chain, [words.activity, words.reason, said.waited, said.overran, said.slip, said.notes], rows)];
  }

  const answer = currentAnswer(store, () => `${store.path}/why?${new URLSearchParams({ activity: subject() })}`, draw);
  function update() {
    const choices = dropdown(said.about, subjectsOf(store), subject(), (about) => store.choose({ about }));
    fill(chooser, field(said.about, choices));
    answer.update();
  }
  return { element: h("div", {}, chooser, answer.element), update };
}

/**
 * Returns what may be asked about: the chosen work, then late work, the work that ends the plan, and the other orders.
 * @param {PlanStore} store
 * @returns {[string, string][]}
 */
function subjectsOf(store) {
  const { activities, schedule } = store.live;
  const orders = d3.sort(schedule.orders ?? [], ({ late }) => -(late ?? 0));
  const late = activities.filter(({ scheduled, state }) => scheduled.late && state !== "finished");
  const last = d3.greatest(activities, ({ finish }) => finish);
  const ids = [store.choice("about"), store.choice("activity")];
  for (const each of [...orders.filter((order) => order.late), ...late, last, ...orders]) ids.push(each?.id ?? "");
  const offered = [...new Set(ids)].filter(Boolean).slice(0, MOST_OFFERED);
  return offered.map((id) => [id, store.live.activityName(id)]);
}

/**
 * @param {PlanStore} store
 * @returns {View}
 */
export function remediesPage(store) {
  const search = slowAnswer(store, said.remediesHint);
  /** @param {Remedies} answer */
  function draw({ tried, remedies }) {
    const { time } = store.live;
    const rows = remedies.map(({ summary, updates, finish, finish_gain, lateness_gain }) => {
      const onclick = () => store.attempt(() => store.previewUpdates(updates));
      return [
        summary,
        moment(store.live, finish),
        finish_gain > 0 && time.elapsed(finish_gain),
        lateness_gain > 0 && time.elapsed(lateness_gain),
        store.mayPlan &&
          h("button", { type: "button", "aria-label": `${words.preview}: ${summary}`, onclick }, words.preview),
      ];
    });
    const headings = [said.remedy, words.finish, said.sooner, said.lessLate, words.preview];
    return [
      h("p", { class: "summary" }, said.tried(tried, remedies.length)),
      titled(said.parts.remedies, headings, rows),
    ];
  }
  const onclick = () => search.show(async () => draw(await read(`${store.path}/remedies`)));
  const button = h("button", { type: "button", class: "primary", onclick }, said.findRemedies);
  return { element: h("div", {}, h("div", { class: "toolbar" }, button), search.element), update: search.update };
}

/**
 * @param {PlanStore} store
 * @returns {View}
 */
export function quotePage(store) {
  const search = slowAnswer(store, said.quoteHint);

  /** @param {() => Promise<BodyInit>} body */
  const quote = (body) =>
    search.show(async () => {
      /** @type {Quote} */
      const answer = await (await request(`${store.path}/quote`, { method: "POST", body: await body() })).json();
      const { without_delay: harmless, soonest } = answer;
      const rows = [
        [said.withoutDelay, harmless ? moment(store.live, harmless.finish) : said.noWay],
        [
          said.soonest,
          moment(store.live, soonest.finish),
          soonest.delayed.map((id) => store.live.activityName(id)).join(", "),
        ],
      ];
      return [titled(said.parts.quote, [said.offer, words.finish, said.delays], rows)];
    });

  const file = fileInput((chosen) => quote(() => chosen.arrayBuffer()));
  const chooser = h("label", { class: "button" }, icon("upload"), words.chooseFile, file);
  const form = orderForm(store, (order) => quote(async () => JSON.stringify([{ type: "added", order }])));
  return {
    element: h("div", {}, h("div", { class: "toolbar" }, form, chooser), search.element),
    update: search.update,
  };
}

/**
 * @param {PlanStore} store
 * @param {(order: Record<string, unknown>) => unknown} quote
 */
function orderForm({ live }, quote) {
  /** @type {[string, string][]} */
  const templates = (live.plan.templates ?? []).map(({ id }) => [id, id]);
  const fields = [
    choiceField("template", said.template, templates),
    textField("quantity", said.quantity, { type: "number", min: 0, step: "any" }, Number),
    countField("repeat", said.repeat, { placeholder: 1 }),
    textField("location", words.location),
    textField("family", said.family),
  ];
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    quote({ id: newKey(), ...valuesOf(fields) });
  }
  const inputs = fields.map(({ element }) => element);
  return templates.length > 0 && h("form", { onsubmit }, inputs, h("button", { class: "primary" }, said.getQuote));
}

/**
 * An answer that takes a search, so it is asked for by hand. It holds for one revision, and is then taken away.
 * @param {PlanStore} store
 * @param {string} hint
 */
function slowAnswer(store, hint) {
  const element = h("div", { class: "answer", "aria-live": "polite" });
  /** @type {{revision: number} | undefined} */
  let asked;

  /** @param {() => Promise<import("../page/dom.js").Child[]>} find */
  async function show(find) {
    const own = (asked = { revision: store.live.schedule.revision });
    fill(element, working());
    const found = await find().catch((error) => [errorMessage(error, words.failed)]);
    if (asked === own) fill(element, found);
  }
  function update() {
    if (asked?.revision === store.live.schedule.revision) return;
    if (asked || !element.firstChild) fill(element, h("p", { class: "empty" }, asked ? said.outdated : hint));
    asked = undefined;
  }
  return { element, show, update };
}
