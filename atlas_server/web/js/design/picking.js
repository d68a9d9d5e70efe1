// Which parts lie under the pointer.

/** @import {Link, Pair, Parts} from "../types.js" */
import { contains, distance, distanceToArea, hull, nearest } from "../lib/geometry.js";
import {
  carriersOf,
  drawnAt,
  drawnPlaces,
  fixedPoints,
  GROUND,
  idsOf,
  movingLinks,
  pistonPoints,
} from "../lib/parts.js";
import { addPoint, carry } from "./structure.js";

/**
 * A place, with what is there.
 * @typedef {object} Spot
 * @property {Pair} at
 * @property {string} [point]
 * @property {string} [link] A link that lies there without carrying that point.
 */

/**
 * The corners of the plate by which a link is drawn.
 * @type {(parts: Parts, link: Link) => Pair[]}
 */
export const plateOf = (parts, link) => hull(drawnPlaces(parts, fixedPoints(parts, link)));

/**
 * How far a place is from a link: from its plate, its outline or its mounting region.
 * @type {(parts: Parts, link: Link, at: Pair) => number}
 */
export function gapTo(parts, link, at) {
  const plate = link.id === GROUND || link.outline ? undefined : plateOf(parts, link);
  return Math.min(
    ...[plate, link.outline, link.attach].flatMap((area) => (area ? distanceToArea(at, area) : [])),
  );
}

/**
 * The moving link that lies at a spot or carries its point.
 * @type {(parts: Parts, spot: Spot) => string | undefined}
 */
export const moverAt = (parts, { point, link }) =>
  [...idsOf(carriersOf(parts, point ?? "")), link].find((id) => id && id !== GROUND);

/**
 * As `moverAt`, or else the nearest moving link. A centre of mass or a load may lie outside what is drawn.
 * @type {(parts: Parts, spot: Spot) => string | undefined}
 */
export const moverNear = (parts, spot) =>
  moverAt(parts, spot) ?? nearest(movingLinks(parts), (link) => gapTo(parts, link, spot.at))?.id;

/** @type {(parts: Parts, at: Pair, reach: number) => Spot} */
export function spotAt(parts, at, reach) {
  const pistons = pistonPoints(parts);
  const points = idsOf(parts.points).filter((id) => drawnAt(parts, id) && !pistons.includes(id));
  const point = nearest(points, (id) => distance(drawnAt(parts, id) ?? at, at), reach);
  const place = drawnAt(parts, point) ?? at;
  const others = parts.links.filter(({ points }) => !point || !points?.includes(point));
  // The frame's region is often under a body, which is then the one that is meant.
  const frame = others.find(({ id, attach }) => id === GROUND && attach && contains(attach, place));
  const moving = others.filter(({ id }) => id !== GROUND);
  const link = nearest(moving, (one) => gapTo(parts, one, place), reach) ?? frame;
  return { at: place, point, link: link?.id };
}

/**
 * The point at a spot. If there is none yet, a new one is put on the link that lies there.
 * @param {Parts} parts
 * @param {Spot} spot
 * @param {string} [otherwise] The link that carries a new point where there is only paper.
 */
export function seat(parts, { at, point, link }, otherwise) {
  if (point) return point;
  const [id, carrier] = [addPoint(parts, at), link ?? otherwise];
  if (carrier) carry(parts, carrier, id);
  return id;
}
