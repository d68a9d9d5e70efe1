/** @import {Linkage, Pair, Units} from "../types.js" */
import { angle, figure, radiansPer, unitName, withUnit } from "../lib/format.js";
import { direction, distance } from "../lib/geometry.js";
import { cylindersOf, fixedPoints, GROUND, pistonPoints, placeOf } from "../lib/parts.js";
import { section, table } from "../ui/controls.js";

const DIGITS = 5;

/** The kinds of joint, in plain words. */
export const JOINT_KINDS = {
  REVOLUTE: "Pin",
  PRISMATIC: "Slider",
  SLOT: "Slot",
  FLEXURE: "Flexure",
  CLAMPED: "Clamp",
};

/**
 * Every two points of a link that keep their distance, and the two eyes of each cylinder.
 * @param {Linkage} linkage
 * @returns {{link: string, ends: string[]}[]}
 */
export function spansOf(linkage) {
  const pistons = pistonPoints(linkage);
  const spans = linkage.links.flatMap((link) => {
    const counts = (/** @type {string} */ id) =>
      !pistons.includes(id) && (link.id !== GROUND || linkage.joints.some(({ point }) => point === id));
    const fixed = fixedPoints(linkage, link).filter(counts);
    return fixed.flatMap((from, i) => fixed.slice(i + 1).map((to) => ({ link: link.id, ends: [from, to] })));
  });
  return [...spans, ...cylindersOf(linkage).map(({ joint, eyes }) => ({ link: joint.id, ends: eyes }))];
}

/** @type {(linkage: Linkage, ends: string[]) => number} */
export const lengthOf = (linkage, [from, to]) =>
  distance(placeOf(linkage, from) ?? [0, 0], placeOf(linkage, to) ?? [0, 0]);

/**
 * Tables of what is needed to build a linkage.
 * @param {Linkage} linkage
 * @param {Units} units
 */
export function dimensions(linkage, units) {
  const unit = unitName(units, false);
  const points = linkage.points.map(({ id, at }) => [id, figure(at[0], DIGITS), figure(at[1], DIGITS)]);
  const along = (/** @type {Pair} */ axis) =>
    `, along ${angle(direction([0, 0], axis) / radiansPer(units), units, 4)}`;
  const joints = linkage.joints.map(({ id, type = "REVOLUTE", links, point, axis }) => [
    id === linkage.input ? `${id} (input)` : id,
    `${JOINT_KINDS[type]} at ${point}${axis ? along(axis) : ""}`,
    links.join(", "),
  ]);
  const lengths = spansOf(linkage).map(({ link, ends }) => [
    link,
    ends.join(" – "),
    figure(lengthOf(linkage, ends), DIGITS),
  ]);
  const gears = (linkage.couplings ?? []).map(({ joints: [first, second], ratio }) => [
    first,
    second,
    figure(ratio, DIGITS),
  ]);
  return [
    section("Lengths", table(["Link", "Between", withUnit("Length", unit)], lengths)),
    section(
      "Points at the first position",
      table(["Point", withUnit("x", unit), withUnit("y", unit)], points),
    ),
    section("Joints", table(["Joint", "Kind", "Links"], joints)),
    gears.length > 0 && section("Gears, belts and racks", table(["Joint", "Drives", "Ratio"], gears)),
  ];
}
