// Changes to a task that keep it whole. Each alters the work that it is given.

/** @import {Motion, Pair, Task} from "../types.js" */
/** @import {Side, Work} from "./state.js" */
import { fullTurn, inRadians, radiansPer } from "../lib/format.js";
import { add, subtract, tidied, tidy } from "../lib/geometry.js";
import { GROUND, groundPoints, isLoaded, movingLinks, named, placeOf } from "../lib/parts.js";
import { entriesOf, isAngular, positionCount, stretchCount, tracksOf } from "../lib/task.js";
import { addJoint, addLink, addPivot, addPoint, carry, freshId, linkOf, mend } from "./structure.js";

/** A degree, about: what a hand can be asked to hit. @param {Task} task */
export const handAngle = (task) => (inRadians(task) ? 0.02 : 1);

/**
 * Put right what an edit leaves behind, so that no edit has to think of all that depends on it.
 * @type {(work: Work, before: Work) => void}
 */
export function settle(work, before) {
  const { task, own } = work;
  mend(task);
  fitLists(task);
  if (task.loading && !isLoaded(task.loading) && isLoaded(before.task.loading)) task.loading = undefined;
  if (isLoaded(task.loading) || isLoaded(own?.loading)) task.lengthUnit ??= "mm";
  if (!own) return;
  const changed = (/** @type {Side} */ side) =>
    JSON.stringify(work[side]?.loading) !== JSON.stringify(before[side]?.loading);
  if (before.own && task.loading && changed("task") && !changed("own"))
    own.loading = structuredClone(task.loading);
  linkOf(own, GROUND);
  mend(own);
  own.input ||= own.joints.find(({ links }) => links.includes(GROUND))?.id ?? "";
  own.locked = own.locked?.filter((id) => named(own.points, id));
}

/**
 * Keep each motion's own tolerances and corridors as many as the positions and stretches.
 * @param {Task} task
 */
function fitLists(task) {
  /** @type {(list: (number | null)[], length: number) => (number | null)[] | undefined} */
  const fitted = (list, length) =>
    list.some((entry) => entry !== null) ? Array.from({ length }, (_, i) => list[i] ?? null) : undefined;
  const count = positionCount(task);
  for (const motion of task.motions) {
    motion.tolerances &&= fitted(motion.tolerances, count);
    const given = motion.corridor?.length ?? 0;
    motion.corridor &&= fitted(motion.corridor, [1, count - 1].includes(given) ? given : stretchCount(task));
  }
}

/**
 * Entries that start at zero and leave the other positions free.
 * @param {Task} task
 */
const freeEntries = (task) => Array.from({ length: positionCount(task) }, (_, i) => (i ? null : 0));

/**
 * Prescribe the turn of a link or the value of a joint. In a task without positions, this gives it two.
 * @param {Task} task
 * @param {{link: string} | {joint: string}} part
 * @param {number} second Its value at the second position, in that case.
 * @returns {Motion}
 */
export function prescribe(task, part, second) {
  const entries = positionCount(task) ? freeEntries(task) : [0, second];
  /** @type {Motion} */
  const motion = "link" in part ? { ...part, rotations: entries } : { ...part, values: entries };
  if (isAngular(task, motion)) motion.tolerance = handAngle(task);
  task.motions.push(motion);
  return motion;
}

/**
 * Keep a link from turning, at the positions and between them.
 * @type {(task: Task, link: string) => void}
 */
export function keepLevel(task, link) {
  const motion = task.motions.find((one) => one.link === link) ?? prescribe(task, { link }, 0);
  motion.rotations?.fill(0);
  motion.corridor = [motion.tolerance ?? handAngle(task)];
}

/**
 * Prescribe the path of a point that exists already, starting where it is.
 * @type {(task: Task, point: string) => void}
 */
export function trace(task, point) {
  const later = Array.from({ length: Math.max(1, positionCount(task) - 1) }, () => null);
  task.motions.unshift({ point, positions: [placeOf(task, point) ?? null, ...later] });
}

/**
 * Add a position after the last, free in every motion.
 * @param {Task} task
 */
export function addPosition(task) {
  for (const motion of task.motions) entriesOf(motion).push(null);
}

/**
 * Add a target to the task's first traced point, making one if there is none.
 * @param {Task} task
 * @param {Pair} at
 * @param {number} tolerance For a new point.
 * @returns {number} The new position's index.
 */
export function addTarget(task, at, tolerance) {
  if (!task.motions.some(({ point }) => point)) {
    const point = addPoint(task, undefined, ["P"]);
    const body = movingLinks(task).find(({ points }) => !points?.length);
    if (body) carry(task, body.id, point);
    task.motions.unshift({ point, positions: freeEntries(task).map(() => null), tolerance });
  }
  const [{ motion, spots }] = tracksOf(task);
  const index = spots.findLastIndex((spot) => spot) + 1;
  if (index === spots.length) addPosition(task);
  moveTarget(task, motion, index, at);
  return index;
}

/**
 * Move one target of a point and leave its others where they are.
 * @param {Task} task
 * @param {Motion} motion
 * @param {number} index
 * @param {Pair} to
 */
export function moveTarget(task, motion, index, to) {
  const point = task.points.find(({ id }) => id === motion.point);
  const start = point?.at ?? [0, 0];
  if (point && index === 0 && (point.at || motion.displacements)) point.at = to;
  if (motion.positions) motion.positions[index] = to;
  else if (motion.displacements && index > 0) motion.displacements[index] = tidied(subtract(to, start));
  else {
    const shift = subtract(start, to);
    motion.displacements = motion.displacements?.map((step, i) =>
      i && step ? tidied(add(step, shift)) : step,
    );
  }
}

/**
 * Point one pose of a traced point in a direction, by the shortest way from the pose before.
 * @param {Work} work
 * @param {number} track
 * @param {number} index
 * @param {number} direction In radians.
 */
export function aimPose(work, track, index, direction) {
  const { task } = work;
  const rotations = (tracksOf(task)[track].turning ?? addTurning(task, track)).rotations ?? [];
  const [turn, rounding] = [fullTurn(task), inRadians(task) ? 3 : 1];
  const before = rotations.slice(0, index).findLast((rotation) => rotation !== null) ?? 0;
  const change = (direction - work.heading) / radiansPer(task) - before;
  const rotation = Number((before + change - turn * Math.round(change / turn)).toFixed(rounding));
  rotations[index] = rotation;
  if (index === 0) work.heading += restart(rotations) * radiansPer(task);
}

/** @type {(task: Task, track: number) => Motion} */
function addTurning(task, track) {
  const point = tracksOf(task)[track].motion.point ?? "";
  const link = task.links.find(({ points }) => points?.includes(point))?.id ?? addLink(task, "body", [point]);
  return prescribe(task, { link }, 0);
}

/**
 * Make a list of values count from its first again.
 * @param {(number | null)[]} values
 * @returns {number} What the first was.
 */
function restart(values) {
  const first = values.find((value) => value !== null) ?? 0;
  values.forEach((value, i) => {
    values[i] = value === null ? null : tidy(value - first);
  });
  return first;
}

/**
 * Remove a position from every motion. The others stay where they are drawn.
 * @param {Work} work
 * @param {number} index
 */
export function removePosition(work, index) {
  const { task } = work;
  const tracks = tracksOf(task);
  for (const { motion, spots } of index === 0 ? tracks : []) {
    if (spots[1]) moveTarget(task, motion, 0, tidied(spots[1]));
  }
  for (const motion of task.motions) {
    entriesOf(motion).splice(index, 1);
    motion.tolerances?.splice(index, 1);
    if (motion.corridor?.[1] !== undefined)
      motion.corridor.splice(Math.min(index, motion.corridor.length - 1), 1);
    if (motion.displacements?.[0]) motion.displacements[0] = [0, 0]; // Exactly, whatever the rounding.
    const first = index === 0 ? restart(motion.rotations ?? motion.values ?? []) : 0;
    if (motion === tracks[0]?.turning) work.heading += first * radiansPer(task);
  }
}

/**
 * Make a new path the task's only motion. Pivots and regions stay, since they are in plain view.
 * @param {Task} task
 * @param {Pair[]} positions
 * @param {{closed: boolean, tolerance: number}} how
 * @returns {Task}
 */
export function withPath(task, positions, { closed, tolerance }) {
  const pivots = task.points.filter(({ id, at }) => at && groundPoints(task).includes(id));
  const { allowedSpace, obstacles } = task.constraints;
  const point = freshId({ ...task, points: pivots }, "P");
  const attach = named(task.links, GROUND)?.attach;
  return {
    name: "Freehand curve",
    angleUnit: task.angleUnit,
    lengthUnit: task.lengthUnit,
    points: [...pivots, { id: point }],
    links: pivots.length || attach ? [{ id: GROUND, points: pivots.map(({ id }) => id), attach }] : [],
    joints: [],
    motions: [{ point, positions, tolerance }],
    constraints: { allowedSpace, obstacles, fullRotation: closed || undefined },
  };
}

/**
 * Put a new link on a new pivot.
 * @param {Task} task
 * @param {{link: string, joint: string, at?: Pair}} names
 */
export function addCrank(task, { link, joint, at }) {
  const point = addPivot(task, at);
  return addJoint(task, joint, { links: [GROUND, addLink(task, link, [point])], point });
}

/**
 * Prescribe the input's value at each position, in equal steps, or free it again.
 * @param {Task} task
 * @param {boolean} timed
 */
export function setTiming(task, timed) {
  task.motions = task.motions.filter(({ joint }) => !joint || joint !== task.input);
  if (!timed) return;
  task.cylinder = undefined;
  task.input ??= addCrank(task, { link: "crank", joint: "motor" });
  const count = positionCount(task);
  const step = task.constraints.fullRotation ? fullTurn(task) / count : fullTurn(task) / 3 / (count - 1 || 1);
  const values = Array.from({ length: count }, (_, i) => Number((i * step).toPrecision(6)));
  task.motions.push({ joint: task.input, values });
}

/**
 * Express every angle of the task in another unit.
 * @param {Task} task
 * @param {Task["angleUnit"]} angleUnit
 */
export function convertAngles(task, angleUnit) {
  const factor = radiansPer(task) / radiansPer({ angleUnit });
  const convert = (/** @type {number} */ angle) => Number((angle * factor).toPrecision(11));
  for (const motion of task.motions.filter((each) => isAngular(task, each))) {
    for (const list of /** @type {const} */ (["rotations", "values", "tolerances", "corridor"]))
      motion[list] &&= motion[list].map((entry) => entry && convert(entry));
    motion.tolerance &&= convert(motion.tolerance);
  }
  for (const limit of /** @type {const} */ (["minTransmissionAngle", "maxFlexureAngle", "maxClampAngle"])) {
    task.constraints[limit] &&= convert(task.constraints[limit]);
  }
  task.angleUnit = angleUnit;
}

/**
 * Set one number of a motion's entry, as the table shows it. Leaving it empty frees the position.
 * @param {Task} task
 * @param {Motion} motion
 * @param {{index: number, axis: number}} cell
 * @param {number | undefined} value
 */
export function setEntry(task, motion, { index, axis }, value) {
  if (value === undefined || !motion.point) {
    entriesOf(motion)[index] = value ?? null;
    return;
  }
  const spot = tracksOf(task).find((track) => track.motion === motion)?.spots[index];
  const [x, y] = spot ?? placeOf(task, motion.point) ?? [0, 0];
  moveTarget(task, motion, index, axis ? [x, value] : [value, y]);
}
