/** @import {Candidate, Pair, Task} from "../types.js" */
/** @import {Frame} from "api" */
/** @import {Chart} from "../ui/plot.js" */
/** @import {Movement} from "./movement.js" */
import { fetchRates } from "../api/motion.js";
import { radiansPer, unitName, withUnit } from "../lib/format.js";
import { GROUND, slides } from "../lib/task.js";
import { inputUnit } from "./scene.js";

/** @param {Movement} movement */
export const inputAxis = (movement) => withUnit("Input", inputUnit(movement));

/**
 * The miss at each position: one chart for lengths and one for angles.
 * @param {Candidate} candidate
 * @param {Task} task
 * @returns {Chart[]}
 */
export function errorCharts({ misses }, task) {
  return [false, true].flatMap((angular) => {
    const shown = task.motions
      .map((motion, i) => ({ motion, miss: misses[i] }))
      .filter(({ miss, motion }) => miss.angular === angular && !(task.input && motion.joint === task.input));
    const tolerances = new Set(shown.map(({ motion }) => motion.tolerance));
    const [tolerance] = tolerances;
    const series = shown.map(({ miss }) => ({
      name: miss.part,
      points: miss.values.flatMap((value, i) =>
        value === null ? [] : [/** @type {Pair} */ ([i + 1, value])],
      ),
    }));
    const title = withUnit(angular ? "Angle error" : "Position error", unitName(task, angular));
    const limit = tolerance && tolerances.size === 1 ? { name: "tolerance", value: tolerance } : undefined;
    return series.length ? [{ title, across: "Position", series, dots: true, limit }] : [];
  });
}

/**
 * The transmission angle and the velocities along a movement, per radian or unit length of input.
 * @param {Movement} movement
 * @param {number} [leastTransmission]
 * @returns {Promise<Chart[]>}
 */
export async function motionCharts(movement, leastTransmission) {
  const { linkage, units, inputs, traces } = movement;
  const frames = await fetchRates(linkage, inputs, units);
  const across = inputAxis(movement);
  /** @type {(name: string, read: (frame: Frame) => number | undefined) => Chart["series"][number]} */
  const curve = (name, read) => ({
    name,
    points: frames.flatMap((frame, i) => {
      const value = read(frame);
      return value === undefined ? [] : [/** @type {Pair} */ ([inputs[i], value])];
    }),
  });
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
    {
      title: withUnit("Transmission angle", unitName(units, true)),
      series: [curve("worst", (frame) => frame.transmissionAngle)],
      limit: leastTransmission ? { name: "least allowed", value: leastTransmission } : undefined,
    },
    { title: `Velocity (${length} ${per})`, series: [...speeds, ...outputs(true)] },
    { title: `Angular velocity (rad ${per})`, series: outputs(false) },
  ];
  return charts.filter(({ series }) => series.length).map((chart) => ({ ...chart, across }));
}
