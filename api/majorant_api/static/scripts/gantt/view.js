/** The Gantt view: turns the desk's choices into the chart's lines, or into a table. */

import { fill, h } from "../page/dom.js";
import { words } from "../words/language.js";
import { Chart } from "./chart.js";
import { matching } from "./filters.js";
import { attachKeys, attachPointer } from "./input.js";
import { ghostOf, linesByActivity, linesByResource } from "./lines.js";
import { activityTable } from "./table.js";
import { legend, toolbar } from "./toolbar.js";

/** @typedef {import("../model/board.js").Board} Board */
/** @typedef {import("../model/board.js").Activity} Activity */

const TYPICAL_BAR_WIDTH = 84;
const FEWEST_BARS_ACROSS = 5;
const SETTLING_MS = 300;

/** @type {Record<string, (activity: Activity) => string[]>} */
const PATHS = {
  group: ({ planned }) => planned.group?.split(" / ") ?? [],
  location: ({ planned }) => (planned.location ? [planned.location] : []),
};

/**
 * @param {import("../desk/desk.js").Desk} desk
 * @param {Board} first
 * @param {AbortSignal} signal
 * @returns {import("../desk/desk.js").View}
 */
export function ganttView(desk, first, signal) {
  const usual = usualLayout(first);
  const layout = () => (Object.hasOwn(words.layouts, desk.choice("by")) ? desk.choice("by") : usual);
  /** @type {Set<string>} */
  const folded = new Set();
  /** @type {unknown[]} what the lines were dealt from */
  let dealt = [];
  let settling = 0;

  const empty = { board: first, lines: [], closed: undefined, selected: undefined, links: [] };
  const chart = new Chart(empty, { onMove: rememberWindow, onFirstSize: showRememberedWindow }, signal);
  const listing = h("div", { class: "listing" });
  const noMatch = h("p", { class: "empty", role: "status" });
  const element = h(
    "section",
    { class: "gantt card", "aria-label": words.views.gantt },
    toolbar(desk, layout(), chart.viewport, showNow),
    noMatch,
    chart.element,
    listing,
    legend(),
    attachPointer(chart, desk, fold),
    attachKeys(chart, desk, fold),
  );

  /** @param {string} group */
  function fold(group) {
    if (!folded.delete(group)) folded.add(group);
    update(chart.content.board);
  }

  /** Close enough that a typical bar can be read, unless the whole plan fits at that scale. */
  function showNow() {
    const { board, lines } = chart.content;
    const firstOpen = lines.findIndex(({ bars }) => bars.some(({ state }) => state !== "finished"));
    if (layout() !== "resource") chart.revealLine(Math.max(0, firstOpen));
    const typical = d3.median(board.activities, ({ start, finish }) => finish - start || undefined) ?? Infinity;
    const length = typical * Math.max(FEWEST_BARS_ACROSS, chart.viewport.width / TYPICAL_BAR_WIDTH);
    const start = Math.min(board.present, board.finish) - length * (board.now > board.start ? 0.2 : 0.06);
    if (1.5 * length >= board.finish - board.start) chart.viewport.fit();
    else chart.viewport.show({ start, finish: start + length });
  }

  function showRememberedWindow() {
    const { board, selected } = chart.content;
    const [start, finish] = [desk.choice("from"), desk.choice("to")].map((text) =>
      board.time.read(board.time.dated ? text : parseFloat(text)),
    );
    if (start < finish) chart.viewport.show({ start, finish });
    else showNow();
    clearTimeout(settling);
    if (selected) chart.reveal(selected);
  }

  function rememberWindow() {
    clearTimeout(settling);
    settling = setTimeout(() => {
      const { time } = chart.content.board;
      const { start, finish } = chart.viewport.window;
      if (!signal.aborted) desk.remember({ from: String(time.write(start)), to: String(time.write(finish)) });
    }, SETTLING_MS);
  }

  /** @param {Board} board */
  function deal(board) {
    const activities = matching(board, desk.choice("find"), desk.choice("show"), desk.ghost);
    fill(noMatch, !activities.length && words.noMatch);
    fill(chart.corner, words.activityCount(activities.length));
    fill(listing, layout() === "table" && activityTable(desk, board, activities));
    if (layout() === "table") return [];
    if (layout() === "resource") return linesByResource(board, activities, desk.ghost);
    return linesByActivity(activities, PATHS[layout()], folded, desk.ghost);
  }

  /** @param {Board} board */
  function update(board) {
    const before = chart.content;
    const sources = [board, desk.ghost, folded.size, layout(), desk.choice("find"), desk.choice("show")];
    const unchanged = layout() !== "table" && sources.every((source, i) => source === dealt[i]);
    const searched = dealt.length > 0 && `${sources.slice(-2)}` !== `${dealt.slice(-2)}`;
    const relaid = sources[3] !== dealt[3];
    dealt = sources;
    const lines = unchanged ? before.lines : deal(board);
    const selected = board.byId.get(desk.choice("activity"));
    const links = selected ? [...board.linksInto(selected), ...board.linksOutOf(selected)] : [];
    element.dataset.layout = layout();
    chart.show({
      board,
      lines,
      closed: desk.closed,
      selected,
      selectedBefore: selected && ghostOf(selected, desk.ghost),
      links,
    });
    if (board.now > before.board.now) chart.viewport.keepInSight(before.board.now, board.now);
    if (selected && (relaid || selected.id !== before.selected?.id)) chart.reveal(selected);
    else if (searched) revealNearest(lines.flatMap(({ bars }) => bars));
  }

  /**
   * What a search finds may all lie outside the window.
   * @param {Activity[]} found
   */
  function revealNearest(found) {
    const { start, finish } = chart.viewport.window;
    const nearest = d3.least(found, (bar) => Math.max(0, bar.start - finish, start - bar.finish));
    if (nearest) chart.reveal(nearest);
  }

  return { element, update };
}

/**
 * By resource where machines take most of the work in turn, as in a mine; else by the breakdown, as on a building site.
 * @param {Board} board
 */
function usualLayout({ activities, resources }) {
  const queued = activities.filter(({ uses }) => uses.some((id) => resources.get(id)?.capacity === 1));
  return 2 * queued.length >= activities.length ? "resource" : "group";
}
