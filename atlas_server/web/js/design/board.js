// The editor's canvas with the controls that float over it.

/** @import {Pair} from "../types.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Tool} from "./tools/gestures.js" */
import { pixelOf } from "../draw/navigation.js";
import { fill, h } from "../lib/dom.js";
import { figure, unitName } from "../lib/format.js";
import { placesOf } from "../lib/task.js";
import { button, emptyState, facts, iconButton, menu, openDialog } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { toggleLock } from "../workbench/own.js";
import { choosePicture } from "./files.js";
import { pressKey, SHORTCUTS } from "./keyboard.js";
import { pictureCorners } from "./picture.js";
import { SELECT, TOOL_SETS } from "./tools/sets.js";

const INVITATIONS = {
  task: () =>
    emptyState(
      "freehand",
      "What must move?",
      "Choose Draw, Point or Pose above and show it here. Or drop a file, or paste rows from a spreadsheet.",
    ),
  own: () =>
    emptyState(
      "linkage",
      "Draw a linkage",
      "With Link, drag each bar from end to end. Then click with Pivot where it is fixed to the ground.",
    ),
};

/** @type {(editor: Editor, tools: {shown: Tool[], more: Tool[]}) => HTMLElement} */
function toolbar(editor, { shown, more }) {
  const take = (/** @type {Tool} */ tool) => () => {
    editor.use(tool);
    editor.stage.canvas.focus({ preventScroll: true });
  };
  const buttons = shown.map((tool) => {
    const props = { type: "button", class: "tool", title: `${tool.hint} (${tool.key.toUpperCase()})` };
    return h("button", { ...props, onclick: take(tool) }, icon(tool.icon), h("span", {}, tool.label));
  });
  const items = [
    ...more.map((tool) => ({ ...tool, detail: tool.key.toUpperCase(), run: take(tool) })),
    { label: "Picture to trace over", icon: /** @type {const} */ ("picture"), run: choosePicture },
  ];
  const others = menu("More", () => items, { icon: "more", kind: "tool" });
  editor.watch(() => {
    buttons.forEach((control, i) => {
      control.ariaPressed = `${shown[i] === editor.tool}`;
    });
    others.firstElementChild?.classList.toggle("active", !shown.includes(editor.tool));
  });
  return h("div", { class: "float tools", role: "group", "aria-label": "Tools" }, buttons, others);
}

/** @param {Editor} editor */
function historyButtons({ draft }) {
  const undo = iconButton("undo", "Undo", () => draft.undo());
  const redo = iconButton("redo", "Redo", () => draft.redo());
  draft.watch(() => {
    undo.disabled = !draft.past.length;
    redo.disabled = !draft.future.length;
  });
  return [undo, redo];
}

/** @param {Editor} editor */
function statusBar(editor) {
  const { canvas } = editor.stage;
  const hint = h("span", { class: "hint", "aria-live": "polite" });
  const pointer = h("span", { class: "readout" });
  const remove = button("Delete", () => editor.removeSelection(), { icon: "trash", kind: "quiet" });
  const finish = button("Finish", () => editor.tool.finish?.(editor), { icon: "check", kind: "quiet" });
  const lock = button("Lock", () => toggleLock(editor.draft, editor.selection?.point), {
    icon: "lock",
    kind: "quiet",
  });
  const snap = iconButton("snap", "Snap to the grid", () => {
    editor.snaps = !editor.snaps;
    editor.changed();
  });
  const play = editor.player.button();
  const keys = button("Keys", () => openDialog("Keys on the canvas", facts(SHORTCUTS)), {
    kind: "quiet keys",
  });
  const where = (/** @type {Pair} */ [x, y]) =>
    `${figure(x, 6)}, ${figure(y, 6)} ${unitName(editor.draft.task, false)}`;
  editor.watch(() => {
    const { selection, crosshair, tool, draft } = editor;
    const text = selection ? `${selection.name}: ${where(selection.at)}` : tool.hint;
    if (hint.textContent !== text) fill(hint, text);
    if (crosshair) fill(pointer, where(editor.placeAt(crosshair)));
    remove.hidden = !selection;
    lock.hidden = draft.side !== "own" || !selection?.point;
    lock.ariaPressed = `${!!draft.work.own?.locked?.includes(selection?.point ?? "")}`;
    play.hidden = draft.side !== "own";
    snap.ariaPressed = `${editor.snaps}`;
    finish.hidden = !tool.finish || editor.line.length < 3;
    canvas.dataset.cursor = tool === SELECT ? "" : "place";
  });
  canvas.addEventListener("pointermove", (event) => {
    const pixel = pixelOf(event);
    fill(pointer, where(editor.placeAt(pixel)));
    if (event.buttons) return;
    editor.tool.hover?.(editor, pixel);
    const idle = editor.tool === SELECT ? "" : "place";
    canvas.dataset.cursor = editor.handleAt(pixel) || editor.resultPinAt(pixel) ? "move" : idle;
  });
  return h(
    "div",
    { class: "status" },
    historyButtons(editor),
    hint,
    lock,
    remove,
    finish,
    h("span", { class: "spacer" }),
    pointer,
    play,
    snap,
    keys,
  );
}

/** @param {Editor} editor */
export function board(editor) {
  const { canvas } = editor.stage;
  canvas.role = "application";
  canvas.ariaLabel = "Task canvas";
  canvas.addEventListener("keydown", (event) => pressKey(editor, event));
  const sides = /** @type {const} */ (["task", "own"]).map((side) => ({
    side,
    tools: toolbar(editor, TOOL_SETS[side]),
    invitation: INVITATIONS[side](),
  }));
  editor.watch(() => {
    const { work, parts } = editor.draft;
    const begun = placesOf(work.task).length + parts.points.length + pictureCorners(work).length > 0;
    for (const { side, tools, invitation } of sides) {
      tools.hidden = side !== editor.draft.side;
      invitation.hidden = tools.hidden || editor.tool !== SELECT || begun;
    }
  });
  const stage = h(
    "div",
    { class: "stage" },
    canvas,
    ...sides.map((one) => one.invitation),
    editor.zoomButtons,
  );
  return h("div", { class: "board" }, ...sides.map((one) => one.tools), stage, statusBar(editor));
}
