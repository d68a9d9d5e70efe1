/** @import {Box, Pair} from "../types.js" */
import { h, svg } from "../lib/dom.js";
import { figure } from "../lib/format.js";
import { boxAround, roundStep, ticks } from "../lib/geometry.js";
import { term } from "./glossary.js";

const WIDTH = 360;
const [LEFT, RIGHT, TOP] = [48, WIDTH - 12, 8];
/** The room below the plot for its axis. */
const AXIS = 32;
const LINE_CHART_HEIGHT = 132;
const MOST_DOTS = 60;

/**
 * A curve, which a null interrupts.
 * @typedef {{name: string, points: (Pair | null)[]}} Series
 */

/**
 * @typedef {object} Chart
 * @property {string} title
 * @property {string} across What the horizontal axis measures.
 * @property {Series[]} series
 * @property {boolean} [dots] Whether the points are separate positions and not samples of a curve.
 * @property {Series} [limit] What the curves must not cross.
 * @property {number[]} [marks] Places along the horizontal axis that get a line, such as a task's positions.
 */

/**
 * A curve from two lists of the same length.
 * @type {(name: string, xs: number[], ys: (number | null | undefined)[]) => Series}
 */
export const seriesOf = (name, xs, ys) => ({
  name,
  points: ys.map((y, i) => (typeof y === "number" ? [xs[i], y] : null)),
});

/**
 * The scales, rules and numbers of a plot that shows a box.
 * @param {Box} box
 * @param {{height: number, across: string, whole?: boolean[]}} look `whole` says which axes count things.
 */
export function axes({ low, high }, { height, across, whole = [] }) {
  const bottom = height - AXIS;
  const step = roundStep((high[1] - low[1] || 1) / 4);
  const [floor, ceiling] = [Math.floor(low[1] / step) * step, Math.ceil(high[1] / step) * step];
  const [wide, tall] = [high[0] - low[0] || 1, ceiling - floor || step];
  const x = (/** @type {number} */ value) => LEFT + ((value - low[0]) / wide) * (RIGHT - LEFT);
  const y = (/** @type {number} */ value) => bottom - ((value - floor) / tall) * (bottom - TOP);
  const [columns, rows] = [
    ticks(low[0], high[0], roundStep(wide / 8)),
    ticks(floor - step / 2, floor + tall + step / 2, step),
  ].map((values, axis) => values.filter((value) => !whole[axis] || Number.isInteger(value)));
  const marks = [
    ...rows.map((value) => svg("path", { class: "rule", d: `M${LEFT} ${y(value)}H${RIGHT}` })),
    ...rows.map((value) =>
      svg("text", { x: LEFT - 6, y: y(value) + 3, "text-anchor": "end" }, figure(value)),
    ),
    ...columns.map((value) =>
      svg("text", { x: x(value), y: bottom + 14, "text-anchor": "middle" }, figure(value, 4)),
    ),
    svg("text", { x: (LEFT + RIGHT) / 2, y: height - 3, "text-anchor": "middle" }, across),
  ];
  const upright = (/** @type {number} */ value) => `M${x(value)} ${TOP}V${bottom}`;
  return { x, y, marks, upright, viewBox: `0 0 ${WIDTH} ${height}` };
}

/**
 * A line chart, and a function that moves its cursor.
 * @param {Chart} chart
 */
export function plot({ title, across, series, dots, limit, marks: places = [] }) {
  const known = (/** @type {Series} */ { points }) => points.filter((point) => !!point);
  const box = boxAround([...series, ...(limit ? [limit] : [])].flatMap(known)) ?? {
    low: [0, 0],
    high: [1, 1],
  };
  [box.low[1], box.high[1]] = [Math.min(0, box.low[1]), Math.max(0, box.high[1])];
  const { x, y, marks, upright, viewBox } = axes(box, { height: LINE_CHART_HEIGHT, across, whole: [!!dots] });
  const trace = (/** @type {Series} */ { points }) =>
    points.map((at, i) => (at ? `${points[i - 1] ? "L" : "M"}${x(at[0])} ${y(at[1])}` : "")).join("");
  const curves = series.map((line, i) =>
    svg(
      "g",
      { class: `series series-${i % 4}` },
      svg("path", { d: trace(line) }),
      dots &&
        line.points.length <= MOST_DOTS &&
        known(line).map((at) => svg("circle", { cx: x(at[0]), cy: y(at[1]), r: 2.5 })),
    ),
  );
  const cursor = svg("path", { class: "cursor" });
  const picture = svg(
    "svg",
    { viewBox, role: "img", "aria-label": `${title} against ${across}` },
    marks,
    svg("path", { class: "mark", d: places.map(upright).join("") }),
    limit && svg("path", { class: "limit", d: trace(limit) }),
    curves,
    cursor,
  );
  const legend = series.length > 1 && series.map(({ name }, i) => h("i", { class: `series-${i % 4}` }, name));
  const caption = h(
    "figcaption",
    {},
    h("b", {}, term(title)),
    legend,
    limit && h("i", { class: "limit" }, limit.name),
  );
  return {
    element: h("figure", { class: "plot" }, caption, picture),
    moveCursor: (/** @type {number} */ value) => cursor.setAttribute("d", upright(value)),
  };
}
