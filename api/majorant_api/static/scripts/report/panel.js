/** The side panel: the selected activity, resource or calendar with its form, or a way to pick or add one. */

import { versionForm } from "../edit/version.js";
import { UpdateForm } from "../forms/form.js";
import { activityOffer, additionOffer, calendarOffer, resourceOffer } from "../forms/offers.js";
import { iconButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { activityDetails, calendarList, resourceDetails } from "./details.js";
import { picker } from "./picker.js";

/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {{element: HTMLElement, refresh?: () => void}} Content */
/** @typedef {Partial<import("./details.js").Details> & {key: string, open: () => Content}} Subject */

/**
 * @param {PlanStore} store
 * @returns {import("../plan/store.js").View}
 */
export function sidePanel(store) {
  const title = h("h2", { id: "panel-title" });
  const [above, below] = [h("div", { class: "stack" }), h("div", { class: "stack" })];
  const body = h("div", { class: "body" }, above, below);
  const element = h(
    "aside",
    { id: "panel", class: "panel card", tabindex: -1, hidden: true, "aria-labelledby": title.id },
    h("div", { class: "heading" }, title, iconButton("close", words.close, close)),
    body,
  );
  /** @type {{key: string, content: Content} | undefined} */
  let current;
  /** @type {EventTarget | null} */
  let opener = null;

  element.addEventListener("focusin", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !element.contains(relatedTarget)) opener = relatedTarget;
  });
  addEventListener("keydown", closeOnEscape, { signal: store.signal });

  /** @param {KeyboardEvent} event */
  function closeOnEscape({ key }) {
    if (key === "Escape" && !element.hidden && !document.querySelector("dialog")) close();
  }

  function close() {
    if (element.contains(document.activeElement) && opener instanceof HTMLElement) opener.focus();
    store.select({});
  }

  /** @param {import("../model/schedule.js").ScheduleModel} model */
  function update(model) {
    const subject = selection(store, model) ?? task(store);
    if (subject?.key !== current?.key) {
      if (body.contains(document.activeElement)) (subject ? element : document.getElementById("changes"))?.focus();
      current?.content.element.remove();
      current = subject && { key: subject.key, content: subject.open() };
      if (current) above.after(current.content.element);
      body.scrollTop = 0;
    }
    element.hidden = !subject;
    fill(title, subject?.title);
    fill(above, subject?.above);
    fill(below, subject?.below);
    current?.content.refresh?.();
  }

  return { element, update };
}

/**
 * Returns the selected activity or resource. A what-if may have added it, or removed it.
 * @param {PlanStore} store
 * @param {import("../model/schedule.js").ScheduleModel} shown
 * @returns {Subject | undefined}
 */
function selection(store, shown) {
  const { live } = store;
  /** @type {(key: string, offer: import("../forms/form.js").Offer | undefined) => Subject} */
  function withForm(key, offer) {
    if (offer && store.mayReport) return { key, open: () => new UpdateForm(store, offer) };
    const element = h("p", { class: "muted" }, offer ? words.readOnly : words.onlyInPreview);
    return { key: `${key} to read`, open: () => ({ element }) };
  }
  for (const model of [shown, live]) {
    const activity = model.byId.get(store.choice("activity"));
    const resource = model.resources.get(store.choice("resource"));
    if (activity) {
      const real = live.byId.get(activity.id);
      const form = withForm(`activity ${activity.id}`, real && activityOffer(store, real));
      return { ...activityDetails(store, model, activity), ...form };
    }
    if (resource) {
      const real = live.resources.get(resource.id);
      const form = withForm(`resource ${resource.id}`, real && resourceOffer(store, real));
      return { ...resourceDetails(store, model, resource), ...form };
    }
  }
  return undefined;
}

/**
 * Returns what the panel was opened for, while nothing on the chart is selected.
 * @param {PlanStore} store
 * @returns {Subject | undefined}
 */
function task(store) {
  const [key, calendar] = [store.choice("panel"), store.live.calendar(store.choice("calendar"))];
  if (key === "report") return { key, title: words.reportFromSite, open: () => picker(store) };
  if (!store.mayPlan) return undefined;
  if (calendar) {
    const open = () => new UpdateForm(store, calendarOffer(store, calendar.id));
    return { key: `calendar ${calendar.id}`, title: `${words.fields.calendar}: ${calendar.id}`, open };
  }
  if (key === "version") return { key, title: words.tasks.version, open: () => versionForm(store) };
  if (key !== "activity" && key !== "resource" && key !== "calendar") return undefined;
  const above = key === "calendar" ? calendarList(store) : [];
  return { key, title: words.tasks[key], above, open: () => new UpdateForm(store, additionOffer(store, key)) };
}
