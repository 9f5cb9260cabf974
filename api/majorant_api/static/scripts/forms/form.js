/**
 * The form for reports and edits. It changes only when the user changes it, and once it is sent it stays empty until
 * they choose again. So a second Enter or tap can never send something else.
 */

import { segmented } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { errorMessage, problemList } from "../page/error-message.js";
import { icon } from "../page/icons.js";
import { confirmTime } from "../report/clock-question.js";
import { writeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { valuesOf } from "./fields.js";

/**
 * @typedef {keyof typeof words.kinds} Kind
 * @typedef {{fields: import("./fields.js").Field[], updates: (values: Record<string, any>) => Update[]}} Inputs
 *
 * @typedef {object} Offer what can be done to one subject
 * @property {() => [title: string, kinds: Kind[]][]} kinds those that fit now
 * @property {Kind} likeliest
 * @property {(kind: Kind) => Inputs} inputsFor
 */

export class UpdateForm {
  #switcher = h("div", { class: "kinds" });
  #fields = h("div", { class: "stack" });
  #outcome = h("div", { class: "outcome", role: "status", tabindex: -1 });
  #buttons = [
    h("button", { type: "button", onclick: () => this.#act((updates) => this.#preview(updates)) }, words.preview),
    h("button", { class: "primary" }, words.apply),
  ];
  element = h(
    "form",
    { "aria-label": words.update },
    this.#switcher,
    this.#fields,
    h("div", { class: "foot" }, this.#outcome, h("div", { class: "actions" }, this.#buttons)),
  );

  #store;
  #offer;
  #group = 0;
  #kind;
  #inputs;
  /** Until then, a suggested time follows the clock. */
  #isTouched = false;
  #isAsking = false;
  /** @type {import("../service/outbox.js").Write | undefined} */
  #sent;
  /** @type {Update[] | undefined} */
  #previewed;

  /**
   * @param {import("../plan/store.js").PlanStore} store
   * @param {Offer} offer
   */
  constructor(store, offer) {
    this.#store = store;
    this.#offer = offer;
    this.#kind = offer.likeliest;
    this.#inputs = offer.inputsFor(this.#kind);
    this.#fields.append(...this.#inputs.fields.map(({ element }) => element));
    this.#fields.addEventListener("input", () => {
      this.#isTouched = true;
      this.#dropAnswers();
    });
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#act((updates) => this.#apply(updates));
    });
  }

  refresh() {
    if (this.#sent?.state === "rejected") return this.#takeBack(this.#sent);
    if (!this.#isTouched) for (const each of this.#inputs.fields) each.refresh?.();
    if (this.#sent) fill(this.#outcome, receipt(this.#store, this.#sent));
    this.#fields.hidden = Boolean(this.#sent);
    const [preview, apply] = this.#buttons;
    const shown = this.#store.preview?.proposal.updates;
    preview.disabled = Boolean(this.#sent);
    // Beside another's preview, such as a dragged bar's, this Apply would be taken for that one's.
    apply.disabled = preview.disabled || (shown !== undefined && shown !== this.#previewed);
    this.#showKinds();
  }

  /** Shows the reports or the edits, never both at once. */
  #showKinds() {
    const groups = this.#offer.kinds().filter(([, kinds]) => kinds.length);
    const [title, kinds] = groups[this.#group];
    const chosen = this.#sent ? "" : this.#kind;
    /** @type {(group: number) => () => void} */
    const open = (group) => () => {
      this.#group = group;
      this.#choose(group ? groups[group][1][0] : this.#offer.likeliest);
    };
    const titles = groups.map(([text], i) =>
      h("button", { type: "button", "aria-pressed": i === this.#group, "data-key": text, onclick: open(i) }, text),
    );
    // The form keeps its kind, even if a colleague's report has made it unfit.
    /** @type {[Kind, string][]} */
    const choices = [...new Set([...kinds, ...(chosen ? [chosen] : [])])].map((kind) => [kind, words.kinds[kind]]);
    const switcher = segmented(title, choices, chosen, (kind) => this.#choose(/** @type {Kind} */ (kind)));
    fill(this.#switcher, titles.length > 1 && h("div", { class: "titles" }, titles), chosen !== "another" && switcher);
  }

  /** @param {Kind} kind */
  #choose(kind) {
    [this.#kind, this.#inputs] = [kind, this.#offer.inputsFor(kind)];
    [this.#sent, this.#isTouched] = [undefined, false];
    this.#fields.replaceChildren(...this.#inputs.fields.map(({ element }) => element));
    this.#dropAnswers();
    this.refresh();
  }

  /** A preview or a refusal is of what the form held before. */
  #dropAnswers() {
    fill(this.#outcome);
    this.#store.discardPreview();
  }

  /**
   * Shows a rejection beside the fields that led to it, so that they can be corrected.
   * @param {import("../service/outbox.js").Write} write
   */
  #takeBack(write) {
    this.#sent = undefined;
    fill(this.#outcome, problemList(write.problems ?? [], words.refused));
    this.#store.outbox.withdraw(write);
  }

  /** @param {(updates: Update[]) => Promise<void>} action */
  async #act(action) {
    if (this.#sent || this.#isAsking || !this.element.reportValidity()) return;
    this.#isTouched = true;
    const updates = this.#inputs.updates(valuesOf(this.#inputs.fields));
    if (!updates.length) return fill(this.#outcome, h("p", { class: "muted" }, words.nothingChanged));
    try {
      await action(updates);
    } catch (error) {
      if (!this.#sent) fill(this.#outcome, errorMessage(error, words.refused));
    }
  }

  /** @param {Update[]} updates */
  async #preview(updates) {
    const working = h("p", { class: "muted" }, h("span", { class: "spinner" }), words.working);
    this.#outcome.replaceChildren(working);
    this.#previewed = updates;
    await this.#store.previewUpdates(updates, () => this.#apply(updates));
    working.remove();
  }

  /** @param {Update[]} updates */
  async #apply(updates) {
    this.#isAsking = true;
    const isMeant = await confirmTime(this.#store.live, updates);
    this.#isAsking = false;
    if (!isMeant) return;
    const hadFocus = this.element.contains(document.activeElement);
    this.#sent = this.#store.send(updates);
    this.refresh();
    if (hadFocus) this.#outcome.focus();
  }
}

/**
 * Says what was sent, and how far it has got.
 * @param {import("../plan/store.js").PlanStore} store
 * @param {import("../service/outbox.js").Write} write
 */
export function receipt({ live }, { state, updates, withdrawn }) {
  if (state === "dropped" || state === "rejected" || withdrawn) return undefined;
  const isDone = state === "accepted";
  return h(
    "div",
    { class: isDone ? "receipt done" : "receipt" },
    icon(isDone ? "check" : "clock"),
    h("div", {}, h("strong", {}, writeInWords(live, updates)), h("div", {}, words.writeStates[state])),
  );
}
