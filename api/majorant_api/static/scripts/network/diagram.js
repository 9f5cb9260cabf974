/** Draws a network: activities as boxes, links as arrows, and each contour as an outline with its chosen order. */

import { Graph, layout } from "../../vendor/dagre/dagre.esm.js";
import { shorten, svg } from "../page/dom.js";
import { words } from "../words/language.js";

/** @typedef {import("../model/schedule.js").ScheduleModel} ScheduleModel */
/** @typedef {import("../plan/store.js").PlanStore} PlanStore */
/** @typedef {import("./excerpt.js").Excerpt} Excerpt */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */

const NODE = { width: 164, height: 60 };
const LETTERS_PER_LINE = 22;
const curve = d3.line().curve(d3.curveBasis);

/**
 * Returns the excerpt as a graph with positions. Nodes are keyed by number, since an id may be any text.
 * @param {Excerpt} excerpt
 */
function laidOut({ activities, links, contours }) {
  const keys = new Map(activities.map((activity, i) => [activity, `a${i}`]));
  const graph = new Graph({ compound: true });
  graph.setGraph({ rankdir: "LR", nodesep: 18, ranksep: 36, edgesep: 26, marginx: 16, marginy: 16 });
  for (const key of keys.values()) graph.setNode(key, { ...NODE });
  contours.forEach((contour, i) => {
    const members = contour.activities.flatMap((activity) => keys.get(activity) ?? []);
    graph.setNode(`c${i}`, {});
    for (const key of members) graph.setParent(key, `c${i}`);
    for (const [from, to] of d3.pairs(members)) graph.setEdge(from, to, { kind: "order", weight: 4 });
  });
  for (const { from, to } of links) graph.setEdge(keys.get(from) ?? "", keys.get(to) ?? "", { kind: "arc" });
  layout(graph);
  return graph;
}

/**
 * @param {PlanStore} store
 * @param {ScheduleModel} model
 * @param {Excerpt} excerpt
 */
export function drawNetwork(store, model, excerpt) {
  const graph = laidOut(excerpt);
  const { width, height } = graph.graph();
  const head = {
    id: "head",
    viewBox: "0 -4 8 8",
    refX: 8,
    markerWidth: 8,
    markerHeight: 8,
    markerUnits: "userSpaceOnUse",
    orient: "auto",
  };
  const arrows = graph.edges().map((edge) => {
    const { kind, points } = graph.edge(edge);
    return svg("path", {
      class: kind,
      d: curve(points.map((/** @type {Box} */ { x, y }) => [x, y])),
      "marker-end": "url(#head)",
    });
  });
  return svg(
    "svg",
    {
      class: "diagram",
      viewBox: `0 0 ${width} ${height}`,
      style: `--natural: ${width}px`,
      role: "group",
      "aria-label": words.network,
    },
    svg("marker", head, svg("path", { d: "M0-4 8 0 0 4z" })),
    excerpt.contours.map(({ name }, i) => contourBox(graph.node(`c${i}`), name)),
    arrows,
    excerpt.activities.map((activity, i) => node(store, model, graph.node(`a${i}`), activity)),
  );
}

/**
 * @param {Box} box
 * @param {string} name
 */
function contourBox({ x, y, width, height }, name) {
  return svg(
    "g",
    { class: "contour", transform: `translate(${x - width / 2} ${y - height / 2})` },
    svg("rect", { width, height, rx: 12 }),
    svg("text", { x: 14, y: 15 }, `${words.contour} ${shorten(name, 40)}`),
  );
}

/**
 * @param {PlanStore} store
 * @param {ScheduleModel} model
 * @param {Box} box
 * @param {import("../model/schedule.js").Activity} activity
 */
function node(store, { time }, { x, y }, activity) {
  const { id, name, state, critical } = activity;
  const mark = { planned: "", started: "▶ ", finished: "✓ " }[state];
  const onclick = () => store.select({ activity: id });
  const lines = wrapped(mark + name);
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => ["Enter", " "].includes(event.key) && onclick();
  const transform = `translate(${x - NODE.width / 2} ${y - NODE.height / 2})`;
  return svg(
    "g",
    {
      class: `node ${state} ${critical ? "critical" : ""}`,
      transform,
      role: "button",
      "aria-pressed": id === store.choice("activity"),
      tabindex: 0,
      "data-key": `activity ${id}`,
      onclick,
      onkeydown,
    },
    svg("title", {}, name),
    svg("rect", { ...NODE, rx: 6 }),
    critical && svg("path", { d: `M1 2H${NODE.width - 1}` }),
    lines.map((line, i) => svg("text", { x: 10, y: 34 - 7 * lines.length + 14 * i, class: "name" }, line)),
    svg("text", { x: 10, y: 36 + 7 * lines.length }, time.dated ? time.moment(activity.start) : time.span(activity)),
  );
}

/**
 * Splits text into at most two lines, since SVG does not wrap it.
 * @param {string} text
 */
function wrapped(text) {
  if (text.length <= LETTERS_PER_LINE) return [text];
  const space = text.lastIndexOf(" ", LETTERS_PER_LINE);
  const end = space > 2 ? space : LETTERS_PER_LINE;
  return [text.slice(0, end), shorten(text.slice(end).trim(), LETTERS_PER_LINE)];
}
