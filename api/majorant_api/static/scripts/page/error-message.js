/** Shows why a request failed: each problem that the service reported, with a drawing of each cycle. */

import { ApiError } from "../service/requests.js";
import { words } from "../words/language.js";
import { h, shorten, svg } from "./dom.js";
import { icon } from "./icons.js";

const MOST_DRAWN = 8;
const NODE = { width: 116, height: 28 };

/**
 * @param {unknown} error
 * @param {string} title
 */
export function errorMessage(error, title) {
  if (error instanceof ApiError) return problemList(error.problems, title);
  if (!(error instanceof DOMException || error instanceof TypeError)) throw error;
  return problemList([{ code: "unreachable", message: words.noAnswer }], words.noConnection);
}

/**
 * @param {Problem[]} problems
 * @param {string} title
 */
export function problemList(problems, title) {
  const items = problems.map(({ code, message, activities }) =>
    h("li", {}, message, code === "cycle" && activities?.length ? drawCycle(activities) : null),
  );
  return h("div", { class: "error-message", role: "alert" }, h("strong", {}, icon("alert"), title), h("ul", {}, items));
}

/** @param {string[]} activities in the cycle's order */
function drawCycle(activities) {
  const hidden = activities.length - MOST_DRAWN + 1;
  const names = hidden > 1 ? [...activities.slice(0, MOST_DRAWN - 1), words.more(hidden)] : activities;
  const [across, down] = names.length > 4 ? [170, 100] : [120, 58];
  /** @param {number} turn */
  const point = (turn) => [across * Math.sin(turn * 2 * Math.PI), -down * Math.cos(turn * 2 * Math.PI)];
  const arrows = names.map((_, i) => {
    const turn = (i + 0.5) / names.length;
    const [[x, y], [aheadX, aheadY]] = [point(turn), point(turn + 0.001)];
    const degrees = (Math.atan2(aheadY - y, aheadX - x) * 180) / Math.PI;
    return svg("path", { d: "M-5-5 6 0-5 5z", transform: `translate(${x} ${y}) rotate(${degrees})` });
  });
  const boxes = names.map((name, i) =>
    svg(
      "g",
      { transform: `translate(${point(i / names.length)})` },
      svg("title", {}, name),
      svg("rect", { x: -NODE.width / 2, y: -NODE.height / 2, rx: 6, ...NODE }),
      svg("text", {}, shorten(name, 16)),
    ),
  );
  const [width, height] = [2 * across + NODE.width + 4, 2 * down + NODE.height + 4];
  const viewBox = `${-width / 2} ${-height / 2} ${width} ${height}`;
  const label = `${words.cycle}: ${[...names, names[0]].join(" → ")}`;
  const ring = svg("ellipse", { rx: across, ry: down });
  return svg("svg", { class: "cycle", role: "img", "aria-label": label, viewBox, width }, ring, arrows, boxes);
}
