/** The finish and its lower bound over the revisions, as a step chart. */

import { ticksOf } from "../gantt/ticks.js";
import { svg } from "../page/dom.js";
import { words } from "../words/language.js";

const HEIGHT = 200;
const MARGIN = { top: 14, right: 20, bottom: 26 };
const FEWEST_LABELS = 3;
const MOST_DOTS = 80;

/**
 * @param {import("../model/timescale.js").TimeScale} time
 * @param {Pick<Revision, "revision" | "finish" | "lower_bound">[]} revisions at least one, oldest first
 * @param {number} width
 */
export function trendChart(time, revisions, width) {
  const points = revisions.map(({ revision, finish, lower_bound }) => ({
    revision,
    finish: time.read(finish),
    bound: time.read(lower_bound),
  }));
  const [first, last] = [points[0], points[points.length - 1]];
  const [low = 0, high = 0] = d3.extent(points.flatMap(({ finish, bound }) => [finish, bound]));
  const pad = Math.max((high - low) * 0.15, time.unitLength);
  const left = time.dated ? 128 : 72;
  const x = d3.scaleLinear([first.revision - 0.25, last.revision + 0.5], [left, width - MARGIN.right]);
  const y = d3.scaleLinear([low - pad, high + pad], [HEIGHT - MARGIN.bottom, MARGIN.top]);
  /** @param {"finish" | "bound"} series */
  function steps(series) {
    const corners = points.map((point) => `H${x(point.revision)}V${y(point[series])}`);
    return svg("path", {
      class: series,
      d: `M${x(first.revision)} ${y(first[series])}${corners.join("")}H${width - MARGIN.right}`,
    });
  }
  // The steps between round times are uneven, so the axis takes the coarsest that gives it enough labels.
  const levels = [380, 560, 900, 1600]
    .map((room) => ticksOf(time, low - pad, high + pad, room).minor.filter((tick) => tick.time >= low - pad))
    .find((ticks) => ticks.length >= FEWEST_LABELS) ?? [{ time: low }, { time: high + pad / 2 }];
  const numbers = x.ticks(width / 90).filter(Number.isInteger);
  const label = `${words.finishByRevision}: ${time.moment(first.finish)} → ${time.moment(last.finish)}`;
  return svg(
    "svg",
    { class: "trend", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label },
    levels.map((level) => [
      svg("line", { x1: left, x2: width - MARGIN.right, y1: y(level.time), y2: y(level.time) }),
      svg("text", { x: left - 8, y: y(level.time) + 4, "text-anchor": "end" }, time.moment(level.time)),
    ]),
    numbers.map((revision) => svg("text", { x: x(revision), y: HEIGHT - 8, "text-anchor": "middle" }, revision)),
    steps("bound"),
    steps("finish"),
    (points.length > MOST_DOTS ? [last] : points).map(({ revision, finish }) =>
      svg(
        "circle",
        { cx: x(revision), cy: y(finish), r: 4 },
        svg("title", {}, `${words.revision} ${revision}: ${time.moment(finish)}`),
      ),
    ),
  );
}
