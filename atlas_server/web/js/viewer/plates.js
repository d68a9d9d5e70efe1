// The linkage as flat plates: their sizes, their layers, and the stack in three dimensions.

/** @import {PlatesInput, Stack} from "api" */
/** @import {Design, Pair} from "../types.js" */
/** @import {Look} from "../draw/solids.js" */
/** @import {Binding} from "../ui/form.js" */
/** @import {Movement} from "./movement.js" */
/** @import {Player} from "./player.js" */
import { fetchStack } from "../api/motion.js";
import { inkOf } from "../draw/linkage.js";
import { navigate } from "../draw/navigation.js";
import { depthsOf, drawStack, project } from "../draw/solids.js";
import { Stage } from "../draw/stage.js";
import { fill, h } from "../lib/dom.js";
import { unitName } from "../lib/format.js";
import { boxAround, clamp, evenly, extent, roundStep, subtract, tidy } from "../lib/geometry.js";
import { latestOnly } from "../lib/latest.js";
import { GROUND } from "../lib/parts.js";
import { facts, remark, section, table } from "../ui/controls.js";
import { bindTo, Form, fieldGrid } from "../ui/form.js";
import { failure } from "../ui/messages.js";

/** The stack is always seen from its front: it turns by at most this many radians. */
const MOST_TURN = 1.4;
const RADIANS_PER_PIXEL = 0.008;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };

/**
 * Round sizes that suit a linkage of some size.
 * @param {number} size
 * @returns {PlatesInput}
 */
export function usualPlates(size) {
  const width = roundStep((size || 200) / 40);
  return { width, pinDiameter: tidy(0.4 * width), thickness: tidy(0.3 * width), gap: tidy(0.05 * width) };
}

/**
 * @param {Form} form
 * @param {(name: string) => Binding<any>} bind
 * @param {string} unit
 * @param {boolean} limited Whether they are a task's, which may limit the layers and weigh the plates.
 */
export function plateFields(form, bind, unit, limited) {
  const required = { required: true };
  return [
    fieldGrid(
      form.quantity("Plate width", unit, bind("width"), required),
      form.quantity("Pin diameter", unit, bind("pinDiameter"), required),
      form.quantity("Plate thickness", unit, bind("thickness"), required),
      form.quantity("Gap", unit, bind("gap"), { placeholder: "0", start: 1 }),
      limited &&
        form.quantity("Most layers", "", bind("maxLayers"), { placeholder: "any", whole: true, start: 4 }),
      limited &&
        form.quantity("Density", "kg/m³", bind("density"), { placeholder: "weightless", start: 1200 }),
    ),
    form.check("A second frame plate, in front", bind("frontFrame")),
  ];
}

/** The stack, moving. A drag or the arrow keys turn it. */
class Showcase {
  /** @type {Look} */
  look = { yaw: 0.6, pitch: 0.3, explosion: 0 };
  /** @type {{stack: Stack, plates: PlatesInput} | undefined} */
  assembly;

  /**
   * @param {Movement} movement
   * @param {Player} player
   * @param {(fraction: number) => void} onFrame
   */
  constructor(movement, player, onFrame) {
    this.movement = movement;
    this.stage = new Stage("The stack of plates", 56, {
      backdrop: () => {},
      figure: (pen, camera) => {
        const fraction = player.fraction(movement.loops);
        if (this.assembly)
          drawStack(pen, camera, { ...this.assembly, instant: movement.at(fraction) }, this.look);
        onFrame(fraction);
        return player.playing;
      },
    });
    const zoom = navigate(
      this.stage,
      () => [this.#box()],
      (pixel, event) => {
        let last = pixel;
        /** @param {Pair} to */
        const move = (to) => {
          this.#turn(subtract(to, last));
          last = to;
        };
        return event.shiftKey ? null : { move };
      },
    );
    this.stage.canvas.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      this.#turn(ARROWS[event.key]);
    });
    const slider = h("input", { type: "range", min: 0, max: 1, step: 0.02, value: 0 });
    slider.oninput = () => this.#change({ explosion: slider.valueAsNumber });
    const explode = h("label", { class: "float caption explode" }, "Explode", slider);
    this.element = h("div", { class: "stage", hidden: true }, this.stage.canvas, explode, zoom);
  }

  /** @param {Showcase["assembly"]} assembly */
  show(assembly) {
    this.assembly = assembly;
    this.stage.frame(this.#box());
  }

  /** @param {number[]} pixels */
  #turn([right, down]) {
    const turned = (/** @type {number} */ angle) => clamp(angle, -MOST_TURN, MOST_TURN);
    const { yaw, pitch } = this.look;
    this.#change({
      yaw: turned(yaw - right * RADIANS_PER_PIXEL),
      pitch: turned(pitch + down * RADIANS_PER_PIXEL),
    });
  }

  /** @param {Partial<Look>} change */
  #change(change) {
    Object.assign(this.look, change);
    this.stage.frame(this.stage.framed && this.#box());
  }

  #box() {
    if (!this.assembly) return null;
    const { stack, plates } = this.assembly;
    const seen = evenly(0, 1, 12).flatMap((fraction) => {
      const { carry } = this.movement.at(fraction);
      return [...(stack.frames ?? []), ...stack.parts].flatMap(({ link, layer, outline }) =>
        outline.map((corner) =>
          project(this.look, carry(link, corner), depthsOf(plates, this.look, layer)[1]),
        ),
      );
    });
    return boxAround(seen);
  }
}

/** @type {(movement: Movement, stack: Stack) => HTMLElement[]} */
function layerTables({ linkage }, { layers, parts, frames, pins }) {
  const all = [...(frames ?? []), ...parts];
  /** @param {string} link */
  const chip = (link) => {
    const element = h("i", { class: "chip" }, link === GROUND ? "frame" : link);
    element.style.setProperty("--ink-of-link", `var(--${inkOf(linkage, link)})`);
    return element;
  };
  const rows = [...new Set(all.map(({ layer }) => layer))]
    .sort((a, b) => a - b)
    .map((layer) => [
      layer,
      h(
        "span",
        { class: "row wrap" },
        all.filter((one) => one.layer === layer).map(({ link }) => chip(link)),
      ),
    ]);
  return [
    facts([["Layers", layers]]),
    table(["Layer", "Plates"], rows),
    table(
      ["Pin", "Through the layers"],
      pins.map(({ point, low, high }) => [point, `${low} to ${high}`]),
    ),
  ];
}

/**
 * The panel of layers, and the stage that goes with it. The plates that are chosen here go into the design, so
 * that an export has the same.
 * @param {Movement} movement
 * @param {Design} design
 * @param {Player} player
 * @param {(fraction: number) => void} onFrame
 */
export function layersPanel(movement, design, player, onFrame) {
  const showcase = new Showcase(movement, player, onFrame);
  const given = design.plates ?? design.task?.constraints.plates;
  const size = extent(movement.linkage.points.map(({ at }) => at));
  const plates = { ...(given ?? usualPlates(size)), maxLayers: undefined };
  const answer = h("div", { class: "stack loose" });
  const latest = latestOnly();
  /** @param {Stack} stack */
  const show = (stack) => {
    showcase.show({ stack, plates: { ...plates } });
    fill(answer, layerTables(movement, stack));
  };
  const update = () => {
    fill(answer, remark("Stacking the plates…"));
    return latest(
      fetchStack(movement, plates),
      (stack) => show(Object.assign(design, { plates: { ...plates }, stack }).stack),
      (error) => {
        showcase.show(undefined);
        fill(answer, failure(error, update));
      },
    );
  };
  const sizes = plateFields(
    new Form(),
    bindTo(() => plates, update),
    unitName(movement.units, false),
    false,
  );
  const element = h("div", { class: "panel" }, section("Plates", sizes), answer);
  const known = design.stack ?? design.candidate?.stack;
  element.addEventListener("reveal", () => (known && given ? show(known) : update()), { once: true });
  return { element, stage: showcase.element };
}
