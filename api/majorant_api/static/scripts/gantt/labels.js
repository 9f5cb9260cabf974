import { badge } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { capacityMark } from "../report/badges.js";
import { words } from "../words/language.js";

/**
 * Returns the label at the left of a line. It is not a tab stop, since the chart's keys do what a click on it does.
 * @param {import("./frame.js").Frame} frame
 * @param {number} index
 * @param {boolean} marked
 */
export function labelOf({ model, lines, selected, visible }, index, marked) {
  const { kind, key, label, depth, folded } = lines[index];
  // A resource keeps its name in sight while its first lane scrolls away.
  const named = kind !== "lane" || (index === visible[1] && lines[visible[0]].kind === "lane");
  const resource = named && (kind === "resource" || kind === "lane") ? model.resources.get(key) : undefined;
  const classes = [
    `label ${kind}`,
    lines[index + 1]?.kind === "lane" && "continued",
    kind === "group" && !folded && "unfolded",
    (kind === "group" ? marked && !selected : kind === "activity" && key === selected?.id) && "selected",
  ];
  return h(
    "div",
    { class: classes.filter(Boolean).join(" "), style: `--depth: ${depth}`, title: label, "data-line": index },
    kind === "group" && icon("forward"),
    named && h("span", { class: "name" }, label),
    resource && capacityMark(resource),
    resource && model.breakdownOf(resource) && badge("bad", words.down, "alert"),
  );
}
