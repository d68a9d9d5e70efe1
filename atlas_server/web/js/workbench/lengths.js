// Typing one length of a linkage. The pins shift so that its other links keep theirs.

/** @import {OwnLinkage, Pair} from "../types.js" */
import { movePoints } from "../design/structure.js";
import { add, direction, distance, polar, rotate, scaled, subtract } from "../lib/geometry.js";
import { drawnPlaces, fixedPoints, GROUND, groundPoints, pistonPoints, travels } from "../lib/parts.js";

const MOST_PASSES = 10_000;
/** The linkage has closed once no point is off by more than this share of the typed length. */
const PRECISION = 1e-11;

/**
 * Points that are rigid with each other, and where they lie in any one position.
 * @typedef {{points: string[], places: Pair[]}} Shape
 */

/**
 * A link with a new length between two of its points. Its other points keep their distances from these two,
 * or stay where they are if no triangle has those sides.
 * @type {(own: OwnLinkage, ends: string[], others: string[], length: number) => Shape}
 */
function resized(own, ends, others, length) {
  const [a, b] = drawnPlaces(own, ends);
  const places = drawnPlaces(own, others).map((place) => {
    const local = rotate(subtract(place, a), -direction(a, b));
    const along = (distance(place, a) ** 2 - distance(place, b) ** 2 + length ** 2) / (2 * length);
    const across = Math.sqrt(distance(place, a) ** 2 - along ** 2);
    return /** @type {Pair} */ (across > 0 ? [along, local[1] < 0 ? -across : across] : local);
  });
  return { points: [...ends, ...others], places: [[0, 0], [length, 0], ...places] };
}

/**
 * The shapes that must hold. The frame and the bodies have none, since their pins may go anywhere on them.
 * @type {(own: OwnLinkage, ends: string[], length: number) => Shape[]}
 */
function shapesOf(own, ends, length) {
  const pistons = pistonPoints(own);
  const groups = own.links
    .filter(({ id, outline, attach }) => id !== GROUND && !outline && !attach)
    .map((link) => fixedPoints(own, link).filter((id) => !pistons.includes(id)));
  const edited = groups.find((points) => ends.every((end) => points.includes(end)));
  const kept = groups.filter((points) => points !== edited && points.length > 1);
  const others = edited?.filter((id) => !ends.includes(id)) ?? [];
  return [
    resized(own, ends, others, length),
    ...kept.map((points) => ({ points, places: drawnPlaces(own, points) })),
  ];
}

/**
 * A shape's places, shifted and turned to lie as near as they can to some others.
 * @type {(shape: Pair[], near: Pair[]) => Pair[]}
 */
function fitted(shape, near) {
  const [from, to] = [shape, near].map((places) => scaled(places.reduce(add), 1 / places.length));
  const turns = shape.map((place, i) =>
    polar(distance(from, place) * distance(to, near[i]), direction(to, near[i]) - direction(from, place)),
  );
  const turn = direction([0, 0], turns.reduce(add));
  return shape.map((place) => add(to, rotate(subtract(place, from), turn)));
}

/**
 * The part of a step that a point may take: none if it is held, and along its guide if that is on the frame.
 * @type {(own: OwnLinkage, ends: string[]) => (point: string, step: Pair) => Pair}
 */
function freedomOf(own, ends) {
  const guides = own.joints.filter((joint) => travels(joint) && joint.links[0] === GROUND);
  const pivots = groundPoints(own).filter((id) => !guides.some(({ point }) => point === id));
  const held = new Set([...pivots, ...(own.locked ?? [])]);
  if (ends.every((end) => held.has(end)))
    held.delete(ends.findLast((end) => !own.locked?.includes(end)) ?? ends[1]);
  return (point, step) => {
    const axis = guides.find((guide) => guide.point === point)?.axis;
    if (held.has(point)) return [0, 0];
    return axis ? scaled(axis, (step[0] * axis[0] + step[1] * axis[1]) / Math.hypot(...axis) ** 2) : step;
  };
}

/**
 * Set the distance between two points, by fitting one link after another to its points until all fit.
 * Says whether the linkage closes with this length. If not, it is left as it was.
 * @type {(own: OwnLinkage, ends: string[], length: number) => boolean}
 */
export function setLength(own, ends, length) {
  const shapes = shapesOf(own, ends, length);
  const allowed = freedomOf(own, ends);
  const places = Object.fromEntries(own.points.map(({ id, at }) => [id, at]));
  for (let pass = 0; length > 0 && pass < MOST_PASSES; pass++) {
    let worst = 0;
    for (const { points, places: shape } of shapes) {
      const wanted = fitted(
        shape,
        points.map((id) => places[id]),
      );
      points.forEach((id, i) => {
        worst = Math.max(worst, distance(wanted[i], places[id]));
        places[id] = add(places[id], allowed(id, subtract(wanted[i], places[id])));
      });
    }
    if (worst > PRECISION * length) continue;
    movePoints(own, Object.entries(places));
    return true;
  }
  return false;
}
