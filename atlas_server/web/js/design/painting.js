// What the editor's canvas shows.

/** @import {OwnLinkage} from "../types.js" */
/** @import {Pen} from "../draw/pen.js" */
/** @import {Editor} from "./editor.js" */
import { drawGrid } from "../draw/grid.js";
import { drawLinkage, drawNames, drawTraces } from "../draw/linkage.js";
import { drawLoading } from "../draw/loading.js";
import { padlock, pedestal, pin } from "../draw/symbols.js";
import {
  drawBodyTargets,
  drawCorridors,
  drawParts,
  drawRegions,
  drawTargets,
  regionInk,
} from "../draw/task.js";
import { add, hull } from "../lib/geometry.js";
import { drawnPlaces, GROUND, groundPoints } from "../lib/parts.js";
import { regionsOf } from "../lib/task.js";
import { Instant } from "../viewer/instant.js";
import { drawScene, drawSetting, LARGE } from "../viewer/scene.js";
import { plateOf } from "./picking.js";
import { drawPicture } from "./picture.js";

/** The opacity of the linkage that moves behind the one that is edited. */
const GHOST = 0.3;
/** A region that is narrower than this many pixels has no room for its name. */
const LABEL_ROOM = 100;

/**
 * What stands still.
 * @type {(pen: Pen, editor: Editor) => void}
 */
export function paintBackdrop(pen, { camera, draft, solution }) {
  const { task } = draft;
  const forTask = draft.side === "task";
  drawGrid(pen, camera, task.lengthUnit);
  drawPicture(pen, camera, draft.work);
  drawBodyTargets(pen, camera, task);
  const regions = regionsOf(task).filter(({ kind }) => forTask || kind !== "outline");
  if (forTask && solution) {
    drawSetting(pen, camera, solution, LARGE);
    drawRegions(
      pen,
      camera,
      regions.filter(({ kind, link }) => kind === "attach" && link !== GROUND),
    );
  } else {
    drawRegions(pen, camera, regions);
    drawCorridors(pen, camera, task);
    if (forTask) drawParts(pen, camera, task, LARGE);
  }
  if (!forTask) return;
  for (const region of regions) {
    const { stroke } = regionInk(region);
    const pixels = region.corners.map(camera.toScreen).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
    for (const corner of pixels) pen.circle(corner, solution ? 2 : 3, { fill: stroke });
    const [first, last] = [pixels[0], pixels[pixels.length - 1]];
    if (region.kind === "allowedSpace") pen.label(region.name, add(first, [6, -10]), stroke);
    else if (solution || Math.abs(last[0] - first[0]) < LABEL_ROOM) continue;
    else if (region.kind === "outline") pen.label(region.link ?? "", add(first, [6, -10]), stroke);
    else pen.label(region.name, add(last, [-7, -Math.min(10, (last[1] - first[1]) / 2)]), stroke, "right");
  }
}

/**
 * The user's linkage stands where it is drawn, so that its pins can be caught, while a faint copy moves.
 * @type {(pen: Pen, editor: Editor, own: OwnLinkage) => void}
 */
function paintOwn(pen, { camera, draft, player, solution, troubled }, own) {
  const { toScreen } = camera;
  const drawn = new Instant(own, solution?.movement.strokes);
  const moving = solution?.movement.at(player.fraction(solution.movement.loops));
  if (moving) pen.faded(GHOST, () => drawLinkage(pen, camera, moving, LARGE));
  for (const link of own.links) {
    const ink = troubled.get(link.id);
    if (ink)
      pen.plate(hull(plateOf(own, link).map(toScreen)), 3 * LARGE, {
        fill: ink,
        tint: 0.2,
        stroke: ink,
        dash: [4, 4],
      });
  }
  const loose = own.points.filter(({ id }) => !own.joints.some(({ point }) => point === id));
  const anchors = own.loading?.springs?.flatMap(({ ends }) => ends) ?? [];
  for (const { id, at } of loose) if (groundPoints(own).includes(id)) pedestal(pen, toScreen(at), LARGE);
  drawLinkage(pen, camera, drawn, LARGE);
  drawLoading(pen, camera, own, drawn, { size: LARGE, labelled: true });
  if (solution && moving) drawTraces(pen, camera, solution.movement, moving, LARGE);
  drawTargets(pen, camera, draft.task, {
    size: LARGE,
    numbered: true,
    heading: draft.work.heading,
    linkage: own,
  });
  for (const { id, at } of loose) if (!anchors.includes(id)) pin(pen, toScreen(at), 0.8 * LARGE);
  drawNames(pen, camera, drawn, LARGE);
  for (const at of drawnPlaces(own, own.locked)) padlock(pen, add(toScreen(at), [-15, -13]), LARGE);
}

/** @type {(pen: Pen, editor: Editor) => void} */
function paintTask(pen, { camera, draft, player, solution }) {
  const { task, heading } = draft.work;
  const look = { size: LARGE, numbered: true };
  if (solution)
    drawScene(pen, camera, { ...solution, heading }, player.fraction(solution.movement.loops), look);
  else drawTargets(pen, camera, task, { ...look, heading });
  for (const { id, at } of task.points) {
    if (at) pen.label(id, add(camera.toScreen(at), [-11, -11]), "muted", "right");
  }
}

/**
 * The unfinished line, the selection and the crosshair.
 * @type {(pen: Pen, editor: Editor) => void}
 */
function paintAids(pen, { camera: { toScreen }, handles, selection, crosshair, tool, line: places }) {
  const line = places.map(toScreen);
  for (const { at, marked } of handles) if (marked) pen.circle(toScreen(at), 3.5, { fill: "accent" });
  if (line.length && (tool.finish || tool.hover)) {
    pen.polygon(line, { stroke: "accent", fill: "accent", tint: 0.08, width: 1.5 });
    for (const corner of line) pen.circle(corner, 3.5, { fill: "accent" });
  } else pen.line(line, { stroke: "target", width: 2.5 });
  if (selection?.outline) pen.polygon(selection.outline.map(toScreen), { stroke: "accent", width: 2.5 });
  else if (selection) pen.circle(toScreen(selection.at), 11, { stroke: "accent", width: 2 });
  if (!crosshair) return;
  pen.line([add(crosshair, [-12, 0]), add(crosshair, [12, 0])], { stroke: "accent", width: 1.5 });
  pen.line([add(crosshair, [0, -12]), add(crosshair, [0, 12])], { stroke: "accent", width: 1.5 });
}

/**
 * What is in front. Says whether it is moving.
 * @type {(pen: Pen, editor: Editor) => boolean}
 */
export function paintFigure(pen, editor) {
  const { work, side } = editor.draft;
  if (side === "own" && work.own) paintOwn(pen, editor, work.own);
  else paintTask(pen, editor);
  paintAids(pen, editor);
  return !!editor.solution && editor.player.playing;
}
