/** The side panel: the selected activity or resource with its report form, or a way to pick one. */

import { iconButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { activityDetails, resourceDetails } from "./details.js";
import { reportForm } from "./form.js";
import { picker } from "./picker.js";

/**
 * @param {import("../desk/desk.js").Desk} desk
 * @returns {import("../desk/desk.js").View}
 */
export function sidePanel(desk) {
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
  addEventListener("keydown", ({ key }) => key === "Escape" && !element.hidden && close(), { signal: desk.signal });

  function close() {
    if (element.contains(document.activeElement) && opener instanceof HTMLElement) opener.focus();
    desk.select({});
  }

  /**
   * @param {import("../model/board.js").Board} board
   * @param {import("./kinds.js").Subject | undefined} subject
   */
  function contentFor(board, subject) {
    if (!subject) return picker(desk, board);
    if (desk.session.role !== "read") return reportForm(desk, board, subject);
    return { element: h("p", { class: "muted" }, words.readOnly), refresh: undefined };
  }

  /** @param {import("../model/board.js").Board} board */
  function update(board) {
    const activity = board.byId.get(desk.choice("activity"));
    const resource = board.resources.get(desk.choice("resource"));
    const subject = activity ? { activity: activity.id } : resource && { resource: resource.id };
    element.hidden = !subject && !desk.choice("panel");
    if (element.hidden) {
      current = { subject: "" };
      return;
    }
    const details = activity
      ? activityDetails(desk, board, activity)
      : resource && resourceDetails(desk, board, resource);
    fill(title, details?.title ?? words.reportFromSite);
    fill(above, details?.above);
    fill(below, details?.below);
    const key = JSON.stringify(subject ?? {});
    if (key !== current.subject) {
      const content = contentFor(board, subject);
      middle.replaceChildren(content.element);
      current = { subject: key, refresh: content.refresh };
    }
    current.refresh?.();
  }

  return { element, update };
}
