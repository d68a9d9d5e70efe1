// Gears, belts and racks. A coupling gives only a ratio, so the wheels are drawn at sizes that have that ratio.

/** @import {Pair, Parts} from "../types.js" */
/** @import {Camera} from "./camera.js" */
/** @import {Pen} from "./pen.js" */
import { add, direction, distance, polar } from "../lib/geometry.js";
import { named, travels } from "../lib/parts.js";
import { wheel } from "./symbols.js";

/** The teeth of two meshing gears together. */
const TEETH = 40;
/** The share of the distance between their centres that two pulleys take up. */
const PULLEYS = 0.55;

/**
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {Parts} parts
 * @param {{place: (point: string) => Pair | undefined, turn: (link: string) => number}} pose
 * @param {number} size
 */
export function drawCouplings(pen, { toScreen, scale }, parts, { place, turn }, size) {
  for (const { joints: ids, ratio } of parts.couplings ?? []) {
    const joints = ids.map((id) => named(parts.joints, id)).filter((joint) => !!joint);
    const centres = joints.flatMap(({ point }) => [place(point)].filter((at) => !!at).map(toScreen));
    if (centres.length < 2) continue;
    const carrier = joints[0].links.find((link) => joints[1].links.includes(link));
    /** @type {(i: number, radius: number, teeth: number) => void} */
    const draw = (i, radius, teeth) => {
      const turned = turn(joints[i].links.find((link) => link !== carrier) ?? "");
      wheel(pen, { centre: centres[i], radius, turn: -turned, teeth: Math.round(teeth) }, size, "ground");
    };
    if (joints.some(travels)) {
      const pinion = joints.findIndex((joint) => !travels(joint));
      if (pinion >= 0) draw(pinion, scale * Math.abs(pinion ? 1 / ratio : ratio), TEETH / 2);
      continue;
    }
    // A joint that lists the carrier second counts its wheel's turn backwards.
    const sameWay = joints.reduce((sign, { links }) => (links[0] === carrier ? sign : -sign), ratio) > 0;
    const apart = distance(centres[0], centres[1]);
    const shares = [Math.abs(ratio), 1].map((part) => part / (1 + Math.abs(ratio)));
    const radii = shares.map((share) => share * apart * (sameWay ? PULLEYS : 1));
    for (const i of [0, 1]) draw(i, radii[i], sameWay ? 0 : shares[i] * TEETH);
    if (!sameWay || !apart) continue;
    const [along, spread] = [direction(centres[0], centres[1]), Math.acos((radii[0] - radii[1]) / apart)];
    const belt = [spread, -spread].map((side) =>
      centres.map((at, i) => add(at, polar(radii[i], along + side))),
    );
    pen.lines(belt, { stroke: "ground", width: size / 4 });
  }
}
