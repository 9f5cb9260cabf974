/** The side panel: the selected activity or resource with its report form, or a way to pick one. */

import { iconButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { activityDetails, resourceDetails } from "./details.js";
import { reportForm } from "./form.js";
import { picker } from "./picker.js";

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @returns {import("../plan/store.js").View}
 */
export function sidePanel(store) {
  const title = h("h2", { id: "panel-title" });
  const [above, middle, below] = [h("div", { class: "stack" }), h("div"), h("div", { class: "stack" })];
  const element = h(
    "aside",
    { id: "panel", class: "panel card", tabindex: -1, hidden: true, "aria-labelledby": title.id },
    h("div", { class: "heading" }, title, iconButton("close", words.close, close)),
    h("div", { class: "body" }, above, middle, below),
  );
  /** @type {{subject: string, refresh?: () => void}} */
  let current = { subject: "" };
  /** @type {EventTarget | null} */
  let opener = null;

  element.addEventListener("focusin", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !element.contains(relatedTarget)) opener = relatedTarget;
  });
  addEventListener("keydown", ({ key }) => key === "Escape" && !element.hidden && close(), { signal: store.signal });

  function close() {
    if (element.contains(document.activeElement) && opener instanceof HTMLElement) opener.focus();
    store.select({});
  }

  /**
   * @param {import("../model/schedule.js").ScheduleModel} model
   * @param {import("./kinds.js").Subject | undefined} subject
   */
  function contentFor(model, subject) {
    if (!subject) return picker(store, model);
    if (store.session.role !== "read") return reportForm(store, model, subject);
    return { element: h("p", { class: "muted" }, words.readOnly), refresh: undefined };
  }

  /** @param {import("../model/schedule.js").ScheduleModel} model */
  function update(model) {
    const activity = model.byId.get(store.choice("activity"));
    const resource = model.resources.get(store.choice("resource"));
    const subject = activity ? { activity: activity.id } : resource && { resource: resource.id };
    element.hidden = !subject && !store.choice("panel");
    if (element.hidden) {
      current = { subject: "" };
      return;
    }
    const details = activity
      ? activityDetails(store, model, activity)
      : resource && resourceDetails(store, model, resource);
    fill(title, details?.title ?? words.reportFromSite);
    fill(above, details?.above);
    fill(below, details?.below);
    const key = JSON.stringify(subject ?? {});
    if (key !== current.subject) {
      const content = contentFor(model, subject);
      middle.replaceChildren(content.element);
      current = { subject: key, refresh: content.refresh };
    }
    current.refresh?.();
  }

  return { element, update };
}
