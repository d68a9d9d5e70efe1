/** @import {Pair} from "../types.js" */
import { direction } from "../lib/geometry.js";
import { colour } from "./palette.js";

/** @typedef {{stroke?: string, fill?: string, width?: number, tint?: number, alpha?: number, dash?: number[]}} Ink */

const FONT = `500 11px ${getComputedStyle(document.body).fontFamily}`;

/** Draws shapes in pixels, with the style sheet's colours. */
export class Pen {
  #opacity = 1;

  /** @param {CanvasRenderingContext2D} context */
  constructor(context) {
    this.context = context;
  }

  /**
   * Give the canvas as many dots as the screen has in this many pixels.
   * @type {(width: number, height: number) => void}
   */
  resize(width, height) {
    const { canvas } = this.context;
    canvas.width = Math.ceil(width * devicePixelRatio);
    canvas.height = Math.ceil(height * devicePixelRatio);
    this.context.scale(canvas.width / width, canvas.height / height);
  }

  /**
   * Cover the canvas with what another pen has drawn on one of the same size.
   * @param {Pen} other
   */
  copy(other) {
    const { context } = this;
    context.save();
    context.resetTransform();
    context.drawImage(other.context.canvas, 0, 0);
    context.restore();
  }

  /**
   * Draw some shapes faintly.
   * @type {(opacity: number, draw: () => void) => void}
   */
  faded(opacity, draw) {
    this.#opacity = opacity;
    draw();
    this.#opacity = 1;
  }

  /**
   * @param {CanvasImageSource} image
   * @param {Pair} corner Its upper left.
   * @param {Pair} size
   * @param {number} opacity
   */
  image(image, corner, size, opacity) {
    this.context.globalAlpha = opacity;
    this.context.drawImage(image, ...corner, ...size);
    this.context.globalAlpha = 1;
  }

  /**
   * @param {Pair[]} points
   * @param {Ink} ink
   */
  line(points, ink) {
    this.lines([points], ink);
  }

  /**
   * @param {Pair[][]} lines
   * @param {Ink} ink
   */
  lines(lines, ink) {
    this.context.beginPath();
    for (const points of lines) {
      if (points.length) this.context.moveTo(...points[0]);
      for (let i = 1; i < points.length; i++) this.context.lineTo(...points[i]);
    }
    this.#paint(ink);
  }

  /**
   * @param {Pair[]} corners
   * @param {Ink} ink
   */
  polygon(corners, ink) {
    this.line([...corners, corners[0]], ink);
  }

  /**
   * @param {Pair} corner
   * @param {Pair} size
   * @param {string} fill
   */
  rectangle(corner, size, fill) {
    this.context.fillStyle = colour(fill);
    this.context.fillRect(...corner, ...size);
  }

  /**
   * @param {Pair} centre
   * @param {number} radius
   * @param {Ink} ink
   */
  circle([x, y], radius, ink) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.#paint(ink);
  }

  /**
   * The outline at a fixed distance around a convex polygon or a segment.
   * @param {Pair[]} corners In order of rising angle.
   * @param {number} radius
   * @param {Ink} ink
   */
  plate(corners, radius, ink) {
    if (!corners.length) return;
    if (corners.length === 1) return this.circle(corners[0], radius, ink);
    const outward = corners.map(
      (corner, i) => direction(corner, corners[(i + 1) % corners.length]) - Math.PI / 2,
    );
    this.context.beginPath();
    corners.forEach(([x, y], i) => {
      this.context.arc(x, y, radius, outward[(i + corners.length - 1) % corners.length], outward[i]);
    });
    this.context.closePath();
    this.#paint(ink);
  }

  /**
   * @param {string} text
   * @param {Pair} at
   * @param {string} fill
   * @param {CanvasTextAlign} align
   */
  label(text, [x, y], fill, align = "left") {
    const { context } = this;
    context.font = FONT;
    context.textAlign = align;
    context.textBaseline = "middle";
    context.lineWidth = 3;
    context.setLineDash([]);
    context.strokeStyle = colour("paper");
    context.strokeText(text, x, y);
    context.fillStyle = colour(fill);
    context.fillText(text, x, y);
  }

  /** @param {Ink} ink `tint` is the fill's opacity and `alpha` the stroke's. */
  #paint({ stroke, fill, width = 1, tint = 1, alpha = 1, dash = [] }) {
    const { context } = this;
    if (fill) {
      context.globalAlpha = tint * this.#opacity;
      context.fillStyle = colour(fill);
      context.fill();
    }
    if (stroke) {
      context.globalAlpha = alpha * this.#opacity;
      context.strokeStyle = colour(stroke);
      context.lineWidth = width;
      context.lineCap = context.lineJoin = "round";
      context.setLineDash(dash);
      context.stroke();
    }
    context.globalAlpha = 1;
  }
}
