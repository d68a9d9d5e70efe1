/** @import {Linkage, Pair, Task} from "../types.js" */
/** @import {Region} from "../lib/task.js" */
/** @import {Camera} from "./camera.js" */
/** @import {Ink, Pen} from "./pen.js" */
import { radiansPer } from "../lib/format.js";
import { add, clamp, direction, distance, evenly, hull, polar } from "../lib/geometry.js";
import { axisAngle, drawnAt, drawnPlaces, GROUND, groundPoints, placeOf, travels } from "../lib/parts.js";
import { bodyTargetsOf, corridorsOf, tracksOf } from "../lib/task.js";
import { drawCouplings } from "./couplings.js";
import { drawLoading } from "./loading.js";
import { arrow, block, pedestal, pin, slot } from "./symbols.js";

/** The length of a pose's arrow, in pin radii. */
export const POSE_ARROW = 8;
/** The radius of the dial that shows a hinge's angles, in pin radii. */
export const DIAL = 12;
const LABEL_ROOM = 24;

/** @type {Record<Region["kind"], Ink & {stroke: string}>} */
const REGION_INKS = {
  allowedSpace: { stroke: "good", fill: "good", tint: 0.05, alpha: 0.6, dash: [5, 5] },
  obstacle: { stroke: "bad", fill: "bad", tint: 0.16 },
  outline: { stroke: "link-0", fill: "link-0", tint: 0.2, width: 1.4 },
  attach: { stroke: "ground", fill: "ground", tint: 0.1, dash: [3, 4] },
};

/**
 * A body's mounting region has the body's colour.
 * @param {Region} region
 */
export function regionInk({ kind, link }) {
  const { stroke, fill } = REGION_INKS[kind === "attach" && link !== GROUND ? "outline" : kind];
  return { ...REGION_INKS[kind], stroke, fill };
}

/** @type {(pen: Pen, camera: Camera, regions: Region[]) => void} */
export function drawRegions(pen, { toScreen }, regions) {
  for (const region of regions) pen.polygon(region.corners.map(toScreen), regionInk(region));
}

/**
 * The bands in which the task's points must stay between their targets.
 * @type {(pen: Pen, camera: Camera, task: Task, linkage?: Linkage) => void}
 */
export function drawCorridors(pen, { toScreen, scale }, task, linkage) {
  for (const { motion, spots } of tracksOf(task, linkage)) {
    corridorsOf(task, motion).forEach((corridor, i) => {
      const [from, to] = [spots[i], spots[(i + 1) % spots.length]];
      if (corridor && from && to)
        pen.plate([from, to].map(toScreen), corridor * scale, { fill: "target", tint: 0.1 });
    });
  }
}

/** @type {(pen: Pen, camera: Camera, task: Task) => void} */
export function drawBodyTargets(pen, { toScreen }, task) {
  for (const corners of bodyTargetsOf(task))
    pen.polygon(corners.map(toScreen), { stroke: "target", alpha: 0.55, dash: [4, 4] });
}

/** @type {(pen: Pen, pixel: Pair, angle: number, size: number, ink: string) => void} */
export function drawPose(pen, pixel, angle, size, ink) {
  arrow(pen, pixel, add(pixel, polar(POSE_ARROW * size, -angle)), size, ink);
}

/**
 * The targets of the task's points, as rings, with an arrow where they are poses.
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {Task} task
 * @param {{size: number, heading?: number, linkage?: Linkage, numbered?: boolean}} look
 */
export function drawTargets(pen, { toScreen }, task, { size, heading = 0, linkage, numbered }) {
  for (const { spots, angles } of tracksOf(task, linkage)) {
    const pixels = spots.map((spot) => spot && toScreen(spot));
    const path = pixels.filter((pixel) => !!pixel);
    const gap = typicalGap(path);
    const radius = clamp(gap / 3, size / 3, size);
    if (!linkage) pen.line(path, { stroke: "target", alpha: 0.45, dash: [2, 5], width: 1.5 });
    pixels.forEach((pixel, i) => {
      if (!pixel) return;
      const angle = angles[i] ?? null;
      if (angle !== null) drawPose(pen, pixel, heading + angle, size, "target");
      pen.circle(pixel, radius, {
        stroke: "target",
        fill: "paper",
        tint: 0.7,
        width: Math.max(1, radius / 2.8),
      });
      if (numbered && (i === 0 || gap > LABEL_ROOM)) pen.label(`${i + 1}`, add(pixel, [8, -11]), "target");
    });
  }
}

/**
 * The mean distance between neighbours. Targets that crowd are drawn smaller, and without numbers.
 * @param {Pair[]} path
 */
function typicalGap(path) {
  const length = path.slice(1).reduce((sum, pixel, i) => sum + distance(pixel, path[i]), 0);
  return length ? length / (path.length - 1) : Number.POSITIVE_INFINITY;
}

/**
 * The swing that a joint must make, as a dial with a mark for each position.
 * @type {(pen: Pen, centre: Pair, angles: number[], radius: number) => void}
 */
function drawDial(pen, centre, angles, radius) {
  const rim = (/** @type {number} */ angle, share = 1) => add(centre, polar(share * radius, -angle));
  const arc = evenly(Math.min(...angles), Math.max(...angles), 60).map((angle) => rim(angle));
  const marks = angles.map((angle) => [rim(angle, 0.8), rim(angle)]);
  pen.polygon([centre, ...arc], { fill: "target", tint: 0.05 });
  pen.lines([arc, ...marks], { stroke: "target", width: 1.25, alpha: 0.8 });
}

/**
 * The prescribed values of the joints on the ground, as marks that a solution's links must reach. The input's
 * are left out where there is a path to look at.
 * @type {(pen: Pen, camera: Camera, task: Task, linkage: Linkage, size: number) => void}
 */
export function drawJointTargets(pen, { toScreen, scale }, task, linkage, size) {
  const traces = task.motions.some(({ point }) => point);
  for (const { id, links, point, axis } of linkage.joints) {
    const values = task.motions.find(({ joint }) => joint === id)?.values?.filter((value) => value !== null);
    const at = placeOf(linkage, point);
    if (!at || !values?.length || !links.includes(GROUND) || (traces && id === linkage.input)) continue;
    const sign = links[0] === GROUND ? 1 : -1;
    if (axis) {
      const stops = values.map((value) => add(at, polar(sign * value, direction([0, 0], axis))));
      for (const stop of stops) pen.circle(toScreen(stop), 1.3 * size, { stroke: "target", width: size / 3 });
      continue;
    }
    const moving = linkage.links.find((link) => link.id !== GROUND && links.includes(link.id));
    const places = drawnPlaces(linkage, moving?.points);
    const [tip = at] = places.sort((a, b) => distance(b, at) - distance(a, at));
    const angles = values.map((value) => direction(at, tip) + sign * value * radiansPer(task));
    drawDial(pen, toScreen(at), angles, Math.max(9 * size, distance(at, tip) * scale + 4 * size));
  }
}

/**
 * The parts that exist already: links, joints, pivots, and what acts on them.
 * @type {(pen: Pen, camera: Camera, task: Task, size: number) => void}
 */
export function drawParts(pen, camera, task, size) {
  const { toScreen } = camera;
  const place = (/** @type {string} */ id) => drawnAt(task, id);
  drawCouplings(pen, camera, task, { place, turn: () => 0 }, size);
  for (const { id, points, outline } of task.links) {
    if (id === GROUND || outline) continue;
    const corners = hull(drawnPlaces(task, points).map(toScreen));
    const alone = corners.length === 1 && !task.joints.some(({ links }) => links.includes(id));
    if (!alone) pen.plate(corners, (corners.length > 1 ? 1.5 : 2) * size, REGION_INKS.outline);
  }
  for (const joint of task.joints) {
    const [at] = drawnPlaces(task, [joint.point]).map(toScreen);
    const values = task.motions
      .find((motion) => motion.joint === joint.id)
      ?.values?.filter((one) => one !== null);
    if (at && travels(joint)) {
      const ends = [-7, 9].map((reach) => add(at, polar(reach * size, -axisAngle(joint))));
      if (joint.type === "SLOT") slot(pen, ends, size, "ground");
      else {
        arrow(pen, ends[0], ends[1], size, "ground");
        block(pen, at, -axisAngle(joint), size, "ground");
      }
    } else if (at && values?.length) {
      const angles = values.map((value) => value * radiansPer(task));
      drawDial(pen, at, angles, DIAL * size);
    }
  }
  drawLoading(pen, camera, task, { place, carry: (_, drawn) => drawn }, { size, labelled: true });
  for (const { id, at } of task.points) {
    if (!at || task.motions.some(({ point }) => point === id)) continue;
    const sliding = task.joints.some((joint) => joint.point === id && travels(joint));
    if (groundPoints(task).includes(id) && !sliding) pedestal(pen, toScreen(at), size);
    pin(pen, toScreen(at), size);
  }
}
