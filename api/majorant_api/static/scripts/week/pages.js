/** The sheet, the handover and the review: each is read from the service, and can be printed or saved as a workbook. */

import { timeField } from "../forms/fields.js";
import { ask, sendButton } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { download } from "../service/requests.js";
import { writeInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { currentAnswer } from "./answer.js";
import { downList, jobList, jobsByResource, moment, periodInWords, reviewTables, titled } from "./tables.js";

/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {import("../plan/store.js").View} View */
/** @typedef {[parameter: string, choice: string, label: string]} TimeChoice */

const said = words.week;
/** @type {TimeChoice[]} */
const SHIFT = [["at", "shift", said.shiftAt]];

/** @param {PlanStore} store */
export function sheetPage(store) {
  return page(store, "sheet", SHIFT, (/** @type {ShiftSheet} */ { shift, resources, down }) => [
    heading(said.parts.sheet, `${shift.id}, ${periodInWords(store.live, shift)}`),
    jobsByResource(store.live, said.jobs, resources, shift) || h("p", { class: "empty" }, words.noJobs),
    downList(store.live, down),
  ]);
}

/** @param {PlanStore} store */
export function handoverPage(store) {
  return page(store, "handover", SHIFT, (/** @type {Handover} */ handover) => {
    const model = store.live;
    const [summary, ...review] = reviewTables(model, handover.review);
    const notes = handover.notes.map((note) => [writeInWords(model, [note])]);
    const missing = handover.missing.map(({ message }) => [message]);
    return [
      heading(said.parts.handover, `${handover.shift.id}, ${periodInWords(model, handover.shift)}`),
      summary,
      jobList(model, said.done, handover.done),
      jobList(model, words.runningNow, handover.running),
      downList(model, handover.down),
      titled(said.notes, [words.update], notes),
      titled(said.toCheck, [words.update], missing),
      jobsByResource(model, said.firstJobs, handover.next, handover.next_shift),
      ...review,
    ];
  });
}

/** @param {PlanStore} store */
export function reviewPage(store) {
  /** @type {TimeChoice[]} */
  const period = [
    ["from", "since", words.from],
    ["to", "until", words.to],
  ];
  const draw = (/** @type {Review} */ review) => [
    heading(said.parts.review, periodInWords(store.live, review)),
    ...reviewTables(store.live, review),
  ];
  return page(store, "review", period, draw, store.mayPlan ? rollingOn(store) : []);
}

/** @param {PlanStore} store */
function rollingOn(store) {
  async function commit() {
    if (await ask(said.commit, said.commitQuestion, { yes: said.commit })) store.send([{ type: "committed" }]);
  }
  async function archive() {
    const before = store.live.time.write(store.live.now);
    const question = said.archiveQuestion(moment(store.live, before));
    if (await ask(said.archive, question, { yes: said.archive })) store.send([{ type: "archived", before }]);
  }
  return [sendButton({}, archive, said.archive), sendButton({ class: "primary" }, commit, said.commit)];
}

/**
 * @param {string} title
 * @param {string} period
 */
function heading(title, period) {
  return h("div", { class: "heading" }, h("h2", {}, title), h("p", { class: "muted" }, period));
}

/**
 * @param {PlanStore} store
 * @param {string} name of its route
 * @param {TimeChoice[]} times that the user may choose. The address keeps them
 * @param {(answer: any) => import("../page/dom.js").Child[]} draw
 * @param {HTMLElement[]} buttons
 * @returns {View}
 */
function page(store, name, times, draw, buttons = []) {
  const { time } = store.live;
  const fields = times.map(([, choice, label]) => {
    const chosen = store.choice(choice);
    const suggested = chosen ? time.read(time.dated ? chosen : Number(chosen)) : NaN;
    const field = timeField(choice, label, time, {
      suggested: () => (Number.isNaN(suggested) ? undefined : suggested),
    });
    field.element.addEventListener("change", () => store.choose({ [choice]: String(field.value()[choice] ?? "") }));
    return field.element;
  });
  /** @param {Record<string, string>} more */
  function path(more = {}) {
    const chosen = times.map(([parameter, choice]) => [parameter, store.choice(choice)]).filter(([, value]) => value);
    return `${store.path}/${name}?${new URLSearchParams([...chosen, ...Object.entries(more)])}`;
  }
  const save = () => store.attempt(() => download(path({ format: "xlsx" }), `${store.id}-${name}.xlsx`));
  const tools = h(
    "div",
    { class: "actions" },
    h("button", { type: "button", onclick: save }, icon("download"), words.exports.xlsx),
    h("button", { type: "button", onclick: () => print() }, icon("print"), words.print),
    buttons,
  );
  const answer = currentAnswer(store, path, draw);
  return {
    element: h("div", {}, h("div", { class: "toolbar" }, fields, tools), answer.element),
    update: answer.update,
  };
}
