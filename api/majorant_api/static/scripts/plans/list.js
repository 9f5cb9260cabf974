import { TimeScale } from "../model/timescale.js";
import { addressOf } from "../page/address.js";
import { cell, iconButton, openDialog, table } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { planPath, request } from "../service/requests.js";
import { timeChangeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const AGES = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/**
 * @param {PlanSummary[]} plans
 * @param {(() => void) | undefined} onDeleted absent when the user may not delete
 */
export function planList(plans, onDeleted) {
  const rows = plans.map((plan) => {
    const time = new TimeScale(plan, plan.now);
    const name = plan.name ?? plan.id;
    const about = [plan.name && plan.id, words.activityCount(plan.activities)].filter(Boolean).join(" · ");
    const link = h("a", { href: addressOf(plan.id), "data-key": `plan ${plan.id}` }, name);
    const tone = plan.slip > 0 ? "worse" : plan.slip < 0 ? "better" : "muted";
    // Two plans may have one name, and the focus follows this label through a refresh.
    const full = name === plan.id ? name : `${name} (${plan.id})`;
    const remove =
      onDeleted && iconButton("trash", `${words.delete}: ${full}`, () => confirmDeletion(plan.id, full, onDeleted));
    return h(
      "tr",
      {},
      h("th", { scope: "row" }, link, h("div", { class: "muted" }, about)),
      cell(
        words.finish,
        time.moment(time.read(plan.finish)),
        !plan.final && h("div", { class: "muted" }, words.searching),
      ),
      cell(words.slip, h("span", { class: tone }, timeChangeInWords(time, plan.slip))),
      cell(
        words.lastUpdate,
        h("div", { class: "updated" }, h("time", { datetime: plan.updated }, age(plan.updated)), remove),
      ),
    );
  });
  return h(
    "div",
    { class: "card stacked" },
    table(words.plans, [words.plan, words.finish, words.slip, words.lastUpdate], rows),
  );
}

/** @param {string} moment */
function age(moment) {
  const seconds = (Date.now() - Date.parse(moment)) / 1000;
  const [unit, length] = AGES.find(([, each]) => seconds >= each) ?? [];
  return unit && length
    ? new Intl.RelativeTimeFormat(words.locale).format(-Math.floor(seconds / length), unit)
    : words.justNow;
}

/**
 * @param {string} id
 * @param {string} name
 * @param {() => void} onDeleted
 */
function confirmDeletion(id, name, onDeleted) {
  const outcome = h("div");
  async function remove() {
    try {
      await request(planPath(id), { method: "DELETE" });
      dialog.close();
      onDeleted();
    } catch (error) {
      fill(outcome, errorMessage(error, words.failed));
    }
  }
  const dialog = openDialog(
    words.delete,
    h("p", {}, words.deleteQuestion(name)),
    outcome,
    h(
      "div",
      { class: "actions" },
      h("button", { type: "button", onclick: () => dialog.close() }, words.cancel),
      h("button", { type: "button", class: "danger", onclick: remove }, words.delete),
    ),
  );
}
