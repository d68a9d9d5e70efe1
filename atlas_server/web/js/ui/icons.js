import { svg } from "../lib/dom.js";

/** @type {(x: number, y: number, r: number) => string} */
const ring = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** Outlines on a grid of 24 by 24. */
const OUTLINES = {
  select: "M6 3.5l13 8-5.8 1.7L10 19z",
  point: `${ring(5, 18, 2)}${ring(11, 8, 2)}${ring(20, 6, 2)}M6.5 15l2.5-4M14.5 7.2l2.2-.5`,
  pose: `${ring(7, 17, 2.5)}M9 15L19 5M13 5h6v6`,
  pivot: `${ring(12, 7, 2.5)}M10.7 9.2L7 16h10l-3.7-6.8M4 16h16M8 16l-3 4M13 16l-3 4M18 16l-3 4`,
  freehand: "M3 16c3-9 7-12 8.5-9.5S7 17 10 18.5s6-7 8-6 0 5 3 5",
  space: "M4 8V5h3M10.5 5h3M17 5h3v3M20 11v2M20 16v3h-3M13.5 19h-3M7 19H4v-3M4 13v-2",
  obstacle: "M4 5h16v14H4zM4 13l8-8M6 19L20 5M14 19l6-6",
  bar: `${ring(6, 18, 2.5)}${ring(18, 6, 2.5)}M7.8 16.2l8.4-8.4`,
  tracer: `${ring(5, 18, 2)}${ring(19, 18, 2)}M7 18h10M6 16l5-9M18 16l-5-9${ring(12, 5.5, 1)}`,
  slider: `M6 7h12v8H6z${ring(12, 11, 1)}M2.5 18h19M7 18l-2 3M13 18l-2 3M19 18l-2 3`,
  slot: `M7 8h10a4 4 0 0 1 0 8H7a4 4 0 0 1 0-8z${ring(9, 12, 1.2)}`,
  cylinder: `M2.5 8.5H14v7H2.5zM8 12h10${ring(20, 12, 2)}M8 8.5v7`,
  gear: `${ring(12, 12, 6)}${ring(12, 12, 1.5)}M12 3v3M12 18v3M3 12h3M18 12h3M5.6 5.6l2.2 2.2M16.2 16.2l2.2 2.2M5.6 18.4l2.2-2.2M16.2 7.8l2.2-2.2`,
  spring: "M2 12h3l2-5 3.3 10 3.4-10L17 17l2-5h3",
  force: "M12 3v14M7.5 12.5L12 17l4.5-4.5M5 21h14",
  mass: `${ring(12, 6, 2.5)}M7.5 9h9l3 11h-15z`,
  body: "M3 9l15-4 3 10-15 4z",
  hinge: `${ring(6, 18, 2.5)}M8.5 18H21M7.8 16.2L16 8M18.5 15a12 12 0 0 0-2-4`,
  mount: `M4 9V6h3M17 6h3v3M20 15v3h-3M7 18H4v-3${ring(9, 12, 1.3)}${ring(15, 12, 1.3)}`,
  picture: `M4 5h16v14H4zM4 16l5-5 6 6 2-2 3 3${ring(15.5, 9.5, 1.2)}`,
  ruler: "M3 9h18v7H3zM7 9v3M11 9v2M15 9v3M18 9v2",
  more: `${ring(5, 12, 1)}${ring(12, 12, 1)}${ring(19, 12, 1)}`,
  edit: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
  snap: "M9 4v16M15 4v16M4 9h16M4 15h16",
  swap: "M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4",
  undo: "M8 5L4 9l4 4M4 9h10.5a5 5 0 0 1 0 10H10",
  redo: "M16 5l4 4-4 4M20 9H9.5a5 5 0 0 0 0 10H14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  close: "M6 6l12 12M18 6L6 18",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  play: "M7 4.5l12.5 7.5L7 19.5z",
  pause: "M8 5v14M16 5v14",
  stop: "M6 6h12v12H6z",
  down: "M7 10l5 5 5-5",
  back: "M11 5l-7 7 7 7M4 12h16",
  check: "M5 12.5l4.5 4.5L19 7.5",
  open: "M12 15V4M7.5 8.5L12 4l4.5 4.5M4 15v5h16v-5",
  save: "M12 4v11M7.5 10.5L12 15l4.5-4.5M4 15v5h16v-5",
  link: "M9 15l6-6M11 6.5l1.5-1.5a4.5 4.5 0 0 1 6.5 6.5L17.5 13M13 17.5L11.5 19A4.5 4.5 0 0 1 5 12.5L6.5 11",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  compare: "M3 5h7.5v14H3zM13.5 5H21v14h-7.5z",
  eye: `${ring(12, 12, 2.8)}M2.5 12C5 7.5 8 5.5 12 5.5s7 2 9.5 6.5C19 16.5 16 18.5 12 18.5S5 16.5 2.5 12z`,
  search: `${ring(10.5, 10.5, 6)}M15 15l5 5`,
  key: `${ring(8, 16, 4)}M11 13l9-9M16.5 7.5l3 3`,
  theme: "M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z",
  alert: "M12 4l9.5 16h-19zM12 10v4.5M12 17.3v.2",
  linkage: `${ring(4, 19, 2)}${ring(7, 9, 2)}${ring(17, 5, 2)}${ring(20, 19, 2)}M4.6 17l1.8-6M9 8.2l6-2.4M17.4 7l2.2 10`,
};

/** @typedef {keyof typeof OUTLINES} IconName */

/** @param {IconName} name */
export function icon(name) {
  return svg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: OUTLINES[name] }),
  );
}
