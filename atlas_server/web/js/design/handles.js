// The things on the canvas that can be selected, dragged and deleted.

/** @import {Pair, Parts, Task} from "../types.js" */
/** @import {Region} from "../lib/task.js" */
/** @import {Side, Work} from "./state.js" */
import { LOAD_ARROW } from "../draw/loading.js";
import { DIAL, POSE_ARROW } from "../draw/task.js";
import { fullTurn, inRadians, radiansPer } from "../lib/format.js";
import {
  add,
  direction,
  distance,
  distanceToOutline,
  nearest,
  polar,
  subtract,
  tidied,
} from "../lib/geometry.js";
import * as read from "../lib/parts.js";
import { regionsOf, tracksOf } from "../lib/task.js";
import { aimPose, moveTarget, removePosition } from "./edits.js";
import { plateOf } from "./picking.js";
import { pictureHandles } from "./picture.js";
import { partsOf } from "./state.js";
import { movePoints, removeJoint, removeLink, removePoint } from "./structure.js";
import { steadied } from "./tools/gestures.js";

/** How far the handle that turns a slider or a slot is from its point, in pin radii. */
const AXIS_HANDLE = 9;

/**
 * @typedef {object} Handle
 * @property {string} name What it is called; no two have the same.
 * @property {Pair} at
 * @property {Pair[]} [outline] A region's or a link's, by which it is dragged whole.
 * @property {string} [point] The id of the point that it is.
 * @property {boolean} [marked] Whether it needs a dot, since nothing else is drawn there.
 * @property {(parts: Parts, to: Pair, work: Work) => unknown} move
 * @property {(parts: Parts, work: Work) => unknown} remove
 */

/** @type {(work: Work, arrowLength: number) => Handle[]} */
function targetHandles({ task, heading }, arrowLength) {
  return tracksOf(task).flatMap(({ motion, spots, angles }, track) =>
    spots.flatMap((spot, index) => {
      if (!spot) return [];
      const name = `${motion.point} at position ${index + 1}`;
      const angle = angles[index] ?? null;
      /** @type {Handle} */
      const target = {
        name,
        at: spot,
        move: (_, to, work) => moveTarget(work.task, tracksOf(work.task)[track].motion, index, to),
        remove: (_, work) => removePosition(work, index),
      };
      /** @type {Handle} */
      const arrow = {
        name: `Direction of ${name}`,
        at: add(spot, polar(arrowLength, heading + (angle ?? 0))),
        move: (_, to, work) => aimPose(work, track, index, direction(spot, to)),
        remove: (_, work) => tracksOf(work.task)[track].turning?.rotations?.fill(null, index, index + 1),
      };
      return angle === null ? [target] : [target, arrow];
    }),
  );
}

/**
 * The marks on the dial of each hinge whose angles are prescribed.
 * @type {(task: Task, radius: number) => Handle[]}
 */
function dialHandles(task, radius) {
  return task.motions.flatMap(({ joint, values = [] }, motion) => {
    const centre = read.placeOf(task, read.named(task.joints, joint)?.point);
    if (!centre || read.slides(task, joint)) return [];
    return values.flatMap((value, index) => {
      if (!index || value === null) return [];
      /** @type {Handle} */
      const handle = {
        name: `${joint} at position ${index + 1}`,
        at: add(centre, polar(radius, value * radiansPer(task))),
        marked: true,
        move: (_, to, work) => {
          const entries = work.task.motions[motion].values ?? [];
          const shown = direction(centre, to) / radiansPer(task);
          const turns = Math.round(((entries[index] ?? 0) - shown) / fullTurn(task));
          entries[index] = Number((shown + turns * fullTurn(task)).toFixed(inRadians(task) ? 2 : 0));
        },
        remove: (_, work) => removePosition(work, index),
      };
      return [handle];
    });
  });
}

/** @type {(parts: Parts) => Handle[]} */
function pointHandles(parts) {
  const pistons = read.pistonPoints(parts);
  return parts.points.flatMap(({ id, at }) => {
    if (!at || pistons.includes(id) || parts.motions?.some(({ point }) => point === id)) return [];
    const joined = parts.joints.some(({ point }) => point === id);
    const fixed = read.carriersOf(parts, id).some((link) => link.id === read.GROUND);
    /** @type {Handle} */
    const handle = {
      name: `${fixed ? "Pivot" : joined ? "Pin" : "Point"} ${id}`,
      at,
      point: id,
      move: (changed, to) => movePoints(changed, [[id, to]]),
      remove: (changed) => removePoint(changed, id),
    };
    return [handle];
  });
}

/** @type {(parts: Parts) => Handle[]} */
function linkHandles(parts) {
  return read.movingLinks(parts).flatMap((link) => {
    const outline = plateOf(parts, link);
    if (outline.length < 2 || link.outline) return [];
    const placed = parts.points.filter(({ id, at }) => at && read.fixedPoints(parts, link).includes(id));
    /** @type {Handle} */
    const handle = {
      name: `Link ${link.id}`,
      at: outline[0],
      outline,
      move: (changed, to) =>
        movePoints(
          changed,
          placed.map(({ id, at = to }) => [id, add(at, subtract(to, outline[0]))]),
        ),
      remove: (changed) => removeLink(changed, link.id),
    };
    return [handle];
  });
}

/** @type {(parts: Parts, reach: number) => Handle[]} */
function axisHandles(parts, reach) {
  const cylinders = read.cylindersOf(parts).map(({ joint }) => joint);
  return parts.joints.flatMap((joint, index) => {
    const centre = read.drawnAt(parts, joint.point);
    if (!centre || !read.travels(joint) || cylinders.includes(joint)) return [];
    /** @type {Handle} */
    const handle = {
      name: `Direction of ${joint.id}`,
      at: add(centre, polar(reach, read.axisAngle(joint))),
      marked: true,
      move: (changed, to) => Object.assign(changed.joints[index], { axis: steadied(centre, to) }),
      remove: (changed) => removeJoint(changed, joint.id),
    };
    return [handle];
  });
}

/** @type {(parts: Parts, arrowLength: number) => Handle[]} */
function loadHandles(parts, arrowLength) {
  const { masses = [], loads = [], springs = [] } = parts.loading ?? {};
  /** @type {Handle[]} */
  const centres = masses.map(({ link, centre }, index) => ({
    name: `Mass of ${link}`,
    at: centre,
    move: ({ loading }, to) => Object.assign(loading?.masses?.[index] ?? {}, { centre: to }),
    remove: ({ loading }) => loading?.masses?.splice(index, 1),
  }));
  const forces = loads.flatMap(({ point, force }, index) => {
    const from = read.drawnAt(parts, point);
    if (!point || !from || !force) return [];
    const size = Number(Math.hypot(...force).toPrecision(5));
    /** @type {Handle} */
    const handle = {
      name: `Force ${index + 1}`,
      at: add(from, polar(arrowLength, direction([0, 0], force))),
      move: ({ loading }, to) =>
        Object.assign(loading?.loads?.[index] ?? {}, { force: steadied(from, to, size) }),
      remove: ({ loading }) => loading?.loads?.splice(index, 1),
    };
    return [handle];
  });
  const coils = springs.flatMap(({ id, ends }, index) => {
    const outline = read.drawnPlaces(parts, ends);
    /** @type {Handle} */
    const handle = {
      name: `Spring ${id}`,
      at: outline[0],
      outline,
      move: () => {}, // It is moved by its ends.
      remove: ({ loading }) => loading?.springs?.splice(index, 1),
    };
    return outline.length === 2 ? [handle] : [];
  });
  return [...centres, ...forces, ...coils];
}

/**
 * A body that has nothing but this region goes with it.
 * @param {Parts & Partial<Pick<Task, "constraints">>} parts
 * @param {number} index Among its regions.
 */
export function removeRegion(parts, index) {
  const { kind, corners, link: id } = regionsOf(parts)[index];
  const { constraints = {} } = parts;
  const obstacles = constraints.obstacles?.filter((obstacle) => obstacle !== corners);
  constraints.obstacles = obstacles?.length ? obstacles : undefined;
  if (kind === "allowedSpace") constraints.allowedSpace = undefined;
  const link = read.named(parts.links, id);
  if (!link || (kind !== "outline" && kind !== "attach")) return;
  link[kind] = undefined;
  if (!link.outline && !link.attach && !link.points?.length) removeLink(parts, link.id);
}

/** @type {(parts: Parts, shown: (region: Region) => boolean) => Handle[]} */
function regionHandles(parts, shown) {
  return regionsOf(parts).flatMap((region, index) => {
    const { name, corners: outline } = region;
    const corners = (/** @type {Parts} */ changed) => regionsOf(changed)[index].corners;
    /** @type {Handle} */
    const whole = {
      name,
      at: outline[0],
      outline,
      move: (changed, to) =>
        Object.assign(
          corners(changed),
          outline.map((corner) => tidied(add(subtract(corner, outline[0]), to))),
        ),
      remove: (changed) => removeRegion(changed, index),
    };
    /** @type {(at: Pair, corner: number) => Handle} */
    const one = (at, corner) => ({
      name: `${name}, corner ${corner + 1}`,
      at,
      move: (changed, to) => corners(changed).splice(corner, 1, to),
      remove: (changed) =>
        outline.length > 3 ? corners(changed).splice(corner, 1) : removeRegion(changed, index),
    });
    return shown(region) ? [whole, ...outline.map(one)] : [];
  });
}

/**
 * @param {Work} work
 * @param {Side} side
 * @param {number} size A pin's radius, in the task's units.
 */
export function handlesOf(work, side, size) {
  const parts = partsOf(work, side);
  const forTask = side === "task";
  return [
    ...(forTask ? [...targetHandles(work, POSE_ARROW * size), ...dialHandles(work.task, DIAL * size)] : []),
    ...pointHandles(parts),
    ...axisHandles(parts, AXIS_HANDLE * size),
    ...loadHandles(parts, LOAD_ARROW * size),
    ...linkHandles(parts),
    ...regionHandles(parts, ({ kind }) => forTask || kind === "outline"),
    ...pictureHandles(work),
  ];
}

/**
 * The nearest handle within reach of a place. Points go before the outlines of links and regions.
 * @param {Handle[]} handles
 * @param {Pair} place
 * @param {number} reach
 */
export function handleNear(handles, place, reach) {
  const points = handles.filter(({ outline }) => !outline);
  return (
    nearest(points, ({ at }) => distance(at, place), reach) ??
    handles.find(({ outline }) => outline && distanceToOutline(place, outline) <= 0.7 * reach)
  );
}
