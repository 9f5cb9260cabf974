/** The crews view: one crew's or machine's current job and those that follow, for a phone and for printing. */

import { WALL } from "../model/timescale.js";
import { badge, dropdown } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { activityButton, stateBadges } from "../report/badges.js";
import { download } from "../service/requests.js";
import { savePage } from "../service/saved.js";
import { waitInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { jobCard } from "./card.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Resource} Resource */
/** @typedef {import("../plan/store.js").PlanStore} PlanStore */

const PAGE = 12;
const PRINTED = 100;

/**
 * @param {PlanStore} store
 * @param {AbortSignal} signal
 * @returns {import("../plan/store.js").View}
 */
export function crewsView(store, signal) {
  const [chooser, jobs] = [h("div", { class: "chooser" }), h("div", { class: "jobs" })];
  const card = jobCard(store);
  /** @type {(name: "download" | "print", label: string, onclick: () => unknown) => HTMLButtonElement} */
  const tool = (name, label, onclick) =>
    h("button", { type: "button", onclick }, icon(name), h("span", { class: "desktop-label" }, label));
  const calendar = tool("download", words.exports.ics, () => store.attempt(saveCalendar));
  const toolbar = h(
    "div",
    { class: "toolbar" },
    chooser,
    calendar,
    tool("print", words.print, () => print()),
  );
  let [listed, least] = [PAGE, 0];

  function saveCalendar() {
    const resource = crewOf(store)?.id ?? "";
    return download(`${store.path}/schedule?${new URLSearchParams({ format: "ics", resource })}`, `${resource}.ics`);
  }

  function showMore() {
    listed += PAGE;
    update();
  }

  function update() {
    const [model, crew] = [store.shown, crewOf(store)];
    store.poller.saveNewest();
    toolbar.hidden = !model.resources.size;
    calendar.hidden = !model.time.dated || !crew;
    calendar.disabled = Boolean(store.preview);
    calendar.title = store.preview ? words.noFilesInPreview : "";
    /** @type {[string, string][]} */
    const crews = [...model.resources.values()].map(({ id, name }) => [id, name]);
    if (!crew) crews.unshift(["", words.pickMachine]);
    fill(
      chooser,
      dropdown(words.crew, crews, crew?.id ?? "", (id) => store.choose({ crew: id })),
    );
    if (crew && store.mayReport && !store.preview) card.update(crew);
    else card.element.hidden = true;
    const absence = model.resources.size ? words.noSuchCrew(store.choice("crew")) : words.noResources;
    fill(jobs, crew ? jobList(store, crew, Math.max(listed, least), showMore) : h("p", { class: "empty" }, absence));
  }

  /** @param {Event} event */
  function onPrint({ type }) {
    least = type === "beforeprint" ? PRINTED : 0;
    update();
  }

  savePage();
  for (const type of ["beforeprint", "afterprint"]) addEventListener(type, onPrint, { signal });
  return {
    element: h("section", { class: "card crews", "aria-label": words.views.crews }, toolbar, card.element, jobs),
    update,
  };
}

/**
 * Returns the crew that the address names. Without one it takes the first with work, and records that, so that the
 * buttons can never pass to another crew by themselves.
 * @param {PlanStore} store
 */
function crewOf(store) {
  const all = [...store.shown.resources.values()];
  const first = all.find(({ activities }) => activities.length) ?? all.at(0);
  if (first && !store.choice("crew")) store.remember({ crew: first.id });
  return store.shown.resources.get(store.choice("crew"));
}

/**
 * @param {PlanStore} store
 * @param {Resource} crew
 * @param {number} listed
 * @param {() => void} showMore
 */
function jobList(store, crew, listed, showMore) {
  const model = store.shown;
  const { time } = model;
  const open = crew.activities.filter(({ state }) => state !== "finished");
  const days = d3.groups(open.slice(0, listed), ({ start }) =>
    time.dated ? WALL.longDay.format(time.zone.toWall(start)) : "",
  );
  const breakdown = model.breakdownOf(crew);
  const stamp = store.preview ? words.whatIf : words.asOf(String(model.schedule.revision), time.moment(model.now));
  return [
    h(
      "div",
      { class: "heading" },
      h("h2", {}, `${words.nextJobs}: ${crew.name}`),
      breakdown && badge("bad", words.downSince(time.moment(breakdown.start)), "alert"),
      h("p", { class: "muted" }, stamp),
    ),
    ...days.flatMap(([day, jobs]) => [
      day && h("h3", {}, day),
      h(
        "ol",
        {},
        jobs.map((job) => jobItem(store, job, crew)),
      ),
    ]),
    !open.length && h("p", { class: "empty" }, words.noJobs),
    open.length > listed &&
      h(
        "div",
        { class: "pager" },
        h("span", { class: "muted" }, words.notListed(open.length - listed)),
        h("button", { type: "button", "data-key": "more", onclick: showMore }, words.showMore),
      ),
  ];
}

/**
 * @param {PlanStore} store
 * @param {import("../model/schedule.js").Activity} job
 * @param {Resource} crew
 */
function jobItem(store, job, crew) {
  const model = store.shown;
  const { time } = model;
  const partners = job.uses.filter((id) => id !== crew.id).map((id) => model.resourceName(id));
  const where = [job.planned.location ?? job.planned.group, ...partners].filter(Boolean).join(" · ");
  const wait = waitInWords(model, job);
  return h(
    "li",
    { class: job.state },
    h(
      "div",
      { class: "when" },
      h("strong", {}, time.brief(job.start, job.start)),
      h("span", { class: "muted" }, words.until(time.brief(job.finish, job.start))),
    ),
    h(
      "div",
      { class: "what" },
      activityButton(store, job),
      where && h("div", {}, where),
      wait && h("div", { class: "muted" }, wait),
    ),
    stateBadges(model, job),
  );
}
