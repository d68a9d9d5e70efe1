/** @import {Box, Loading, Pair, Task} from "../types.js" */
/** @import {Camera} from "../draw/camera.js" */
/** @import {Pen} from "../draw/pen.js" */
/** @import {Movement} from "./movement.js" */
/** @import {Player} from "./player.js" */
import { drawGrid } from "../draw/grid.js";
import { drawLinkage, drawNames, drawTraces } from "../draw/linkage.js";
import { drawLoading } from "../draw/loading.js";
import { navigate } from "../draw/navigation.js";
import { Stage } from "../draw/stage.js";
import { drawCorridors, drawJointTargets, drawPose, drawRegions, drawTargets } from "../draw/task.js";
import { h } from "../lib/dom.js";
import { quantity, unitName } from "../lib/format.js";
import { add, boxAround, evenly, extent, subtract } from "../lib/geometry.js";
import { GROUND, slides } from "../lib/parts.js";
import { regionsOf, spotsOf, tracksOf } from "../lib/task.js";

/** A pin's radius in pixels, on a large stage and on a card. */
export const [LARGE, SMALL] = [5.5, 2.6];
/** Bodies and regions may make a picture this many times larger than the linkage before they are cropped. */
const MOST_SURROUNDINGS = 2.5;
/** The room that is left around a linkage whose surroundings are cropped, as a share of its size. */
const CROPPED_MARGIN = 0.15;

/**
 * A place or a curve of note.
 * @typedef {{at: Pair, label: string} | {line: Pair[], ink: string}} Mark
 */

/**
 * A moving linkage and what it is meant to do.
 * @typedef {object} Scene
 * @property {Movement} movement
 * @property {Task} [task]
 * @property {number} [heading] The direction of the first pose's arrow, in radians.
 * @property {Loading} [loading]
 * @property {Mark[]} [marks]
 */

/**
 * The boxes that show a scene. The first keeps the linkage readable. Where bodies or regions are far larger, it
 * crops them, and a second shows everything.
 * @param {Scene} scene
 * @param {Pair[]} regions The corners of regions that should be seen too.
 * @returns {(Box | null)[]}
 */
export function viewsOf({ movement, task }, regions = []) {
  const { linkage } = movement;
  const close = [...movement.reach, ...(task ? spotsOf(task, linkage) : [])];
  const bodies = evenly(0, 1, 12).flatMap((fraction) => {
    const { carry } = movement.at(fraction);
    return linkage.links.flatMap(({ id, outline = [] }) => outline.map((corner) => carry(id, corner)));
  });
  const all = [...close, ...bodies, ...regions];
  if (extent(all) <= MOST_SURROUNDINGS * extent(close)) return [boxAround(all)];
  const margin = CROPPED_MARGIN * extent(close);
  const padded = close.flatMap((at) => [add(at, [margin, margin]), subtract(at, [margin, margin])]);
  return [boxAround(padded), boxAround(all)];
}

/** @param {Scene} scene */
export const boxOf = (scene) => viewsOf(scene)[0];

/** @type {(pen: Pen, camera: Camera, mark: Mark) => void} */
function drawMark(pen, { toScreen }, mark) {
  if ("line" in mark) return pen.line(mark.line.map(toScreen), { stroke: mark.ink, width: 1.25 });
  const [x, y] = toScreen(mark.at);
  pen.circle([x, y], 4, { fill: "target" });
  pen.label(mark.label, [x + 8, y + 13], "target");
}

/**
 * What lies still behind the linkage. On a card only the obstacles are worth their room.
 * @type {(pen: Pen, camera: Camera, scene: Scene, size: number) => void}
 */
export function drawSetting(pen, camera, { movement, task, marks = [] }, size) {
  for (const mark of marks) drawMark(pen, camera, mark);
  if (!task) return;
  const still = regionsOf(task).filter(({ kind, link = GROUND }) =>
    size === LARGE ? kind !== "outline" && link === GROUND : kind === "obstacle",
  );
  drawRegions(pen, camera, still);
  drawCorridors(pen, camera, task, movement.linkage);
  drawJointTargets(pen, camera, task, movement.linkage, size);
}

/**
 * The linkage, with the targets over it.
 * @param {Pen} pen
 * @param {Camera} camera
 * @param {Scene} scene
 * @param {number} fraction
 * @param {{size: number, named?: boolean, numbered?: boolean}} look
 */
export function drawScene(pen, camera, { movement, task, loading, heading = 0 }, fraction, look) {
  const { size, named } = look;
  const instant = movement.at(fraction);
  drawLinkage(pen, camera, instant, size);
  drawLoading(pen, camera, { links: movement.linkage.links, loading }, instant, {
    size,
    labelled: size === LARGE,
  });
  drawTraces(pen, camera, movement, instant, size);
  if (named) drawNames(pen, camera, instant, size);
  if (!task) return;
  drawTargets(pen, camera, task, { ...look, heading, linkage: movement.linkage });
  for (const { motion, turning } of tracksOf(task)) {
    const at = instant.place(motion.point ?? "");
    if (at && turning?.link)
      drawPose(pen, camera.toScreen(at), heading + instant.turn(turning.link), size, "trace");
  }
}

/**
 * The bodies' mounting regions, which move with them.
 * @type {(pen: Pen, camera: Camera, scene: Scene, fraction: number) => void}
 */
function drawMounts(pen, camera, { movement, task }, fraction) {
  const { carry } = movement.at(fraction);
  for (const region of task ? regionsOf(task) : []) {
    const { kind, link = GROUND, corners } = region;
    if (kind === "attach" && link !== GROUND)
      drawRegions(pen, camera, [{ ...region, corners: corners.map((corner) => carry(link, corner)) }]);
  }
}

/**
 * A large view of a scene, with pan and zoom.
 * @param {Scene} scene
 * @param {Player} player
 * @param {(fraction: number, stage: Stage) => void} onFrame It may draw more.
 */
export function theatre(scene, player, onFrame) {
  /** @type {Stage} */
  const stage = new Stage("The moving linkage", 56, {
    backdrop: (pen, camera) => {
      drawGrid(pen, camera, scene.movement.units.lengthUnit);
      drawSetting(pen, camera, scene, LARGE);
    },
    figure: (pen, camera) => {
      const fraction = player.fraction(scene.movement.loops);
      drawMounts(pen, camera, scene, fraction);
      drawScene(pen, camera, scene, fraction, { size: LARGE, named: true });
      onFrame(fraction, stage);
      return player.playing;
    },
  });
  stage.frame(boxOf(scene));
  const zoom = navigate(stage, () => viewsOf(scene));
  return { stage, element: h("div", { class: "stage" }, stage.canvas, zoom) };
}

/** @param {Pick<Movement, "linkage" | "units">} movement */
export function inputUnit({ linkage, units }) {
  return unitName(units, !slides(linkage, linkage.input));
}

/**
 * Play, pause and scrub.
 * @param {Movement} movement
 * @param {Player} player
 */
export function transport(movement, player) {
  const slider = h("input", {
    type: "range",
    min: 0,
    max: 1,
    step: 1 / 400,
    "aria-label": "Position of the input",
  });
  const readout = h("span", { class: "readout" });
  slider.oninput = () => player.seek(slider.valueAsNumber, movement.loops);
  /** @param {number} fraction */
  const show = (fraction) => {
    slider.valueAsNumber = fraction;
    readout.textContent = slider.ariaValueText = quantity(movement.inputAt(fraction), inputUnit(movement));
  };
  return { element: h("div", { class: "transport" }, player.button(), slider, readout), show };
}
