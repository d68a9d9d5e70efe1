// Reading a task: where its targets are, and what its parts do.

/** @import {Constraints, Linkage, Motion, Pair, Parts, Task} from "../types.js" */
import { radiansPer } from "./format.js";
import { add, rotate, subtract } from "./geometry.js";
import { GROUND, named, placeOf, slides, travels } from "./parts.js";

/**
 * The targets of one point.
 * @typedef {object} Track
 * @property {Motion} motion
 * @property {Motion | undefined} turning The motion of the point's link, which makes the targets poses.
 * @property {(Pair | null)[]} spots
 * @property {(number | null)[]} angles In radians, from the first position.
 */

/** @type {(motion: Motion) => (Pair | number | null)[]} */
export const entriesOf = (motion) =>
  motion.positions ?? motion.displacements ?? motion.rotations ?? motion.values ?? [];

/** @type {(motion: Motion) => string} */
export const partOf = (motion) => motion.point ?? motion.link ?? motion.joint ?? "";

/** @type {(task: Task) => number} */
export const positionCount = (task) => Math.max(0, ...task.motions.map((motion) => entriesOf(motion).length));

/**
 * A stretch leads from one position to the next. With a whole turn, one more leads back to the first.
 * @type {(task: Task) => number}
 */
export const stretchCount = (task) =>
  Math.max(0, positionCount(task) - (task.constraints.fullRotation ? 0 : 1));

/**
 * A motion's corridor in each stretch. A single entry serves every stretch but the closing one.
 * @type {(task: Task, motion: Motion) => (number | null)[]}
 */
export function corridorsOf(task, { corridor = [] }) {
  const shared = (/** @type {number} */ i) => (i < positionCount(task) - 1 ? corridor[0] : null);
  return Array.from({ length: stretchCount(task) }, (_, i) =>
    corridor.length === 1 ? shared(i) : (corridor[i] ?? null),
  );
}

/** @type {(task: Task, motion: Motion) => boolean} */
export const isAngular = (task, motion) => !motion.point && !slides(task, motion.joint);

/**
 * @param {Task} task
 * @param {Linkage} [linkage] A solution, for the places that the task leaves open.
 * @returns {Track[]}
 */
export function tracksOf(task, linkage) {
  return task.motions.flatMap((motion) => {
    const { point, positions, displacements = [] } = motion;
    if (!point) return [];
    const start = placeOf(task, point) ?? (linkage && placeOf(linkage, point)) ?? [0, 0];
    const carriers = task.links.filter((link) => link.points?.includes(point));
    const turning = task.motions.find(({ link }) => carriers.some(({ id }) => id === link));
    const spots = positions ?? displacements.map((step) => step && add(start, step));
    const angles = (turning?.rotations ?? []).map((turn) => (turn === null ? null : turn * radiansPer(task)));
    return [{ motion, turning, spots, angles }];
  });
}

/**
 * A polygon of a task or a linkage.
 * @typedef {object} Region
 * @property {string} name
 * @property {"allowedSpace" | "obstacle" | "outline" | "attach"} kind
 * @property {Pair[]} corners
 * @property {string} [link] The link that it moves with.
 */

/**
 * The allowed space, the obstacles, and the links' outlines and mounting regions.
 * @param {Parts & {constraints?: Constraints}} parts
 * @returns {Region[]}
 */
export function regionsOf({ links, constraints: { allowedSpace, obstacles = [] } = {} }) {
  /** @type {(name: string, kind: Region["kind"], corners?: Pair[], link?: string) => Region[]} */
  const given = (name, kind, corners, link) => (corners ? [{ name, kind, corners, link }] : []);
  return [
    ...given("Allowed space", "allowedSpace", allowedSpace),
    ...obstacles.flatMap((corners, i) => given(`Obstacle ${i + 1}`, "obstacle", corners)),
    ...links.flatMap(({ id, outline, attach }) => [
      ...given(`Outline of ${id}`, "outline", outline, id),
      ...given(`Mounts on ${id === GROUND ? "the frame" : id}`, "attach", attach, id),
    ]),
  ];
}

/**
 * Each body's outline at the later positions, where a traced point or a hinge on the frame fixes it.
 * @param {Task} task
 * @returns {Pair[][]}
 */
export function bodyTargetsOf(task) {
  /** @type {(link: string | undefined, ends: (Pair | null | undefined)[], turn: number | null) => Pair[][]} */
  const moved = (link, [from, to], turn) => {
    const outline = named(task.links, link)?.outline;
    if (!outline || !from || !to || turn === null) return [];
    return [outline.map((corner) => add(to, rotate(subtract(corner, from), turn)))];
  };
  const guided = tracksOf(task).flatMap(({ turning, spots, angles }) =>
    angles.flatMap((angle, i) => (i ? moved(turning?.link, [spots[0], spots[i]], angle) : [])),
  );
  const hinged = task.motions.flatMap(({ joint: id, values = [] }) => {
    const joint = named(task.joints, id);
    if (joint?.links[0] !== GROUND || travels(joint)) return [];
    const hinge = placeOf(task, joint.point);
    return values
      .slice(1)
      .flatMap((value) => moved(joint.links[1], [hinge, hinge], value && value * radiansPer(task)));
  });
  return [...guided, ...hinged];
}

/**
 * The task's points and targets.
 * @param {Task} task
 * @param {Linkage} [linkage]
 * @returns {Pair[]}
 */
export function spotsOf(task, linkage) {
  const targets = tracksOf(task, linkage).flatMap((track) => track.spots);
  return [...task.points.map(({ at }) => at), ...targets].filter((at) => !!at);
}

/**
 * Every place that the task names.
 * @param {Task} task
 */
export const placesOf = (task) => [...spotsOf(task), ...regionsOf(task).flatMap(({ corners }) => corners)];

/**
 * A text that changes when the task's alternatives do: its parts and what moves, without any dimension.
 * @param {Task} task
 */
export function structureOf({ links, joints, motions, input, cylinder }) {
  return JSON.stringify([
    links.map(({ id, type, points }) => [id, type, points]),
    !!cylinder,
    joints.map((joint) => ({ ...joint, axis: null })),
    motions.map(partOf),
    input,
  ]);
}
