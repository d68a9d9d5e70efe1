// A linkage that comes without a task: a classic, or one from a file.

/** @import {InputRange} from "api" */
/** @import {Design, Linkage, Units} from "../types.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Analysis} from "../api/motion.js" */
/** @import {Child} from "../lib/dom.js" */
import { fetchAnalysis } from "../api/motion.js";
import { mechanismLink } from "../atlas/entry.js";
import { angle, figure, length, quantity, sentence, unitName, words } from "../lib/format.js";
import { button, facts, openDialog, row } from "../ui/controls.js";
import { notice, toastFailure } from "../ui/messages.js";
import { editButton } from "../workbench/own.js";
import { exportMenu } from "./export.js";
import { simulate, sweepOver, sweepThrough } from "./movement.js";
import { inputUnit } from "./scene.js";
import { viewer } from "./viewer.js";

/** @typedef {Design & {linkage: Linkage}} BareDesign */

/**
 * Whether a feature of a curve lies where the input can take the linkage.
 * @param {{driven: boolean}} feature
 */
const isDriven = ({ driven }) => driven;

/** @type {(range: InputRange, driven: {linkage: Linkage, units: Units}) => string} */
export const rangeText = ({ low, high, fullRotation }, driven) =>
  fullRotation ? "Turns fully" : [low, high].map((end) => quantity(end, inputUnit(driven))).join(" to ");

/** @type {(analysis: Analysis, design: BareDesign) => [string, Child][]} */
function findings({ name, key, range, grashof, transmission, output, curves }, design) {
  const straight = curves[0]?.straights.find(isDriven);
  return [
    ["Kind", sentence(name)],
    ["Class", grashof && words(grashof.kind)],
    ["Input's range", rangeText(range, { ...design, units: design })],
    ["Least transmission in it", angle(transmission.worst, design)],
    [
      `Stroke of ${output.part}`,
      output.stroke && quantity(output.stroke, unitName(design, output.angular), 4),
    ],
    ["Time ratio", output.timeRatio && figure(output.timeRatio, 4)],
    [
      "Straight for",
      straight && `${length(straight.length, design)}, within ${length(straight.deviation, design, 2)}`,
    ],
    ["In the atlas", key && mechanismLink(key)],
  ];
}

/**
 * The viewer, with what the server's analysis finds.
 * @param {BareDesign} design
 * @param {Draft} draft
 */
export async function analysed(design, draft) {
  const { linkage, loading, inputs = [] } = design;
  const analysis = await fetchAnalysis(linkage, design);
  const movement = await simulate(
    linkage,
    design,
    inputs.length > 1 ? sweepThrough(inputs) : sweepOver(analysis.range),
  );
  const marks = analysis.curves.flatMap(({ cusps, crunodes }) => [
    ...cusps.filter(isDriven).map(({ at }) => ({ at, label: "cusp" })),
    ...crunodes.filter(isDriven).map(({ at }) => ({ at, label: "crunode" })),
  ]);
  const cognates = analysis.cognates.map((cognate, i) => {
    const other = {
      angleUnit: design.angleUnit,
      lengthUnit: design.lengthUnit,
      linkage: cognate,
      name: `Cognate ${i + 1} of ${design.name}`,
    };
    return button(`Cognate ${i + 1}`, () => openAnalysis(other, draft).catch(toastFailure));
  });
  const notes = analysis.notes.map((note) => notice("info", note));
  return viewer({ movement, marks, loading }, design, [
    facts(findings(analysis, design)),
    ...notes,
    row(cognates),
  ]);
}

/** @type {(design: BareDesign, draft: Draft) => Promise<void>} */
export async function openAnalysis(design, draft) {
  openDialog(design.name ?? "Linkage", await analysed(design, draft), {
    large: true,
    actions: [editButton(draft, design), exportMenu(() => design)],
  });
}
