// One linkage, large: the same view serves synthesis results, textbook designs and opened files.

/** @import {Design} from "../types.js" */
/** @import {Child} from "../lib/dom.js" */
/** @import {Chart} from "../ui/plot.js" */
/** @import {Scene} from "./scene.js" */
import { fill, h } from "../lib/dom.js";
import { clamp } from "../lib/geometry.js";
import { isCompliant, isLoaded } from "../lib/parts.js";
import { tabs } from "../ui/controls.js";
import { failure } from "../ui/messages.js";
import { plot } from "../ui/plot.js";
import { strayCharts, transmissionChart, velocityCharts } from "./charts.js";
import { dimensions } from "./dimensions.js";
import { forcesPanel } from "./forces.js";
import { layersPanel } from "./plates.js";
import { Player } from "./player.js";
import { theatre, transport } from "./scene.js";
import { strengthPanel } from "./strength.js";

/**
 * @param {Scene} scene
 * @param {Design} design What an export would hold.
 * @param {Child[]} summary What to say about it first.
 * @param {Chart[]} charts Its own, before those that every linkage has.
 */
export function viewer(scene, design, summary, charts = []) {
  const { movement, loading } = scene;
  const { linkage, units } = movement;
  const { task, candidate } = design;
  const player = new Player();
  player.seek(clamp(movement.fractionAt(0), 0, 1), movement.loops, player.playing);
  const controls = transport(movement, player);
  /** @type {ReturnType<typeof plot>[]} */
  const following = [];
  /** @param {number} fraction */
  const onFrame = (fraction) => {
    controls.show(fraction);
    for (const { moveCursor } of following) moveCursor(movement.inputAt(fraction));
  };
  /** @param {Chart[]} more */
  const follow = (more) => {
    const plots = more.map(plot);
    following.push(...plots);
    flat.stage.redraw();
    return plots.map(({ element }) => element);
  };
  /** @param {Promise<Chart[]>} coming */
  const awaited = (coming) => {
    const holder = h("div", { class: "stack loose" });
    coming.then(
      (more) => fill(holder, follow(more)),
      (error) => fill(holder, failure(error)),
    );
    return holder;
  };
  const forces = loading && isLoaded(loading) && forcesPanel(movement, loading, candidate?.inputs, follow);
  const layers = isCompliant(linkage) ? null : layersPanel(movement, design, player, onFrame);
  const flat = theatre(scene, player, (fraction, stage) => {
    onFrame(fraction);
    if (forces) forces.draw(stage, fraction);
  });

  const overview = h(
    "div",
    { class: "panel" },
    summary,
    task && candidate && awaited(strayCharts(candidate, task)),
    charts.map((chart) => plot(chart).element),
    follow([transmissionChart(movement, task?.constraints.minTransmissionAngle)]),
    awaited(velocityCharts(movement)),
  );
  const panels = {
    Overview: overview,
    Dimensions: h("div", { class: "panel" }, dimensions(linkage, units)),
    ...(forces && { Forces: forces.element }),
    ...(layers ? { Layers: layers.element } : { Strength: strengthPanel(movement) }),
  };
  const details = tabs("About this linkage", panels, (title) => {
    flat.element.hidden = title === "Layers";
    if (layers) layers.stage.hidden = !flat.element.hidden;
    flat.stage.redraw();
  });
  return h(
    "div",
    { class: "viewer" },
    h("div", { class: "viewer-stage" }, flat.element, layers?.stage, controls.element),
    h("div", { class: "side" }, details.elements),
  );
}
