/** @import {Pair, Parts} from "../types.js" */
/** @import {Camera} from "./camera.js" */
/** @import {Pen} from "./pen.js" */
import { effortUnit, force, quantity } from "../lib/format.js";
import { add, direction, evenly, polar } from "../lib/geometry.js";
import { named } from "../lib/parts.js";
import { arrow, centreOfMass, spring } from "./symbols.js";

/** The length of a load's arrow, in pin radii. It shows the direction, and its label the size. */
export const LOAD_ARROW = 10;

/**
 * Where the parts are.
 * @typedef {object} Pose
 * @property {(point: string) => Pair | undefined} place
 * @property {(link: string, drawn: Pair) => Pair} carry Where a link has taken a place.
 */

/** @type {(pen: Pen, centre: Pair, torque: number, size: number) => void} */
function drawTorque(pen, centre, torque, size) {
  const arc = evenly(-0.2 * Math.PI, -0.8 * Math.PI, 12).map((angle) => add(centre, polar(6 * size, angle)));
  if (torque < 0) arc.reverse();
  pen.line(arc, { stroke: "load", width: size / 3 });
  arrow(pen, arc[arc.length - 2], arc[arc.length - 1], size, "load");
  pen.label(force(Math.abs(torque), effortUnit(false)), add(centre, [0, -8 * size]), "load", "center");
}

/**
 * Springs, masses, forces and torques.
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {Pick<Parts, "links" | "loading">} parts
 * @param {Pose} pose
 * @param {{size: number, labelled: boolean}} look Without labels there is room only for the springs.
 */
export function drawLoading(pen, { toScreen }, { links, loading }, { place, carry }, { size, labelled }) {
  const { springs = [], masses = [], loads = [] } = loading ?? {};
  for (const { ends, tension = 0 } of springs) {
    const places = ends.map((end) => place(end)).filter((at) => !!at);
    if (places.length === 2) spring(pen, places.map(toScreen), size, tension < 0);
  }
  if (!labelled) return;
  for (const { link, mass, centre } of masses) {
    const pixel = toScreen(carry(link, centre));
    centreOfMass(pen, pixel, size);
    pen.label(quantity(mass, "kg"), add(pixel, [2 * size, -2 * size]), "load");
  }
  for (const { link, torque } of loads) {
    const at = place(named(links, link)?.points?.[0] ?? "");
    if (at && torque) drawTorque(pen, toScreen(at), torque, size);
  }
  for (const load of loads) {
    const at = load.point && place(load.point);
    if (!at || !load.force) continue;
    const tip = add(toScreen(at), polar(LOAD_ARROW * size, -direction([0, 0], load.force)));
    arrow(pen, toScreen(at), tip, size, "load");
    pen.label(force(Math.hypot(...load.force)), add(tip, [1.5 * size, 0]), "load");
  }
}
