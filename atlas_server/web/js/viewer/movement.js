// The server simulates; the page only blends between the frames that it was sent.

/** @import {Candidate, Linkage, Motion, Pair, Task, Units} from "../types.js" */
import { ApiError } from "../api/client.js";
import { fetchMovement } from "../api/motion.js";
import { fullTurn, radiansPer } from "../lib/format.js";
import { between, evenly } from "../lib/geometry.js";
import { groundPoints, travels } from "../lib/parts.js";
import { Instant } from "./instant.js";

const STEPS = 120;

/**
 * How a linkage is driven: from one input value to another, and then on round or back again.
 * @typedef {{from: number, to: number, loops: boolean}} Sweep
 */

/** @type {(flat: number[]) => Pair[]} */
const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);

export class Movement {
  /**
   * @param {Linkage} linkage
   * @param {Units} units
   * @param {{inputs: number[], loops: boolean}} drive
   * @param {Awaited<ReturnType<typeof fetchMovement>>} simulated
   * @param {string[]} [traced] The points whose paths are drawn. Left out: those that carry no joint.
   */
  constructor(linkage, units, { inputs, loops }, { simulate, beamShapes = [] }, traced) {
    this.linkage = linkage;
    this.units = units;
    this.paths = new Map(linkage.points.map(({ id }, i) => [id, pairs(simulate.paths[i])]));
    this.inputs = inputs.slice(0, simulate.paths[0].length / 2);
    this.loops = loops && this.inputs.length === inputs.length;
    this.frames = simulate.frames;
    /** @type {Map<string, number[]>} */
    this.strokes = new Map();
    linkage.joints.forEach((joint, i) => {
      const values = this.frames.map(({ jointValues }) => jointValues[i]);
      if (travels(joint)) this.strokes.set(joint.id, [Math.min(...values), Math.max(...values)]);
    });
    this.beams = beamShapes.map(({ link, frames }) => ({ link, lines: frames.map(pairs) }));
    const isTracer = (/** @type {string} */ id) =>
      !groundPoints(linkage).includes(id) && !linkage.joints.some(({ point }) => point === id);
    this.traces = [...this.paths].filter(([id]) => (traced ? traced.includes(id) : isTracer(id)));
  }

  /** Every place that a point or a beam passes. */
  get reach() {
    return [...this.paths.values(), ...this.beams.flatMap(({ lines }) => lines)].flat();
  }

  /** @param {number} fraction */
  inputAt(fraction) {
    return this.inputs[0] + fraction * (this.inputs[this.inputs.length - 1] - this.inputs[0]);
  }

  /** @param {number} input */
  fractionAt(input) {
    return (input - this.inputAt(0)) / (this.inputAt(1) - this.inputAt(0) || 1);
  }

  /**
   * @param {number} fraction From 0 at the first frame to 1 at the last.
   * @returns {Instant}
   */
  at(fraction) {
    const place = fraction * (this.inputs.length - 1);
    const [before, after, blend] = [Math.floor(place), Math.ceil(place), place % 1];
    const instant = new Instant(this.linkage, this.strokes);
    for (const [id, path] of this.paths) instant.points.set(id, between(path[before], path[after], blend));
    for (const { link, lines } of this.beams) {
      const line = lines[before].map((point, i) => between(point, lines[after][i], blend));
      instant.beams.set(link, line);
    }
    /** @type {(list: "rotations" | "jointValues", i: number) => number} */
    const blended = (list, i) =>
      (1 - blend) * this.frames[before][list][i] + blend * this.frames[after][list][i];
    const { links, joints } = this.linkage;
    for (const [i, { id }] of links.entries())
      instant.turns.set(id, blended("rotations", i) * radiansPer(this.units));
    for (const [i, joint] of joints.entries())
      if (travels(joint)) instant.travels.set(joint.id, blended("jointValues", i));
    return instant;
  }
}

/**
 * @param {Linkage} linkage
 * @param {Units} units
 * @param {Sweep} sweep
 * @param {Motion[]} [motions] Those of the task that it answers.
 */
export async function simulate(linkage, units, sweep, motions, steps = STEPS) {
  const traced = motions?.flatMap(({ point }) => point ?? []);
  const inputs = evenly(sweep.from, sweep.to, steps);
  const simulated = await fetchMovement(linkage, inputs, units);
  if (!simulated.simulate.paths[0].length) throw new ApiError("The linkage locks before its first position.");
  return new Movement(linkage, units, { inputs, loops: sweep.loops }, simulated, traced);
}

/**
 * A candidate turns fully if its task asks for that, and otherwise goes through its positions and back.
 * @param {Candidate} candidate
 * @param {Task} task
 * @param {number} [steps]
 */
export function simulateCandidate({ linkage, inputs, fullRotation }, task, steps) {
  const last = inputs[inputs.length - 1];
  const loops = fullRotation && (task.constraints.fullRotation || Math.abs(last) > 0.75 * fullTurn(task));
  const sweep = loops ? { from: 0, to: (last < 0 ? -1 : 1) * fullTurn(task), loops } : sweepThrough(inputs);
  return simulate(linkage, task, sweep, task.motions, steps);
}

/**
 * @param {number[]} inputs
 * @returns {Sweep}
 */
export function sweepThrough(inputs) {
  const [low, high] = [Math.min(...inputs), Math.max(...inputs)];
  const falling = inputs[inputs.length - 1] < inputs[0];
  return { from: falling ? high : low, to: falling ? low : high, loops: false };
}

/**
 * All that the input can reach, short of the dead points at its ends.
 * @param {{low: number, high: number, fullRotation: boolean}} range
 * @returns {Sweep}
 */
export function sweepOver({ low, high, fullRotation }) {
  const spare = fullRotation ? 0 : 0.002 * (high - low);
  return { from: low + spare, to: high - spare, loops: fullRotation };
}
