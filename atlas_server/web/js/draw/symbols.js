// The usual signs of kinematic drawings. Places are in pixels, and `size` is a pin's radius.

/** @import {Pair} from "../types.js" */
/** @import {Pen} from "./pen.js" */
import { add, between, direction, distance, evenly, polar, subtract } from "../lib/geometry.js";

const COILS = 6;

/**
 * A fixed surface, hatched on its right-hand side.
 * @type {(pen: Pen, from: Pair, to: Pair, size: number) => void}
 */
export function wall(pen, from, to, size) {
  const slant = polar(1.5 * size, direction(from, to) + 0.75 * Math.PI);
  const count = Math.min(200, Math.ceil(distance(from, to) / size));
  const starts = evenly(0, 1, count || 1).map((fraction) => between(from, to, fraction));
  const hatching = starts.slice(1).map((start) => [start, add(start, slant)]);
  pen.lines([[from, to], ...hatching], { stroke: "ground", width: size / 4 });
}

/** @type {(pen: Pen, at: Pair, size: number) => void} */
export function pedestal(pen, at, size) {
  const [left, right] = [add(at, [-1.9 * size, 3.4 * size]), add(at, [1.9 * size, 3.4 * size])];
  pen.polygon([at, left, right], { stroke: "ground", fill: "ground", tint: 0.2, width: size / 4 });
  wall(pen, add(left, [-size, 0]), add(right, [size, 0]), size);
}

/** @type {(pen: Pen, at: Pair, size: number) => void} */
export function pin(pen, at, size) {
  pen.circle(at, 0.8 * size, { stroke: "ink", fill: "paper", width: size / 3 });
}

/** @type {(pen: Pen, at: Pair, angle: number, size: number, ink: string) => void} */
export function block(pen, at, angle, size, ink) {
  solidBar(pen, add(at, polar(-3 * size, angle)), add(at, polar(3 * size, angle)), 1.8 * size, size, ink);
}

/**
 * A rectangle that hides what is behind it.
 * @type {(pen: Pen, from: Pair, to: Pair, halfWidth: number, size: number, ink: string) => void}
 */
function solidBar(pen, from, to, halfWidth, size, ink) {
  const aside = polar(halfWidth, direction(from, to) + Math.PI / 2);
  const outline = [add(from, aside), add(to, aside), subtract(to, aside), subtract(from, aside)];
  pen.polygon(outline, { fill: "paper" });
  pen.polygon(outline, { stroke: ink, fill: ink, tint: 0.35, width: size / 3 });
}

/**
 * The track in which a slot's pin travels.
 * @type {(pen: Pen, ends: Pair[], size: number, ink: string) => void}
 */
export function slot(pen, ends, size, ink) {
  pen.plate(ends, 2.1 * size, { stroke: ink, fill: ink, tint: 0.3, width: size / 3.5 });
  pen.plate(ends, 1.1 * size, { stroke: ink, fill: "paper", width: size / 3.5 });
}

/**
 * A barrel of a given length on the first eye, and a rod to the second.
 * @type {(pen: Pen, eyes: Pair[], barrel: number, size: number, ink: string) => void}
 */
export function cylinder(pen, [base, tip], barrel, size, ink) {
  const along = (/** @type {number} */ length) => add(base, polar(length, direction(base, tip)));
  pen.line([base, tip], { stroke: ink, width: 0.9 * size });
  solidBar(pen, along(Math.min(2 * size, barrel / 4)), along(barrel), 1.5 * size, size, ink);
  for (const eye of [base, tip]) pen.circle(eye, 1.4 * size, { fill: ink });
}

/**
 * A coil spring, or with `pushes` a gas spring.
 * @type {(pen: Pen, ends: Pair[], size: number, pushes: boolean) => void}
 */
export function spring(pen, [from, to], size, pushes) {
  if (pushes) cylinder(pen, [from, to], 0.55 * distance(from, to), 0.7 * size, "load");
  else {
    const aside = direction(from, to) + Math.PI / 2;
    const coils = evenly(0.2, 0.8, 2 * COILS + 1).map((share, i, all) =>
      add(between(from, to, share), polar(i && all[i + 1] ? (-1) ** i * 1.2 * size : 0, aside)),
    );
    pen.line([from, ...coils, to], { stroke: "load", width: size / 3.2 });
  }
  for (const end of [from, to])
    pen.circle(end, 0.55 * size, { stroke: "load", fill: "paper", width: size / 4 });
}

/**
 * A gear that has turned by an angle, or without teeth a pulley.
 * @type {(pen: Pen, wheel: {centre: Pair, radius: number, turn: number, teeth: number}, size: number, ink: string) => void}
 */
export function wheel(pen, { centre, radius, turn, teeth }, size, ink) {
  const look = { stroke: ink, fill: ink, tint: 0.08, width: size / 5, alpha: 0.8 };
  if (!teeth) return pen.circle(centre, radius, look);
  const depth = Math.min(0.9 * size, radius / teeth);
  const rim = evenly(0, 2 * Math.PI, 4 * teeth).map((angle, i) =>
    add(centre, polar(radius + (i % 4 < 2 ? depth : -depth), angle + turn)),
  );
  pen.line(rim, look);
}

/**
 * The sign for a centre of mass.
 * @type {(pen: Pen, at: Pair, size: number) => void}
 */
export function centreOfMass(pen, at, size) {
  pen.circle(at, 1.2 * size, { stroke: "load", fill: "paper", width: size / 4 });
  for (const start of [0, Math.PI]) {
    const arc = evenly(start, start + Math.PI / 2, 4).map((angle) => add(at, polar(1.2 * size, angle)));
    pen.polygon([at, ...arc], { fill: "load" });
  }
}

/** @type {(pen: Pen, at: Pair, size: number) => void} */
export function padlock(pen, at, size) {
  pen.circle(add(at, [0, -0.4 * size]), 0.5 * size, { stroke: "accent", width: size / 4 });
  pen.rectangle(add(at, [-0.85 * size, -0.3 * size]), [1.7 * size, 1.3 * size], "accent");
}

/** @type {(pen: Pen, from: Pair, to: Pair, size: number, ink: string) => void} */
export function arrow(pen, from, to, size, ink) {
  const barbs = [0.82, -0.82].map((turn) => add(to, polar(1.5 * size, direction(from, to) + turn * Math.PI)));
  pen.line([from, to], { stroke: ink, width: size / 3 });
  pen.polygon([to, ...barbs], { stroke: ink, fill: ink });
}
