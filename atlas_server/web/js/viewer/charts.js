/** @import {Frame} from "api" */
/** @import {Candidate, Task} from "../types.js" */
/** @import {Chart} from "../ui/plot.js" */
/** @import {Movement} from "./movement.js" */
import { fetchDeviation } from "../api/design.js";
import { fetchRates } from "../api/motion.js";
import { radiansPer, unitName, withUnit } from "../lib/format.js";
import { GROUND, slides } from "../lib/parts.js";
import { seriesOf } from "../ui/plot.js";
import { inputUnit } from "./scene.js";

/** With more positions than this, a line for each would hide the curve. */
const MOST_MARKS = 24;

/** @param {Pick<Movement, "linkage" | "units">} movement */
export const inputAxis = (movement) => withUnit("Input", inputUnit(movement));

/**
 * The motions whose misses are worth a chart, with their indices: all but the input's own.
 * @param {Task} task
 */
export const judgedMotions = (task) =>
  [...task.motions.entries()].filter(([, { joint }]) => !joint || joint !== task.input);

/** @type {(title: string, part: string, task: Task, angular: boolean) => string} */
const titleOf = (title, part, task, angular) =>
  withUnit(
    title,
    [judgedMotions(task).length > 1 && part, unitName(task, angular)].filter(Boolean).join(", "),
  );

/**
 * Each motion's miss at each position, with its tolerance.
 * @param {Candidate} candidate
 * @param {Task} task
 * @returns {Chart[]}
 */
export function errorCharts({ misses }, task) {
  return judgedMotions(task).map(([index, { tolerance, tolerances }]) => {
    const { part, angular, values, scatters } = misses[index];
    const numbers = values.map((_, i) => i + 1);
    const allowed = values.map((_, i) => tolerances?.[i] ?? tolerance);
    const worst = values.map((miss, i) => (miss === null ? null : Math.abs(miss) + (scatters?.[i] ?? 0)));
    return {
      title: titleOf(angular ? "Angle error" : "Position error", part, task, angular),
      across: "Position",
      series: [
        seriesOf("miss", numbers, values),
        ...(scatters ? [seriesOf("with the holes", numbers, worst)] : []),
      ],
      dots: true,
      limit: allowed.some(Boolean) ? seriesOf("tolerance", numbers, allowed) : undefined,
    };
  });
}

/**
 * How far each part strays through the whole motion, with its corridor.
 * @param {Candidate} candidate
 * @param {Task} task
 * @returns {Promise<Chart[]>}
 */
export async function strayCharts(candidate, task) {
  const { inputs, parts } = await fetchDeviation(task, candidate);
  const shown = judgedMotions(task).map(([index]) => parts[index]);
  return shown
    .filter(({ strays }) => strays.some((stray) => stray !== null))
    .map(({ part, angular, strays, corridor }) => ({
      title: titleOf("Stray from the way", part, task, angular),
      across: inputAxis({ linkage: candidate.linkage, units: task }),
      series: [seriesOf(part, inputs, strays)],
      limit: corridor.some((width) => width !== null) ? seriesOf("corridor", inputs, corridor) : undefined,
      marks: candidate.inputs.length > MOST_MARKS ? [] : candidate.inputs,
    }));
}

/** @type {(movement: Movement, least: number | undefined) => Chart} */
export function transmissionChart(movement, least) {
  const { inputs, frames, units } = movement;
  return {
    title: withUnit("Transmission angle", unitName(units, true)),
    across: inputAxis(movement),
    series: [
      seriesOf(
        "worst",
        inputs,
        frames.map(({ transmissionAngle }) => transmissionAngle),
      ),
    ],
    limit: least
      ? seriesOf(
          "least allowed",
          inputs,
          inputs.map(() => least),
        )
      : undefined,
  };
}

/**
 * The velocities along a movement, per radian or unit length of input.
 * @param {Movement} movement
 * @returns {Promise<Chart[]>}
 */
export async function velocityCharts(movement) {
  const { linkage, units, inputs, traces } = movement;
  const frames = await fetchRates(linkage, inputs, units);
  const across = inputAxis(movement);
  /** @type {(name: string, read: (frame: Frame) => number | undefined) => Chart["series"][number]} */
  const curve = (name, read) => seriesOf(name, inputs, frames.map(read));
  const speeds = traces.map(([id]) => {
    const index = linkage.points.findIndex((point) => point.id === id);
    return curve(id, ({ velocities }) => (velocities ? Math.hypot(...velocities[index]) : undefined));
  });
  /** @param {boolean} sliding */
  const outputs = (sliding) =>
    linkage.joints.flatMap(({ id, links }, index) => {
      if (id === linkage.input || !links.includes(GROUND) || slides(linkage, id) !== sliding) return [];
      const scale = sliding ? 1 : radiansPer(units);
      const name = links.find((link) => link !== GROUND) ?? id;
      return [curve(name, ({ jointVelocities: rates }) => (rates ? rates[index] * scale : undefined))];
    });
  const length = unitName(units, false) || "length";
  const per = `per ${slides(linkage, linkage.input) ? length : "rad"} of input`;
  const charts = [
    { title: `Velocity (${length} ${per})`, series: [...speeds, ...outputs(true)] },
    { title: `Angular velocity (rad ${per})`, series: outputs(false) },
  ];
  return charts.filter(({ series }) => series.length).map((chart) => ({ ...chart, across }));
}
