// Typing one length of a linkage. The pins shift so that its other links keep theirs.

/** @import {OwnLinkage, Pair} from "../types.js" */
import { movePoints } from "../design/structure.js";
import { add, distance, scaled, subtract } from "../lib/geometry.js";
import { fixedPoints, GROUND, groundPoints, pistonPoints, travels } from "../lib/parts.js";
import { lengthOf } from "../viewer/dimensions.js";

const MOST_PASSES = 20_000;
/** The lengths hold once none is off by more than this share of the typed one. */
const PRECISION = 1e-11;

/**
 * The distances that are kept. Those of the frame and of bodies are not: their pins may go anywhere on them.
 * The edited link's other points keep their distances from the two ends.
 * @type {(own: OwnLinkage, ends: string[]) => string[][]}
 */
function keptSpans(own, ends) {
  const pistons = pistonPoints(own);
  return own.links.flatMap((link) => {
    if (link.id === GROUND || link.outline || link.attach) return [];
    const points = fixedPoints(own, link).filter((id) => !pistons.includes(id));
    if (ends.every((end) => points.includes(end)))
      return points.flatMap((id) => (ends.includes(id) ? [] : ends.map((end) => [end, id])));
    return points.flatMap((from, i) => points.slice(i + 1).map((to) => [from, to]));
  });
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
 * Set the distance between two points, by correcting one distance after another until all hold.
 * Says whether the linkage closes with this length. If not, it is left as it was.
 * @type {(own: OwnLinkage, ends: string[], length: number) => boolean}
 */
export function setLength(own, ends, length) {
  const spans = [
    { ends, length },
    ...keptSpans(own, ends).map((kept) => ({ ends: kept, length: lengthOf(own, kept) })),
  ];
  const allowed = freedomOf(own, ends);
  const places = Object.fromEntries(own.points.map(({ id, at }) => [id, at]));
  for (let pass = 0; length > 0 && pass < MOST_PASSES; pass++) {
    let worst = 0;
    for (const span of spans) {
      const [a, b] = span.ends;
      const apart = distance(places[a], places[b]);
      const half = scaled(subtract(places[b], places[a]), (apart - span.length) / (2 * apart || 1));
      places[a] = add(places[a], allowed(a, half));
      places[b] = subtract(places[b], allowed(b, half));
      worst = Math.max(worst, Math.abs(apart - span.length));
    }
    if (worst > PRECISION * length) continue;
    movePoints(own, Object.entries(places));
    return true;
  }
  return false;
}
