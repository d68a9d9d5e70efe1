// A stage is a canvas with a camera. One loop draws all of them, and only those that are on screen.

/** @import {Box} from "../types.js" */
import { h } from "../lib/dom.js";
import { prefersStillness, theme } from "../ui/theme.js";
import { Camera } from "./camera.js";
import { Pen } from "./pen.js";

/** @type {Set<Stage>} */
const onScreen = new Set();
let scheduled = false;

function drawAll() {
  scheduled = false;
  const dialog = [...document.querySelectorAll("dialog.large[open]")].at(-1);
  for (const stage of onScreen) {
    if (!stage.canvas.isConnected) onScreen.delete(stage);
    else if (stage.stale && dialog && !dialog.contains(stage.canvas)) schedule();
    else if (stage.stale) stage.draw();
  }
}

function schedule() {
  if (!scheduled) requestAnimationFrame(drawAll);
  scheduled = true;
}

/** Draw every stage again, after a change to something that they share. */
export function redrawStages() {
  for (const stage of onScreen) stage.redraw();
}

theme.watch(redrawStages);

/**
 * @typedef {object} Painter
 * @property {(pen: Pen, camera: Camera) => void} backdrop What stands still. It is kept between frames.
 * @property {(pen: Pen, camera: Camera) => boolean} figure What is in front. Says whether it is moving.
 */

/** @param {HTMLCanvasElement} canvas */
const penFor = (canvas) =>
  new Pen(/** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false })));

export class Stage {
  camera = new Camera();
  /** Whether it needs a new frame. */
  stale = true;
  /**
   * What the camera keeps in view, until the user moves it.
   * @type {Box | null}
   */
  framed = null;
  /** @type {(() => boolean) | undefined} */
  #glide;
  #backdrop = penFor(h("canvas"));
  #backdropStale = true;

  /**
   * @param {string} label
   * @param {number} margin Pixels left free around what is framed.
   * @param {Painter} painter
   */
  constructor(label, margin, painter) {
    this.canvas = h("canvas", { role: "img", "aria-label": label });
    this.pen = penFor(this.canvas);
    this.margin = margin;
    this.painter = painter;
    new ResizeObserver(([{ contentRect }]) => this.#resize(contentRect)).observe(this.canvas);
    new IntersectionObserver((entries) => {
      if (entries.at(-1)?.isIntersecting) onScreen.add(this);
      else onScreen.delete(this);
      this.redraw();
    }).observe(this.canvas);
  }

  /** @param {Box | null} box */
  frame(box) {
    this.framed = box;
    this.#glide = undefined;
    if (box) this.camera.fit(box, this.margin);
    this.redraw();
  }

  /**
   * As `frame`, but the camera moves there smoothly.
   * @param {Box | null} box
   */
  glideTo(box) {
    const { centre, scale } = this.camera;
    this.frame(box);
    if (!prefersStillness()) this.#glide = this.camera.glideFrom(centre, scale);
  }

  /** @param {(camera: Camera) => void} move */
  moveCamera(move) {
    move(this.camera);
    this.frame(null);
  }

  /** @param {boolean} wholly Whether the backdrop has changed too. */
  redraw(wholly = true) {
    this.stale = true;
    this.#backdropStale ||= wholly;
    schedule();
  }

  draw() {
    const { camera, pen, painter } = this;
    const gliding = this.#glide?.();
    if (this.#backdropStale) {
      this.#backdrop.rectangle([0, 0], [camera.width, camera.height], "paper");
      painter.backdrop(this.#backdrop, camera);
    }
    pen.copy(this.#backdrop);
    this.#backdropStale = !!gliding;
    if (!gliding) this.#glide = undefined;
    this.stale = painter.figure(pen, camera) || !!gliding;
    if (this.stale) schedule();
  }

  /** @param {DOMRectReadOnly} size */
  #resize({ width, height }) {
    if (!width || !height) return;
    Object.assign(this.camera, { width, height });
    for (const pen of [this.pen, this.#backdrop]) pen.resize(width, height);
    this.frame(this.framed);
    this.draw();
  }
}
