// The tools that say where a point or a body must go.

/** @import {Pair} from "../../types.js" */
/** @import {Drag} from "../../draw/navigation.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Tool} from "./gestures.js" */
import { between, direction, distance, extent, resample, roundStep } from "../../lib/geometry.js";
import { tracksOf } from "../../lib/task.js";
import { toast } from "../../ui/messages.js";
import { addTarget, aimPose, withPath } from "../edits.js";
import { CLICK } from "./gestures.js";

const FREEHAND_POINTS = 20;

/**
 * @param {Editor} editor
 * @param {Pair} pixel
 * @param {boolean} posed
 * @returns {Drag}
 */
function placeTarget(editor, pixel, posed) {
  const { draft, camera } = editor;
  const [at, gesture] = [editor.placeAt(pixel), {}];
  let index = 0;
  draft.edit((work) => {
    index = addTarget(work.task, at, roundStep(3 / camera.scale));
    const before = tracksOf(work.task)[0].angles.findLast((angle) => angle !== null) ?? 0;
    if (posed) aimPose(work, 0, index, work.heading + before);
  }, gesture);
  editor.select(`${tracksOf(draft.task)[0].motion.point} at position ${index + 1}`);
  return {
    move: (to) => {
      if (!posed || distance(to, pixel) < CLICK) return;
      draft.edit(
        (work) => aimPose(work, 0, index, direction(camera.toPlane(pixel), camera.toPlane(to))),
        gesture,
      );
    },
  };
}

/** @param {Editor} editor */
function finishCurve(editor) {
  const stroke = editor.takeLine();
  const size = extent(stroke);
  if (size * editor.camera.scale < 4 * CLICK) return toast("Hold the button down and draw the whole curve.");
  const closed = distance(stroke[0], stroke[stroke.length - 1]) < 0.2 * size;
  const fine = resample(closed ? withoutOverlap(stroke) : stroke, 20 * FREEHAND_POINTS);
  const steadied = fine.map((point, i) =>
    fine[i - 4] && fine[i + 4] ? between(fine[i - 4], fine[i + 4], 0.5) : point,
  );
  const even = resample(steadied, FREEHAND_POINTS + Number(closed)).slice(0, FREEHAND_POINTS);
  const positions = even.map((point) => editor.placeAt(editor.camera.toScreen(point)));
  const tolerance = Number((0.025 * size).toPrecision(2));
  editor.draft.edit((work) => {
    work.task = withPath(work.task, positions, { closed, tolerance });
  });
  editor.use();
}

/**
 * A loop that ends where it starts, without the part of the stroke that ran on past its start.
 * @param {Pair[]} stroke
 */
function withoutOverlap(stroke) {
  const even = resample(stroke, 200);
  const gaps = even.map((point, i) => (i < 140 ? Number.POSITIVE_INFINITY : distance(point, even[0])));
  return [...even.slice(0, gaps.indexOf(Math.min(...gaps))), even[0]];
}

/** @type {Tool} */
export const DRAW = {
  icon: "freehand",
  label: "Draw",
  key: "d",
  hint: "Draw the path in one stroke. End near the start for a closed loop.",
  draws: true,
  press: (editor, pixel) => {
    editor.setLine([editor.camera.toPlane(pixel)]);
    return {
      move: (to) => editor.setLine([...editor.line, editor.camera.toPlane(to)]),
      end: () => finishCurve(editor),
    };
  },
};

/** @type {Tool} */
export const TARGET = {
  icon: "point",
  label: "Point",
  key: "p",
  hint: "Click to add the path's next point.",
  press: (editor, pixel) => placeTarget(editor, pixel, false),
};

/** @type {Tool} */
export const POSE = {
  icon: "pose",
  label: "Pose",
  key: "o",
  hint: "Press where the body must be, and drag the way it must face.",
  press: (editor, pixel) => placeTarget(editor, pixel, true),
};
