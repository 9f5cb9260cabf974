/** A crew's current job, with one large button. It counts the reports that are still on their way, so it works offline. */

import { receipt } from "../forms/form.js";
import { sendButton } from "../page/controls.js";
import { fill, h } from "../page/dom.js";
import { confirmTime } from "../report/clock-question.js";
import { waitInWords } from "../words/descriptions.js";
import { words } from "../words/language.js";
import { reportFor } from "./questions.js";

/** @typedef {import("../model/schedule.js").Resource} Resource */
/** @typedef {import("./questions.js").Action} Action */

/** When the button takes another meaning, a tap within this time was meant for the old one. */
const LOCK_MS = 2000;

/** @type {Record<string, Action | "done" | undefined>} what comes after each report */
const FOLLOWING = { started: "finish", progress: "finish", paused: "resume", finished: "done" };

/** @param {import("../plan/store.js").PlanStore} store */
export function jobCard(store) {
  const [about, buttons, last] = [h("div"), h("div", { class: "buttons" }), h("div", { role: "status" })];
  const element = h(
    "div",
    { class: "job-card", tabindex: -1, role: "group", "aria-label": words.currentJob },
    about,
    buttons,
    last,
  );
  /** @type {{crew: string, meaning: string, lock?: number, write?: import("../service/outbox.js").Write} | undefined} */
  let shown;

  /** @param {Resource} crew */
  function update(crew) {
    const { job, main, others } = situationOf(store, crew);
    const meaning = `${main} ${job?.id}`;
    if (shown?.crew !== crew.id) shown = { crew: crew.id, meaning };
    const state = shown;
    if (state.meaning !== meaning) {
      clearTimeout(state.lock);
      state.meaning = meaning;
      state.lock = setTimeout(() => {
        state.lock = undefined;
        if (shown === state) update(store.live.resources.get(crew.id) ?? crew);
      }, LOCK_MS);
    }
    const disabled = state.lock !== undefined;

    /** @param {Action} action */
    async function report(action) {
      const made = await reportFor(action, store, { crew, job, isRunning: main === "finish" });
      if (made && (await confirmTime(store.live, [made]))) state.write = store.send([made]);
      update(store.live.resources.get(crew.id) ?? crew);
    }
    /** @type {(action: Action, style?: string) => HTMLElement} */
    const button = (action, style) =>
      sendButton(
        { class: style, disabled, "data-key": `${action} ${crew.id} ${job?.id}` },
        () => report(action),
        words.crewActions[action],
      );

    const { write } = state;
    const said = write && receipt(store, write);
    const undo =
      write && said && sendButton({ disabled, "data-key": write.key }, () => store.outbox.withdraw(write), words.undo);
    element.hidden = !main && !said;
    fill(about, job && description(store.live, job, main === "finish"));
    fill(
      buttons,
      main && button(main, "primary large"),
      others.map((action) => button(action)),
    );
    fill(last, said, undo);
  }

  return { element, update };
}

/**
 * @param {import("../plan/store.js").PlanStore} store
 * @param {Resource} crew
 * @returns {{job?: import("../model/schedule.js").Activity, main?: Action, others: Action[]}}
 */
function situationOf({ live, outbox }, crew) {
  const sent = outbox.pending.flatMap(({ updates }) => updates);
  const open = crew.activities.filter(({ state }) => state !== "finished");
  /** @param {import("../model/schedule.js").Activity} job */
  function actionFor({ id, state, scheduled }) {
    const report = sent.findLast(({ type, activity }) => activity === id && FOLLOWING[type]);
    return FOLLOWING[report?.type ?? ""] ?? (state === "started" ? "finish" : scheduled.paused ? "resume" : "start");
  }
  const job = open.find((each) => actionFor(each) === "finish") ?? open.find((each) => actionFor(each) !== "done");
  const main = job && /** @type {Action} */ (actionFor(job));
  const switched = sent.findLast(({ type, resource }) => resource === crew.id && (type === "down" || type === "up"));
  const isShort = crew.shortages.some(({ start, finish }) => start <= live.present && live.now < finish);
  const isDown = switched ? switched.type === "down" : Boolean(live.breakdownOf(crew)) || isShort;
  if (isDown && crew.capacity === 1) return { job, main: "up", others: [] };
  /** @type {[Action, unknown][]} */
  const others = [
    ["pause", main === "finish"],
    ["problem", job],
    ["up", isDown],
  ];
  return { job, main, others: others.filter(([, fits]) => fits).map(([action]) => action) };
}

/**
 * @param {import("../model/schedule.js").ScheduleModel} model
 * @param {import("../model/schedule.js").Activity} job
 * @param {boolean} isRunning
 */
function description(model, job, isRunning) {
  const wait = !isRunning && waitInWords(model, job);
  return [
    h("p", { class: "muted" }, isRunning ? words.states.started : words.nextJob),
    h("h2", {}, model.activityName(job.id)),
    job.planned.location && h("p", {}, job.planned.location),
    h("p", { class: "muted" }, model.time.span(job)),
    wait && h("p", { class: "muted" }, wait),
  ];
}
