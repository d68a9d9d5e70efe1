// A picture under the canvas, to trace over. It stays in the browser: no link or request holds it.

/** @import {Pair} from "../types.js" */
/** @import {Camera} from "../draw/camera.js" */
/** @import {Pen} from "../draw/pen.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Handle} from "./handles.js" */
/** @import {Draft, Work} from "./state.js" */
/** @import {Tool} from "./tools/gestures.js" */
import { redrawStages } from "../draw/stage.js";
import { h } from "../lib/dom.js";
import { unitName } from "../lib/format.js";
import { add, distance, scaled, subtract, tidied, tidy } from "../lib/geometry.js";
import { recall, remember } from "../lib/storage.js";
import { button, openDialog, row, section } from "../ui/controls.js";
import { Form, fieldGrid } from "../ui/form.js";
import { toast } from "../ui/messages.js";
import { span } from "./tools/gestures.js";

/** A picture is shrunk to this many pixels along its longer side, so that the browser can store it. */
const MOST_PIXELS = 1600;
const OPACITY = 0.5;

/**
 * Every picture of this visit, by id, so that undo finds an earlier one.
 * @type {Map<string, HTMLImageElement>}
 */
const images = new Map();

/** @type {(id: string, src: string) => Promise<void>} */
async function load(id, src) {
  const image = h("img", { src });
  await image.decode();
  images.set(id, image);
  redrawStages();
}

const stored = recall("picture");
if (stored) load(stored.id, stored.src).catch(() => remember("picture", null));

/**
 * The lower left and upper right corners of the work's picture, or none.
 * @param {Work} work
 * @returns {Pair[]}
 */
export function pictureCorners({ picture }) {
  const image = images.get(picture?.id ?? "");
  if (!picture || !image) return [];
  return [picture.at, add(picture.at, [picture.width, (picture.width * image.height) / image.width])];
}

/** @type {(pen: Pen, camera: Camera, work: Work) => void} */
export function drawPicture(pen, { toScreen }, work) {
  const [low, high] = pictureCorners(work).map(toScreen);
  const image = images.get(work.picture?.id ?? "");
  if (image) pen.image(image, [low[0], high[1]], [high[0] - low[0], low[1] - high[1]], OPACITY);
}

/** @type {(work: Work) => Handle[]} */
export function pictureHandles(work) {
  const [at] = pictureCorners(work);
  /** @type {Handle} */
  const corner = {
    name: "Picture",
    at,
    marked: true,
    move: (_, to, { picture }) => Object.assign(picture ?? {}, { at: to }),
    remove: (_, changed) => Object.assign(changed, { picture: undefined }),
  };
  return at ? [corner] : [];
}

/**
 * Lay a picture across the middle of the view.
 * @type {(editor: Editor, file: File) => Promise<void>}
 */
export async function layPicture(editor, file) {
  const bitmap = await createImageBitmap(file).catch(() => null);
  if (!bitmap)
    return toast(`${file.name} is not a picture that this browser can read. Try PNG or JPEG.`, "error");
  const shrink = Math.min(1, MOST_PIXELS / Math.max(bitmap.width, bitmap.height));
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.ceil(side * shrink));
  const canvas = h("canvas", { width, height });
  canvas.getContext("2d")?.drawImage(bitmap, 0, 0, width, height);
  const [id, src] = [`${Date.now()}`, canvas.toDataURL("image/webp", 0.85)];
  await load(id, src);
  if (!remember("picture", { id, src })) toast("The picture is too large to be kept after a reload.");

  const { camera } = editor;
  const size = scaled([width, height], 0.8 * Math.min(camera.width / width, camera.height / height));
  const at = editor.placeAt([(camera.width - size[0]) / 2, (camera.height + size[1]) / 2]);
  const picture = { id, at, width: Number((size[0] / camera.scale).toPrecision(3)) };
  editor.draft.edit((work) => Object.assign(work, { picture }));
  editor.use(SCALE);
}

/** @type {(editor: Editor, from: Pair, to: Pair) => void} */
function askTrueLength(editor, from, to) {
  const { draft } = editor;
  let length = Number(distance(from, to).toPrecision(3));
  const binding = {
    get: () => length,
    set: (/** @type {number | undefined} */ typed) => {
      length = typed ?? length;
    },
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (length <= 0) return toast("A length is more than zero.");
    const growth = length / distance(from, to);
    draft.edit(({ picture }) => {
      if (!picture) return;
      picture.at = tidied(add(from, scaled(subtract(picture.at, from), growth)));
      picture.width = tidy(picture.width * growth);
    });
    dialog.close();
    editor.use();
    editor.showAll();
  };
  const input = new Form().quantity("True length", unitName(draft.task, false), binding, { required: true });
  const submit = h("button", { class: "button primary" }, "Scale the picture");
  const dialog = openDialog("How long is this?", h("form", { class: "stack", onsubmit }, input, submit));
  input.querySelector("input")?.select();
}

/** @type {Tool} */
export const SCALE = {
  icon: "ruler",
  label: "Scale",
  key: "",
  hint: "To set the picture's scale, drag along something in it whose length you know.",
  // A dialog that opened while the button is released would take that for a click beside it, and close.
  ...span((editor, from, to) => setTimeout(() => askTrueLength(editor, from.at, to.at))),
};

/** @type {(draft: Draft, form: Form, editor: Editor) => HTMLElement | undefined} */
export function pictureSection(draft, form, editor) {
  const remove = () => draft.edit((work) => Object.assign(work, { picture: undefined }));
  const width = () =>
    form.quantity("Width", unitName(draft.task, false), draft.bind("picture", "width"), {
      of: "Picture",
      required: true,
    });
  return (
    draft.work.picture &&
    section(
      "Picture",
      fieldGrid(width()),
      row(
        button("Set the scale", () => editor.use(SCALE), { icon: "ruler" }),
        button("Remove", remove, { icon: "trash", kind: "quiet" }),
      ),
    )
  );
}
