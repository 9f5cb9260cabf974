/** What the service takes as so because other reports imply it, for a dispatcher to confirm. */

import { sendButton } from "../page/controls.js";
import { h } from "../page/dom.js";
import { writeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { confirmationOf } from "./reports.js";

const MOST_LISTED = 12;

/**
 * Returns the reports that would confirm each presumption, except those that are on their way.
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {Update[]}
 */
export function presumedReports({ live, outbox }) {
  const work = live.activities.filter(({ scheduled }) => scheduled.presumed).map((each) => confirmationOf(live, each));
  const machines = live.schedule.warnings.flatMap(({ code, activities }) => {
    const evidence = code === "presumed" && live.byId.get(activities?.[0] ?? "");
    if (!evidence) return [];
    const down = evidence.uses.flatMap((id) => live.resources.get(id) ?? []).filter((each) => live.breakdownOf(each));
    return down.map(({ id }) => ({ type: "up", resource: id, at: live.time.write(evidence.start) }));
  });
  const sent = new Set(outbox.pending.map(({ updates }) => JSON.stringify(updates[0])));
  return [...work, ...machines].filter((report) => !sent.has(JSON.stringify(report)));
}

/** @param {import("../plan/store.js").PlanStore} store */
export function presumedList(store) {
  const reports = presumedReports(store);
  const items = reports.slice(0, MOST_LISTED).map((report) => {
    const text = writeInWords(store.live, [report]);
    const onclick = () =>
      store.select({ activity: String(report.activity ?? ""), resource: String(report.resource ?? "") });
    const label = `${words.confirm}: ${text}`;
    return h(
      "li",
      {},
      h("button", { type: "button", class: "link", "data-key": text, onclick }, text),
      store.mayReport &&
        sendButton({ "aria-label": label, "data-key": label }, () => store.send([report]), words.confirm),
    );
  });
  const rest = reports.length > MOST_LISTED && h("li", { class: "muted" }, words.more(reports.length - MOST_LISTED));
  return (
    items.length > 0 && h("div", {}, h("h3", {}, words.presumedReports), h("ul", { class: "entries" }, items, rest))
  );
}
