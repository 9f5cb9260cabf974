import { svg } from "./dom.js";

const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5";

const STROKES = {
  alert: "M8 2 14.5 13.5h-13zM8 6.5v3M8 11.5v.01",
  back: "M10 3.5 5.5 8l4.5 4.5",
  check: "m3 8.5 3.2 3L13 4.5",
  clock: `${RING}M8 4.5V8l2.5 1.5`,
  close: "m4 4 8 8M12 4l-8 8",
  critical: "M9 1.5 3.5 9H8l-1 5.5L12.5 7H8z",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11",
  due: "M2 3.5h12L8 13z",
  edit: "M2.5 13.5l.7-3.2 7.6-7.6 2.5 2.5-7.6 7.6zM9.3 4.2l2.5 2.5",
  fit: "M2 3v10M14 3v10M4.5 8h7M6.5 6l-2 2 2 2M9.5 6l2 2-2 2",
  forward: "M6 3.5 10.5 8 6 12.5",
  info: `${RING}M8 7.5V11M8 5v.01`,
  minus: "M3.5 8h9",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  play: "M5 3v10l8-5z",
  plus: "M3.5 8h9M8 3.5v9",
  print: "M4.5 5.5V2h7v3.5M4.5 11.5H2v-6h12v6h-2.5M4.5 9.5h7V14h-7z",
  replan: "M2 5h11M10.5 2.5 13 5l-2.5 2.5M14 11H3M5.5 8.5 3 11l2.5 2.5",
  report: "M3.5 14V2.5h9l-2 3 2 3h-9",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M10.5 10.5 14 14",
  theme: "M13.5 9.5a5.8 5.8 0 1 1-7-7a4.8 4.8 0 0 0 7 7",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9",
  upload: "M8 10.5v-8M4.5 5.5 8 2l3.5 3.5M2.5 13.5h11",
};

/** @typedef {keyof typeof STROKES} IconName */

/** @param {IconName} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": true }, svg("path", { d: STROKES[name] }));
}
