// Pan and zoom on a stage, by mouse, touch and keyboard.

/** @import {Box, Pair} from "../types.js" */
/** @import {Stage} from "./stage.js" */
import { h } from "../lib/dom.js";
import { between, distance, subtract } from "../lib/geometry.js";
import { iconButton } from "../ui/controls.js";

const ZOOM_STEP = 1.3;

/** @typedef {{move?: (pixel: Pair, event: PointerEvent) => void, end?: (pixel: Pair) => void}} Drag */

/**
 * @param {Stage} stage
 * @param {() => (Box | null)[]} views What "fit" shows. Pressed again, it goes on to the next of them.
 * @param {(pixel: Pair, event: PointerEvent) => Drag | null} grab May take a press for itself instead of panning.
 * @returns {HTMLElement} Buttons for the same.
 */
export function navigate(stage, views, grab = () => null) {
  const { canvas } = stage;
  /** @type {Map<number, Pair>} */
  const pointers = new Map();
  /** @type {Drag | null} */
  let drag = null;
  const zoom = (/** @type {number} */ factor) => stage.moveCamera((camera) => camera.zoom(factor));
  const fit = () => {
    const boxes = views();
    const shown = boxes.findIndex((box) => JSON.stringify(box) === JSON.stringify(stage.framed));
    stage.glideTo(boxes[(shown + 1) % boxes.length]);
  };

  canvas.tabIndex = 0;
  canvas.classList.add("navigable");
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    drag = pointers.size === 1 && event.button === 0 ? grab(pixelOf(event), event) : null;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!from) return;
    pointers.set(event.pointerId, to);
    if (drag) return drag.move?.(to, event);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    stage.moveCamera((camera) => {
      camera.pan(subtract(other ? between(from, to, 0.5) : to, from));
      if (other) camera.zoom(distance(to, other) / (distance(from, other) || 1), between(to, other, 0.5));
    });
  });
  /** @param {PointerEvent} event */
  const release = (event) => {
    const pixel = pointers.get(event.pointerId);
    pointers.delete(event.pointerId);
    if (pixel) drag?.end?.(pixel);
    drag = null;
  };
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  /** @param {WheelEvent} event */
  const wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    stage.moveCamera((camera) =>
      camera.zoom(Math.exp(-pixels / (event.ctrlKey ? 150 : 600)), pixelOf(event)),
    );
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
  canvas.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (ctrlKey || metaKey) return;
    if (key === "+" || key === "=") zoom(ZOOM_STEP);
    else if (key === "-") zoom(1 / ZOOM_STEP);
    else if (key === "0") fit();
  });

  return h(
    "div",
    { class: "float zoom" },
    iconButton("plus", "Zoom in", () => zoom(ZOOM_STEP)),
    iconButton("minus", "Zoom out", () => zoom(1 / ZOOM_STEP)),
    iconButton("fit", "Fit to view", fit),
  );
}

/**
 * @param {MouseEvent} event
 * @returns {Pair}
 */
export function pixelOf(event) {
  return [event.offsetX, event.offsetY];
}
