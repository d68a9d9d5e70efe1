// Reading the points, links and joints of a task or a linkage.

/** @import {Joint, Link, Pair, Parts} from "../types.js" */
import { direction, distance, rotate, subtract } from "./geometry.js";

export const GROUND = "ground";

/** How far a cylinder's eye may lie off its axis, as a share of its length. */
const OFF_AXIS = 1e-6;

/**
 * @template {{id: string}} T
 * @param {T[]} parts
 * @param {string | undefined} id
 */
export const named = (parts, id) => parts.find((part) => part.id === id);

/** @param {{id: string}[]} parts */
export const idsOf = (parts) => parts.map(({ id }) => id);

/** @type {(parts: Parts, point: string | undefined) => Pair | undefined} */
export const placeOf = (parts, point) => named(parts.points, point)?.at;

/**
 * As `placeOf`, but a point without a place is drawn at its first target.
 * @type {(parts: Parts, point: string | undefined) => Pair | undefined}
 */
export const drawnAt = (parts, point) =>
  placeOf(parts, point) ??
  parts.motions?.find((motion) => motion.point === point)?.positions?.[0] ??
  undefined;

/** @type {(parts: Parts, points: string[] | undefined) => Pair[]} */
export const drawnPlaces = (parts, points = []) =>
  points.map((id) => drawnAt(parts, id)).filter((at) => !!at);

/**
 * Whether a joint is a slider or a slot, whose value is a travel along its axis.
 * @param {Joint | undefined} joint
 */
export const travels = (joint) => joint?.type === "PRISMATIC" || joint?.type === "SLOT";

/** @type {(parts: Parts, joint: string | undefined) => boolean} */
export const slides = (parts, joint) => travels(named(parts.joints, joint));

/** The direction of a slider or a slot as drawn, in radians. @param {Joint} joint */
export const axisAngle = ({ axis = [1, 0] }) => direction([0, 0], axis);

/** @param {Parts} parts */
export const movingLinks = (parts) => parts.links.filter(({ id }) => id !== GROUND);

/** @param {Parts} parts */
export const groundPoints = (parts) => named(parts.links, GROUND)?.points ?? [];

/**
 * A link's points, without those that only travel along it.
 * @type {(parts: Parts, link: Link) => string[]}
 */
export function fixedPoints({ joints }, { id, points = [] }) {
  const guided = joints.filter((joint) => travels(joint) && joint.links[0] === id);
  return points.filter((point) => !guided.some((joint) => joint.point === point));
}

/**
 * The links in which a point is fixed.
 * @type {(parts: Parts, point: string) => Link[]}
 */
export const carriersOf = (parts, point) =>
  parts.links.filter((link) => fixedPoints(parts, link).includes(point));

/**
 * The sliders that are drawn as cylinders: each of their two links has one pin, and both lie on the axis.
 * @param {Parts} parts
 * @returns {{joint: Joint, eyes: string[]}[]} The barrel's eye comes first.
 */
export function cylindersOf(parts) {
  return parts.joints.flatMap((joint) => {
    if (joint.type !== "PRISMATIC" || joint.links.includes(GROUND)) return [];
    const eyes = joint.links.flatMap((link) => {
      const others = parts.joints.filter((other) => other !== joint && other.links.includes(link));
      const pins = new Set(others.map(({ point }) => point));
      return pins.size === 1 && !others.some(travels) ? [...pins] : [];
    });
    const [barrel, rod] = drawnPlaces(parts, eyes);
    if (!rod) return [];
    const [, across] = rotate(subtract(rod, barrel), -axisAngle(joint));
    return Math.abs(across) < OFF_AXIS * distance(barrel, rod) ? [{ joint, eyes }] : [];
  });
}

/**
 * The points that only mark where a cylinder's rod meets its barrel. They follow its eyes.
 * @param {Parts} parts
 */
export const pistonPoints = (parts) =>
  cylindersOf(parts).flatMap(({ joint, eyes }) => (eyes.includes(joint.point) ? [] : joint.point));

/** @param {Parts} parts */
export const isCompliant = ({ joints }) =>
  joints.some(({ type }) => type === "FLEXURE" || type === "CLAMPED");

/** @param {Parts["loading"]} loading */
export const isLoaded = ({ masses = [], loads = [], springs = [] } = {}) =>
  masses.length + loads.length + springs.length > 0;
