// The figures by which candidates are listed, sorted and compared.

/** @import {Candidate, Task} from "../types.js" */
import { h } from "../lib/dom.js";
import { angle, effortUnit, figure, force, length, quantity, radiansPer, unitName } from "../lib/format.js";
import { extent, nearest } from "../lib/geometry.js";
import { slides } from "../lib/parts.js";
import { corridorsOf, isAngular, placesOf } from "../lib/task.js";
import { judgedMotions } from "../viewer/charts.js";

/** A miss below this share of the task's size, or of a radian, is only rounding. */
const ROUNDING = 1e-7;

/** @typedef {{candidate: Candidate, task: Task}} Judged */

/**
 * @typedef {object} Measure
 * @property {string} label
 * @property {(judged: Judged) => number | null | undefined} value Nothing, if the task does not give it.
 * @property {(judged: Judged) => string} unit
 * @property {(judged: Judged) => string} [text] Left out: the value in its unit.
 * @property {boolean} [moreIsBetter]
 * @property {boolean} [whole] Whether it counts things.
 */

/** @type {(task: Task) => boolean[]} */
const errorKinds = (task) => judgedMotions(task).map(([, motion]) => isAngular(task, motion));

/** @type {(judged: Judged) => number} */
function relativeError({ candidate: { positionError, angleError }, task }) {
  const error = Math.max(positionError / (extent(placesOf(task)) || 1), angleError * radiansPer(task));
  return error < ROUNDING ? 0 : error;
}

/**
 * A task with both lengths and angles has no one unit, so its error is a share of its size or of a radian.
 * @type {Measure}
 */
const ERROR = {
  label: "Error",
  value: (judged) => {
    const [kinds, share] = [new Set(errorKinds(judged.task)), relativeError(judged)];
    if (!share || kinds.size > 1) return 100 * share;
    return kinds.has(true) ? judged.candidate.angleError : judged.candidate.positionError;
  },
  unit: ({ task }) => (new Set(errorKinds(task)).size > 1 ? "%" : unitName(task, errorKinds(task)[0])),
  text: (judged) => {
    const { candidate, task } = judged;
    if (!relativeError(judged)) return "exact";
    const kinds = errorKinds(task);
    const lengths = kinds.includes(false) ? [length(candidate.positionError, task, 2)] : [];
    return [...lengths, ...(kinds.includes(true) ? [angle(candidate.angleError, task, 2)] : [])].join(", ");
  },
};

/**
 * Where the motion comes nearest to the edge of a corridor, or goes furthest past it.
 * @param {Judged} judged
 */
function worstStray({ candidate: { misses }, task }) {
  const all = task.motions.flatMap((motion, i) =>
    corridorsOf(task, motion).flatMap((corridor, stretch) => {
      const stray = misses[i]?.strays?.[stretch] ?? null;
      return corridor && stray !== null ? [{ stray, corridor, angular: misses[i].angular }] : [];
    }),
  );
  return nearest(all, ({ stray, corridor }) => -stray / corridor);
}

/** @type {Measure} */
const STRAY = {
  label: "Stray",
  value: (judged) => {
    const worst = worstStray(judged);
    return worst && (100 * worst.stray) / worst.corridor;
  },
  unit: () => "% of the corridor",
  text: (judged) => {
    const { stray = 0, corridor = 1, angular = false } = worstStray(judged) ?? {};
    const shown = stray < ROUNDING * corridor ? 0 : stray;
    return `${figure(shown, 2)} of ${quantity(corridor, unitName(judged.task, angular))}`;
  },
};

/** @type {(label: string, value: Measure["value"], unit: Measure["unit"]) => Measure} */
const load = (label, value, unit) => ({
  label,
  value,
  unit,
  text: (judged) => force(value(judged) ?? 0, unit(judged)),
});

/** @type {Measure[]} */
const MEASURES = [
  { label: "Links", value: ({ candidate }) => candidate.linkage.links.length, unit: () => "", whole: true },
  ERROR,
  STRAY,
  {
    label: "Transmission",
    value: ({ candidate }) => candidate.minTransmissionAngle,
    unit: ({ task }) => unitName(task, true),
    text: ({ candidate, task }) => angle(candidate.minTransmissionAngle, task, 2),
    moreIsBetter: true,
  },
  { label: "Size", value: ({ candidate }) => candidate.size, unit: ({ task }) => unitName(task, false) },
  load(
    "Effort",
    ({ candidate }) => candidate.peakEffort,
    ({ candidate: { linkage } }) => effortUnit(slides(linkage, linkage.input)),
  ),
  load(
    "Pin force",
    ({ candidate }) => candidate.peakJointForce,
    () => "N",
  ),
  { label: "Layers", value: ({ candidate }) => candidate.stack?.layers, unit: () => "", whole: true },
];

/**
 * The measures that some of these candidates have.
 * @param {Judged[]} all
 */
export const measuresOf = (all) =>
  MEASURES.filter(({ value }) => all.some((one) => typeof value(one) === "number"));

/**
 * A measure's value, turned so that less is better.
 * @type {(measure: Measure | undefined, judged: Judged) => number}
 */
export const costOf = (measure, judged) => (measure?.moreIsBetter ? -1 : 1) * (measure?.value(judged) ?? 0);

/** @type {(measure: Measure, judged: Judged) => string} */
export function textOf({ value, unit, text }, judged) {
  const amount = value(judged);
  return typeof amount !== "number" ? "–" : (text?.(judged) ?? quantity(amount, unit(judged)));
}

/** @type {(judged: Judged) => [string, string][]} */
export const measured = (judged) =>
  measuresOf([judged]).map((measure) => [measure.label, textOf(measure, judged)]);

/** @param {{candidate: Candidate}} judged */
export function verdict({ candidate: { meetsTask } }) {
  return h(
    "span",
    { class: `badge ${meetsTask ? "good" : "warning"}` },
    meetsTask ? "Meets the task" : "Misses the task",
  );
}
