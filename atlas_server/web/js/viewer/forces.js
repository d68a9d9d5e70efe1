// The effort at the input and the forces in the joints: as plots, and as arrows on the moving linkage.

/** @import {Forces} from "api" */
/** @import {Loading} from "../types.js" */
/** @import {Stage} from "../draw/stage.js" */
/** @import {Chart} from "../ui/plot.js" */
/** @import {Movement} from "./movement.js" */
import { fetchForces } from "../api/motion.js";
import { arrow } from "../draw/symbols.js";
import { fill, h } from "../lib/dom.js";
import { force, withUnit } from "../lib/format.js";
import { add, direction, polar } from "../lib/geometry.js";
import { latestOnly } from "../lib/latest.js";
import { named } from "../lib/parts.js";
import { facts, remark, table } from "../ui/controls.js";
import { bindTo, Form, fieldGrid } from "../ui/form.js";
import { failure, notice } from "../ui/messages.js";
import { seriesOf } from "../ui/plot.js";
import { inputAxis } from "./charts.js";
import { inputUnit, LARGE } from "./scene.js";

const SELECTION = `inputs effort effortUnit peakEffort peakJointForce shakingForce notes
  reactions { joint forces peak } springs { id tensions }`;
/** The length of the arrow for the largest force, in pixels. */
const LONGEST_ARROW = 90;
/** How many joints the plot shows: those that carry the most. */
const PLOTTED_JOINTS = 4;

/** @type {(vectors: (number[] | null)[]) => (number | null)[]} */
const magnitudes = (vectors) => vectors.map((vector) => vector && Math.hypot(...vector));

/** @type {(movement: Movement, forces: Forces) => Chart} */
export const effortChart = (movement, { inputs, effort, effortUnit }) => ({
  title: withUnit("Effort", effortUnit),
  across: inputAxis(movement),
  series: [seriesOf("effort", inputs, effort)],
});

/** @type {(movement: Movement, forces: Forces) => Chart[]} */
function charts(movement, forces) {
  const { inputs, reactions, springs, shakingForce } = forces;
  const heaviest = reactions.toSorted((a, b) => (b.peak ?? 0) - (a.peak ?? 0)).slice(0, PLOTTED_JOINTS);
  const shaking = magnitudes(shakingForce);
  const all = [
    effortChart(movement, forces),
    {
      title: "Pin force (N)",
      series: heaviest.map((one) => seriesOf(one.joint, inputs, magnitudes(one.forces))),
    },
    { title: "Tension (N)", series: springs.map(({ id, tensions }) => seriesOf(id, inputs, tensions)) },
    { title: "Shaking force (N)", series: shaking.some(Boolean) ? [seriesOf("frame", inputs, shaking)] : [] },
  ];
  return all
    .filter(({ series }) => series.length)
    .map((chart) => ({ ...chart, across: inputAxis(movement) }));
}

/** @type {(stage: Stage, movement: Movement, forces: Forces, fraction: number) => void} */
function drawReactions({ pen, camera }, movement, { reactions, peakJointForce }, fraction) {
  const frame = Math.round(fraction * (movement.inputs.length - 1));
  const instant = movement.at(fraction);
  for (const { joint, forces } of reactions) {
    const [vector, at] = [forces[frame], instant.place(named(movement.linkage.joints, joint)?.point ?? "")];
    if (!vector || !at || !peakJointForce) continue;
    const [size, angle] = [Math.hypot(...vector), -direction([0, 0], vector)];
    const [from, reach] = [camera.toScreen(at), (LONGEST_ARROW * size) / peakJointForce];
    if (reach < 2 * LARGE) continue;
    arrow(pen, from, add(from, polar(reach, angle)), LARGE, "bad");
    pen.label(force(size), add(from, polar(reach + 4 * LARGE, angle)), "bad", "center");
  }
}

/**
 * @param {Movement} movement
 * @param {Loading} loading
 * @param {number[] | undefined} positions The inputs at a task's positions.
 * @param {(charts: Chart[]) => HTMLElement[]} follow Plots charts whose cursors follow the motion.
 */
export function forcesPanel(movement, loading, positions, follow) {
  /** @type {{speed?: number}} */
  const drive = {};
  /** @type {Forces | undefined} */
  let known;
  const answer = h("div", { class: "stack loose" });
  const latest = latestOnly();
  /** @param {Forces} forces */
  const show = (forces) => {
    known = forces;
    const { peakEffort, peakJointForce, effortUnit, reactions, notes } = forces;
    const peaks = reactions.map(({ joint, peak }) => [joint, peak === null ? "–" : force(peak)]);
    fill(
      answer,
      facts([
        ["Effort", peakEffort !== null && force(peakEffort, effortUnit)],
        ["Pin force", peakJointForce !== null && force(peakJointForce)],
      ]),
      notes.map((note) => notice("info", note)),
      follow(charts(movement, forces)),
      table(["Joint", "Largest force"], peaks),
      remark("Each arrow is the force of a joint's first link on its second."),
    );
  };
  const update = () =>
    latest(fetchForces(movement, loading, SELECTION, { positions, ...drive }), show, (error) =>
      fill(answer, failure(error, update)),
    );
  const speed = new Form().quantity(
    "Speed",
    `${inputUnit(movement)}/s`,
    bindTo(() => drive, update)("speed"),
    {
      placeholder: "slow",
    },
  );
  const element = h("div", { class: "panel" }, answer, !!loading.masses?.length && fieldGrid(speed));
  element.addEventListener("reveal", () => known || update());
  /** @type {(stage: Stage, fraction: number) => void} */
  const draw = (stage, fraction) => {
    if (known && !element.hidden) drawReactions(stage, movement, known, fraction);
  };
  return { element, draw };
}
