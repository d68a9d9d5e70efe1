// The ways in which a tool is used. Each works by dragging and by separate clicks, so also by touch and keys.

/** @import {Pair, Parts} from "../../types.js" */
/** @import {Drag} from "../../draw/navigation.js" */
/** @import {IconName} from "../../ui/icons.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Spot} from "../picking.js" */
/** @import {Work} from "../state.js" */
import { direction, distance, polar, tidy } from "../../lib/geometry.js";

/** A press that moves fewer pixels than this is a click. */
export const CLICK = 6;
/** A direction within this many radians of a multiple of 15 degrees is taken to be that. */
const STEADYING = 0.06;

/**
 * @typedef {object} Tool
 * @property {IconName} icon
 * @property {string} label
 * @property {string} key
 * @property {string} hint
 * @property {boolean} [draws] Whether it draws over handles instead of dragging them.
 * @property {(editor: Editor, pixel: Pair) => Drag | null} press Null leaves the press to panning.
 * @property {(editor: Editor, pixel: Pair) => void} [hover] Follows the pointer between two clicks.
 * @property {(editor: Editor) => void} [finish] Makes something of the editor's unfinished line.
 */

/** @typedef {Pick<Tool, "draws" | "press" | "hover" | "finish">} Gesture */

/**
 * One click.
 * @param {(parts: Parts, spot: Spot, work: Work) => unknown} make
 * @returns {Gesture}
 */
export const click = (make) => ({
  draws: true,
  press: (editor, pixel) => {
    editor.draft.editParts((parts, work) => make(parts, editor.spotAt(pixel), work));
    return {};
  },
});

/**
 * A drag from one spot to another, or a click on each.
 * @param {(editor: Editor, from: Spot, to: Spot) => unknown} use
 * @returns {Gesture}
 */
export function span(use) {
  /** @type {(editor: Editor, pixel: Pair) => void} */
  const hover = (editor, pixel) => {
    if (editor.line.length) editor.setLine([editor.line[0], editor.spotAt(pixel).at]);
  };
  /** @type {Tool["press"]} */
  const press = (editor, pixel) => {
    const first = !editor.line.length;
    const start = editor.line[0] ?? editor.spotAt(pixel).at;
    editor.setLine([start]);
    /** @param {Pair} last */
    const end = (last) => {
      if (first && distance(last, pixel) < CLICK) return;
      const [from, to] = [editor.spotAt(editor.camera.toScreen(start)), editor.spotAt(last)];
      editor.setLine([]);
      if (distance(from.at, to.at) * editor.camera.scale >= CLICK) use(editor, from, to);
    };
    return { move: (to) => hover(editor, to), end };
  };
  return { draws: true, press, hover };
}

/**
 * As `span`, for a tool that only changes the parts.
 * @param {(parts: Parts, from: Spot, to: Spot) => unknown} make
 */
export const stroke = (make) =>
  span(({ draft }, from, to) => draft.editParts((parts) => make(parts, from, to)));

/**
 * A drag makes a rectangle; clicks make a polygon, which a click on its first or last corner ends.
 * @param {(parts: Parts, corners: Pair[], work: Work) => unknown} make
 * @returns {Gesture}
 */
export function area(make) {
  /** @param {Editor} editor */
  const finish = (editor) => {
    const corners = editor.takeLine();
    if (corners.length < 3) return;
    editor.draft.editParts((parts, work) => make(parts, corners, work));
    editor.use();
  };
  /** @type {Tool["press"]} */
  const press = (editor, pixel) => {
    const corners = editor.line;
    const start = editor.placeAt(pixel);
    const near = (/** @type {Pair | undefined} */ corner) =>
      corner && distance(editor.camera.toScreen(corner), pixel) < 2 * CLICK;
    if (near(corners[0]) || near(corners.at(-1))) {
      if (corners.length > 2) finish(editor);
      return {};
    }
    editor.setLine([...corners, start]);
    if (corners.length) return {};
    return {
      move: (to) => {
        const [x, y] = editor.placeAt(to);
        const flat = Math.abs(to[0] - pixel[0]) < CLICK || Math.abs(to[1] - pixel[1]) < CLICK;
        editor.setLine(flat ? [start] : [start, [x, start[1]], [x, y], [start[0], y]]);
      },
      end: () => editor.line.length > 1 && finish(editor),
    };
  };
  return { draws: true, press, finish };
}

/**
 * A vector of some length in the direction that a hand has shown.
 * @type {(from: Pair, to: Pair, length?: number) => Pair}
 */
export function steadied(from, to, length = 1) {
  const shown = direction(from, to);
  const round = (Math.round((shown * 12) / Math.PI) * Math.PI) / 12;
  const [x, y] = polar(1, Math.abs(shown - round) < STEADYING ? round : shown);
  return [tidy(length * Number(x.toFixed(6))), tidy(length * Number(y.toFixed(6)))];
}
