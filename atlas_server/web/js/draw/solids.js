// A stack of plates in three dimensions, on a flat canvas.
//
// Every part is an outline drawn out between two depths, and layers do not share depths. So painting the
// layers from the back to the front hides what must be hidden, and no depth buffer is needed.

/** @import {PlatesInput, Stack} from "api" */
/** @import {Pair} from "../types.js" */
/** @import {Instant} from "../viewer/instant.js" */
/** @import {Camera} from "./camera.js" */
/** @import {Pen} from "./pen.js" */
import { add, direction, evenly, hull, polar } from "../lib/geometry.js";
import { GROUND } from "../lib/parts.js";
import { inkOf } from "./linkage.js";

/** The corners of the polygon that stands for a pin. */
const PIN_CORNERS = 16;
/** Fully exploded, two layers lie this many plate widths apart. */
const EXPLODED = 3;
/** Layers lie this share of their thickness apart at least, so that each can be told from the next. */
const HAIRLINE = 0.1;

/**
 * How the stack is looked at: turned about the upright by `yaw` and tipped by `pitch`, both in radians, and
 * drawn apart by `explosion`, from 0 to 1.
 * @typedef {{yaw: number, pitch: number, explosion: number}} Look
 */

/** @typedef {{outline: Pair[], ink: string, clear?: boolean}} Shape */

/**
 * Where a place at some depth is seen.
 * @type {(look: Look, at: Pair, depth: number) => Pair}
 */
export function project({ yaw, pitch }, [x, y], depth) {
  const toward = depth * Math.cos(yaw) + x * Math.sin(yaw);
  return [x * Math.cos(yaw) - depth * Math.sin(yaw), y * Math.cos(pitch) - toward * Math.sin(pitch)];
}

/**
 * The depths of a layer's back and front.
 * @type {(plates: PlatesInput, look: Look, layer: number) => number[]}
 */
export function depthsOf({ thickness, width }, { explosion }, layer) {
  const back = layer * (thickness * (1 + HAIRLINE) + explosion * EXPLODED * width);
  return [back, back + thickness];
}

/** @type {(corners: Pair[]) => number} */
const signedArea = (corners) =>
  corners.reduce(
    (sum, [x, y], i) =>
      sum + x * corners[(i + 1) % corners.length][1] - y * corners[(i + 1) % corners.length][0],
    0,
  ) / 2;

/**
 * The sides of a solid that face the viewer, each shaded by the way it faces.
 * @type {(pen: Pen, back: Pair[], front: Pair[], ink: string) => void}
 */
function drawWalls(pen, back, front, ink) {
  const sense = Math.sign(signedArea(front));
  back.forEach((corner, i) => {
    const next = (i + 1) % back.length;
    const wall = [corner, back[next], front[next], front[i]];
    if (signedArea(wall) * sense <= 0) return;
    const lit = sense * Math.cos(direction(corner, back[next]) + Math.PI / 5);
    pen.polygon(wall, { fill: ink, stroke: ink, width: 0.6 });
    pen.polygon(wall, { fill: "shade", tint: 0.3 - 0.2 * lit });
  });
}

/**
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {{stack: Stack, plates: PlatesInput, instant: Instant}} assembly
 * @param {Look} look
 */
export function drawStack(pen, { toScreen }, { stack, plates, instant }, look) {
  /** @type {(shapes: Shape[], depths: number[]) => void} */
  const extrude = (shapes, depths) => {
    const solids = shapes.map((shape) => {
      const [back, front] = depths.map((depth) =>
        shape.outline.map((at) => toScreen(project(look, at, depth))),
      );
      return { ...shape, back, front };
    });
    for (const { back, front, ink, clear } of solids)
      pen.faded(clear ? 0.3 : 1, () => drawWalls(pen, back, front, ink));
    for (const { front, ink, clear } of solids) {
      if (!clear) pen.polygon(front, { fill: "paper" });
      pen.polygon(front, { fill: ink, tint: clear ? 0.15 : 0.6, stroke: ink });
    }
  };
  const round = evenly(0, 2 * Math.PI, PIN_CORNERS)
    .slice(1)
    .map((angle) => polar(plates.pinDiameter / 2, angle));
  /** @type {(from: number, to: number) => Shape[]} */
  const pinsThrough = (from, to) =>
    stack.pins
      .filter(({ low, high }) => low <= from && high >= to)
      .map(({ point }) => ({
        outline: round.map((rim) => add(instant.place(point) ?? [0, 0], rim)),
        ink: "steel",
      }));

  /**
   * The tracks along which sliders and slots travel in some plates.
   * @type {(links: string[]) => Shape[]}
   */
  const tracksIn = (links) =>
    instant.linkage.joints
      .filter((joint) => instant.strokes.has(joint.id) && links.includes(joint.links[0]))
      .map((joint) => {
        const ends = (instant.strokes.get(joint.id) ?? []).map((travel) => instant.onGuide(joint, travel));
        return { outline: hull(ends.flatMap((end) => round.map((rim) => add(end, rim)))), ink: "shade" };
      });

  const all = [...(stack.frames ?? []), ...stack.parts];
  for (let layer = 0; layer <= stack.layers + 1; layer++) {
    const [back, front] = depthsOf(plates, look, layer);
    const lying = all.filter((plate) => plate.layer === layer);
    const shapes = lying.map(({ link, outline }) => ({
      outline: outline.map((corner) => instant.carry(link, corner)),
      ink: inkOf(instant.linkage, link),
      clear: link === GROUND && layer > 0,
    }));
    // A plate hides the part of a pin that is inside it, and then the pin's end shows in its face.
    extrude(pinsThrough(layer, layer), [back, front]);
    extrude(shapes, [back, front]);
    extrude(tracksIn(lying.map(({ link }) => link)), [front, front]);
    extrude(pinsThrough(layer, layer), [front, front]);
    extrude(pinsThrough(layer, layer + 1), [front, depthsOf(plates, look, layer + 1)[0]]);
  }
}
