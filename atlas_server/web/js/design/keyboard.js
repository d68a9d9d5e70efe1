// Everything that the pointer does on the canvas, by keyboard.

/** @import {Pair} from "../types.js" */
/** @import {Editor} from "./editor.js" */
import { add } from "../lib/geometry.js";
import { toggleLock } from "../workbench/own.js";
import { SELECT, toolsOf } from "./tools/sets.js";

/** @type {Record<string, Pair>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {[string, string][]} */
export const SHORTCUTS = [
  ["Choose a tool", "The letter in its tip"],
  ["Select the previous or next point", "[ ]"],
  ["Move the selection, the crosshair or the paper", "Arrows"],
  ["Smaller steps; with the mouse, snap to the grid", "Shift"],
  ["Place at the crosshair", "Enter"],
  ["Delete the selection", "Delete"],
  ["Lock or free the selected pin", "K"],
  ["Cancel", "Esc"],
  ["Zoom in, out and to fit", "+ − 0"],
  ["Undo and redo", "Ctrl+Z, Ctrl+Y"],
  ["Synthesize, or improve", "Ctrl+Enter"],
];

/** @type {(editor: Editor) => Pair} */
const crosshairOf = ({ crosshair, camera }) => crosshair ?? [camera.width / 2, camera.height / 2];

/** @type {(editor: Editor, step: Pair) => void} */
function nudge(editor, step) {
  const { selection, camera } = editor;
  if (editor.tool !== SELECT) {
    editor.crosshair = add(crosshairOf(editor), step);
    editor.tool.hover?.(editor, editor.crosshair);
    editor.select("");
  } else if (selection) {
    const to = editor.placeAt(add(camera.toScreen(selection.at), step));
    editor.draft.editParts((parts, work) => selection.move(parts, to, work), selection.name);
  } else editor.stage.moveCamera(() => camera.pan([-3 * step[0], -3 * step[1]]));
}

/** @type {(editor: Editor, step: number) => void} */
function selectNext(editor, step) {
  const names = editor.handles.map(({ name }) => name);
  const current = editor.selection ? names.indexOf(editor.selection.name) : Math.min(0, -step);
  editor.use();
  editor.select(names.at((current + step) % names.length) ?? "");
}

/**
 * @param {Editor} editor
 * @param {KeyboardEvent} event
 */
export function pressKey(editor, event) {
  const { key } = event;
  if (event.metaKey || (event.ctrlKey && !event.altKey)) return;
  const tool = toolsOf(editor.draft.side).find((each) => each.key === key.toLowerCase());
  const stride = event.shiftKey ? 2 : 14;
  editor.shifted = editor.snaps && editor.tool === SELECT;
  if (key in ARROWS) nudge(editor, [ARROWS[key][0] * stride, ARROWS[key][1] * stride]);
  else if (key === "[" || key === "]") selectNext(editor, key === "]" ? 1 : -1);
  else if (key === "Delete" || key === "Backspace") editor.removeSelection();
  else if (key.toLowerCase() === "k") toggleLock(editor.draft, editor.selection?.point);
  else if (key === "Enter") editor.tool.press(editor, crosshairOf(editor))?.end?.(crosshairOf(editor));
  else if (tool || key === "Escape") {
    editor.crosshair = tool && tool !== SELECT ? crosshairOf(editor) : null;
    editor.use(tool);
  } else return;
  event.preventDefault();
}
