// One result large, and two side by side.

/** @import {Scene} from "../viewer/scene.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Judged} from "./measures.js" */
/** @import {Result} from "./run.js" */
import { mechanismLink } from "../atlas/entry.js";
import { h } from "../lib/dom.js";
import { length } from "../lib/format.js";
import { boxAround } from "../lib/geometry.js";
import { facts, openDialog, table } from "../ui/controls.js";
import { toastFailure, warningList } from "../ui/messages.js";
import { errorCharts } from "../viewer/charts.js";
import { exportMenu } from "../viewer/export.js";
import { Player } from "../viewer/player.js";
import { boxOf, theatre, transport } from "../viewer/scene.js";
import { viewer } from "../viewer/viewer.js";
import { editButton } from "../workbench/own.js";
import { costOf, measured, measuresOf, textOf, verdict } from "./measures.js";

/** @param {Judged} result */
const turning = ({ candidate }) => (candidate.fullRotation ? "Turns fully" : "To and fro");

/** @type {(result: Result, draft: Draft) => Promise<void>} */
export async function openResult(result, draft) {
  const scene = await result.scene().catch(toastFailure);
  if (scene) viewResult(result, scene, [editButton(draft, result.design)]);
}

/**
 * @param {Judged & {title: string}} result
 * @param {Scene} scene
 * @param {HTMLElement[]} buttons
 */
export function viewResult(result, scene, buttons) {
  const { task, candidate } = result;
  /** @type {[string, string][]} */
  const beams = (candidate.beams ?? []).map((beam) => [`Beam ${beam.link}`, length(beam.length, task, 4)]);
  const summary = facts([
    ...measured(result),
    ["Input", turning(result)],
    ...beams,
    ["In the atlas", mechanismLink(candidate.alternative.mechanism.key)],
  ]);
  const design = { task, candidate };
  const content = viewer(
    scene,
    design,
    [warningList(candidate.warnings), summary],
    errorCharts(candidate, task),
  );
  openDialog(result.title, content, {
    large: true,
    actions: [verdict(result), ...buttons, exportMenu(() => design)],
  });
}

/**
 * The figures of two results, with the better of each pair set off.
 * @param {Result[]} pair
 */
function figures(pair) {
  const rows = measuresOf(pair).map((measure) => {
    const { label } = measure;
    const costs = pair.map((result) => costOf(measure, result));
    const texts = pair.map((result) => textOf(measure, result));
    const better = (/** @type {number} */ i) => texts[0] !== texts[1] && costs[i] < costs[1 - i];
    return [label, ...texts.map((shown, i) => (better(i) ? h("strong", { class: "better" }, shown) : shown))];
  });
  const heads = ["", ...pair.map(({ title }) => title)];
  return table(heads, [
    ["Task", ...pair.map(verdict)],
    ...rows,
    ["Input", ...pair.map(turning)],
    ["Warnings", ...pair.map(({ candidate }) => candidate.warnings.join(" ") || "None")],
  ]);
}

/**
 * Both are drawn to one scale and move by one clock.
 * @param {Result[]} pair
 */
export async function openComparison(pair) {
  /** @type {Scene[] | undefined} */
  const scenes = await Promise.all(pair.map((result) => result.scene())).catch(toastFailure);
  if (!scenes) return;
  const player = new Player();
  const controls = transport(scenes[0].movement, player);
  const box = boxAround(scenes.flatMap((scene) => Object.values(boxOf(scene) ?? {})));
  const sides = scenes.map((scene, i) => {
    const { element, stage } = theatre(scene, player, i ? () => {} : controls.show);
    stage.frame(box);
    element.append(h("h3", { class: "float caption" }, pair[i].title));
    return element;
  });
  const content = h(
    "div",
    { class: "comparison" },
    h("div", { class: "pair" }, sides),
    controls.element,
    figures(pair),
  );
  openDialog("Side by side", content, { large: true });
}
