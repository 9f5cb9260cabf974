/** The crews view: one crew's or machine's next jobs, laid out for a phone and for printing. */

import { WALL } from "../model/timescale.js";
import { badge, dropdown } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage } from "../page/error-message.js";
import { icon } from "../page/icons.js";
import { activityButton, stateBadges } from "../report/badges.js";
import { download } from "../service/requests.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../model/schedule.js").Activity} Activity */

const PAGE = 12;

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {ScheduleModel} first
 * @returns {import("../plan/store.js").View}
 */
export function crewsView(store, first) {
  const [chooser, failure, jobList] = [h("div", { class: "chooser" }), h("div"), h("div", { class: "jobs" })];
  const toolbar = h(
    "div",
    { class: "toolbar" },
    chooser,
    h(
      "button",
      { type: "button", onclick: saveCalendar },
      icon("download"),
      h("span", { class: "desktop-label" }, words.exports.ics),
    ),
    h(
      "button",
      { type: "button", onclick: () => print() },
      icon("print"),
      h("span", { class: "desktop-label" }, words.print),
    ),
  );
  let listed = PAGE;

  /** @param {ScheduleModel} model */
  function crewOf(model) {
    const all = [...model.resources.values()];
    return model.resources.get(store.choice("crew")) ?? all.find(({ activities }) => activities.length) ?? all.at(0);
  }

  function saveCalendar() {
    const resource = crewOf(store.shown ?? first)?.id ?? "";
    download(`${store.path}/schedule?${new URLSearchParams({ format: "ics", resource })}`, `${resource}.ics`).then(
      () => fill(failure),
      (error) => fill(failure, errorMessage(error, words.failed)),
    );
  }

  function showMore() {
    listed += PAGE;
    update(store.shown ?? first);
  }

  /**
   * @param {ScheduleModel} model
   * @param {Activity} job
   * @param {string} crew
   */
  function jobItem(model, job, crew) {
    const { time } = model;
    const partners = job.uses.filter((id) => id !== crew).map((id) => model.resourceName(id));
    const awaited = job.state === "planned" ? model.linksInto(job).filter(({ from }) => from.state !== "finished") : [];
    const last = d3.greatest(awaited, ({ from }) => from.finish)?.from;
    const where = [job.planned.location, ...partners].filter(Boolean).join(" · ");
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
        last && h("div", { class: "muted" }, words.after(last.name)),
      ),
      stateBadges(model, job),
    );
  }

  /** @param {ScheduleModel} model */
  function update(model) {
    const { time } = model;
    const crew = crewOf(model);
    toolbar.hidden = !crew;
    toolbar.classList.toggle("undated", !time.dated);
    if (!crew) return fill(jobList, h("p", { class: "empty" }, words.noResources));
    const crews = [...model.resources.values()];
    fill(
      chooser,
      dropdown(
        words.crew,
        crews.map(({ id, name }) => [id, name]),
        crew.id,
        (id) => store.choose({ crew: id }),
      ),
    );
    const open = crew.activities.filter(({ state }) => state !== "finished");
    const days = d3.groups(open.slice(0, listed), ({ start }) =>
      time.dated ? WALL.longDay.format(time.zone.toWall(start)) : "",
    );
    const breakdown = model.breakdownOf(crew);
    const stamp = store.preview ? words.whatIf : words.asOf(String(model.schedule.revision), time.moment(model.now));
    fill(
      jobList,
      h(
        "div",
        { class: "heading" },
        h("h2", {}, `${words.nextJobs}: ${crew.name}`),
        breakdown && badge("bad", words.downSince(time.moment(breakdown.start)), "alert"),
        h("p", { class: "muted" }, stamp),
      ),
      days.map(([day, jobs]) => [
        day && h("h3", {}, day),
        h(
          "ol",
          {},
          jobs.map((job) => jobItem(model, job, crew.id)),
        ),
      ]),
      !open.length && h("p", { class: "empty" }, words.noJobs),
      open.length > listed &&
        h(
          "div",
          { class: "pager" },
          h("button", { type: "button", "data-key": "more", onclick: showMore }, words.showMore),
        ),
    );
  }

  return {
    element: h("section", { class: "card crews", "aria-label": words.views.crews }, toolbar, failure, jobList),
    update,
  };
}
