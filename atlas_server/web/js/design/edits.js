// Changes to a task that keep it whole. Each alters the work that it is given.

/** @import {Motion, Pair, Task} from "../types.js" */
/** @import {Work} from "./state.js" */
import { fullTurn, inRadians, radiansPer } from "../lib/format.js";
import { add, subtract, tidy } from "../lib/geometry.js";
import { entriesOf, GROUND, groundPoints, isAngular, placeOf, positionCount, tracksOf } from "../lib/task.js";

/** @type {(point: Pair) => Pair} */
const tidied = ([x, y]) => [tidy(x), tidy(y)];

/** A degree, about: what a hand can be asked to hit. @param {Task} task */
const handAngle = (task) => (inRadians(task) ? 0.02 : 1);

/**
 * A name that no part has yet: the first free one of those offered, or else the first with a number.
 * @param {Task} task
 * @param {string[]} names
 */
function freshId(task, ...names) {
  const taken = new Set([...task.points, ...task.links, ...task.joints].map(({ id }) => id));
  for (let number = 2; names.every((name) => taken.has(name)); number++) names.push(`${names[0]}${number}`);
  return names.find((name) => !taken.has(name)) ?? "";
}

/**
 * Entries that start at zero and leave the other positions free.
 * @param {Task} task
 */
const freeEntries = (task) => Array.from({ length: positionCount(task) }, (_, i) => (i ? null : 0));

/**
 * @param {Task} task
 * @param {Pair} [at] Left out: the synthesis places it.
 */
export function addPivot(task, at) {
  const id = freshId(task, ..."ABCDEFGH");
  if (!task.links.some((link) => link.id === GROUND)) task.links.unshift({ id: GROUND });
  for (const link of task.links) if (link.id === GROUND) link.points = [...(link.points ?? []), id];
  task.points.push({ id, at });
  return id;
}

/**
 * Remove a point, and whatever cannot be without it.
 * @param {Task} task
 * @param {string} id
 */
export function removePoint(task, id) {
  task.points = task.points.filter((point) => point.id !== id);
  task.joints = task.joints.filter(({ point }) => point !== id);
  task.links = task.links.filter(({ points }) => points?.length !== 1 || points[0] !== id);
  for (const link of task.links) link.points = link.points?.filter((point) => point !== id);
  /** @type {(parts: {id: string}[], part?: string) => boolean} */
  const kept = (parts, part) => part === undefined || parts.some((other) => other.id === part);
  task.motions = task.motions.filter(
    ({ point, link, joint }) => point !== id && kept(task.links, link) && kept(task.joints, joint),
  );
  if (!kept(task.joints, task.input)) task.input = undefined;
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
    const point = freshId(task, "P");
    task.points.push({ id: point });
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
  let link = task.links.find(({ points }) => points?.includes(point))?.id;
  if (!link) {
    link = freshId(task, "body");
    task.links.push({ id: link, points: [point] });
  }
  const motion = { link, rotations: freeEntries(task), tolerance: handAngle(task) };
  task.motions.push(motion);
  return motion;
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
  return {
    name: "Freehand curve",
    angleUnit: task.angleUnit,
    lengthUnit: task.lengthUnit,
    points: [...pivots, { id: point }],
    links: pivots.length ? [{ id: GROUND, points: pivots.map(({ id }) => id) }] : [],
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
  const [crank, id] = [freshId(task, link), freshId(task, joint)];
  task.links.push({ id: crank, points: [point] });
  task.joints.push({ id, links: [GROUND, crank], point });
  return id;
}

/**
 * Prescribe the input's value at each position, in equal steps, or free it again.
 * @param {Task} task
 * @param {boolean} timed
 */
export function setTiming(task, timed) {
  task.motions = task.motions.filter(({ joint }) => !joint || joint !== task.input);
  if (!timed) return;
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
    const entries = motion.rotations ?? motion.values ?? [];
    entries.splice(0, entries.length, ...entries.map((entry) => entry && convert(entry)));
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
