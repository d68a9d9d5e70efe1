// What is shown beside the user's own linkage: whether it moves, and how well it does the task.

import { fetchAnalysis } from "../api/motion.js";
/** @import {Design} from "../types.js" */
/** @import {Child} from "../lib/dom.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Findings, Review} from "./review.js" */
import { mechanismAddress } from "../atlas/entry.js";
import { fill, h } from "../lib/dom.js";
import { force, sentence } from "../lib/format.js";
import { partOf, positionCount } from "../lib/task.js";
import { viewResult } from "../results/dialogs.js";
import { progressBar } from "../results/gallery.js";
import { measured, verdict } from "../results/measures.js";
import { button, emptyState, facts, menu, remark } from "../ui/controls.js";
import { failure, notice, toast, toastFailure, warningList } from "../ui/messages.js";
import { plot } from "../ui/plot.js";
import { openAnalysis, rangeText } from "../viewer/analysis.js";
import { errorCharts, transmissionChart } from "../viewer/charts.js";
import { exportMenu } from "../viewer/export.js";
import { effortChart } from "../viewer/forces.js";
import { imitations } from "./imitation.js";
import { answers } from "./own.js";

/** @type {(draft: Draft, findings: Findings) => Design} */
function designOf({ task, work }, { verdict: judged, scene }) {
  if (judged) return { task: judged.task, candidate: judged.found.candidate };
  const { name, angleUnit, lengthUnit } = task;
  return { name, angleUnit, lengthUnit, linkage: scene?.movement.linkage, loading: work.own?.loading };
}

/** @type {(draft: Draft, findings: Findings) => Child[]} */
function motionReport({ task, work }, { mobility, scene, forces }) {
  if (!mobility || !work.own) return [];
  const { linkage } = scene?.movement ?? {};
  const unrelated = positionCount(task) > 1 && !answers(task, work.own);
  return [
    notice(scene ? "info" : "warning", h("p", {}, mobility.message)),
    facts([
      ["Links", work.own.links.length],
      ["Freedoms", mobility.dof],
      ["Input's range", linkage && mobility.range && rangeText(mobility.range, { linkage, units: task })],
      ["Effort", typeof forces?.peakEffort === "number" && force(forces.peakEffort, forces.effortUnit)],
      ["Pin force", typeof forces?.peakJointForce === "number" && force(forces.peakJointForce)],
    ]),
    unrelated &&
      remark(
        `To be held against the task, it needs parts with these names: ${task.motions.map(partOf).join(", ")}.`,
      ),
  ];
}

/** @type {(judged: NonNullable<Findings["verdict"]>) => Child[]} */
function taskReport({ found: { candidate, alternative }, task }) {
  return [
    h("div", { class: "row spread" }, h("h3", {}, sentence(alternative.name)), verdict({ candidate })),
    facts(measured({ candidate, task })),
    warningList(candidate.warnings),
  ];
}

/** @type {(findings: Findings) => HTMLElement[]} */
function plots({ verdict: judged, scene, forces }) {
  if (!scene) return [];
  return [
    ...(judged ? errorCharts(judged.found.candidate, judged.task) : []),
    ...(forces ? [effortChart(scene.movement, forces)] : []),
    transmissionChart(scene.movement, judged?.task.constraints.minTransmissionAngle),
  ].map((chart) => plot(chart).element);
}

/**
 * Open the linkage large, with its plots, forces and layers.
 * @param {Review} review
 */
export async function openOwn({ draft, findings }) {
  const { verdict: judged, scene } = findings;
  if (!scene) return toast("It does not move yet. What is missing is said under Check.");
  const title = draft.task.name ?? "Your linkage";
  if (judged) viewResult({ title, task: judged.task, candidate: judged.found.candidate }, scene, []);
  else
    await openAnalysis(
      { ...designOf(draft, findings), linkage: scene.movement.linkage, name: title },
      draft,
    ).catch(toastFailure);
}

/** @param {Review} review */
async function findInAtlas({ draft, findings: { scene } }) {
  const analysis = scene && (await fetchAnalysis(scene.movement.linkage, draft.task).catch(toastFailure));
  if (analysis?.key) location.hash = mechanismAddress(analysis.key);
  else if (analysis) toast(["No atlas holds this linkage.", ...analysis.notes].join(" "));
}

/** @type {(review: Review) => HTMLElement} */
export function checkPanel(review) {
  const { draft } = review;
  const report = h("div", { class: "stack loose" });
  const asTask = () => {
    const items = review.findings.scene ? imitations(draft, review.findings.scene.movement) : [];
    if (!items.length) toast("First give it a point to trace, with the Point tool.");
    return items;
  };
  const actions = h(
    "div",
    { class: "row wrap" },
    button("Details", () => openOwn(review)),
    button("In the atlas", () => findInAtlas(review)),
    menu("Use as a task", asTask),
    exportMenu(() => designOf(draft, review.findings), ""),
  );
  const invitation = emptyState(
    "bar",
    "Nothing to check yet",
    "As you draw, this says what is still free and what is locked.",
  );
  review.watch(() => {
    const { findings } = review;
    actions.hidden = !findings.scene;
    invitation.hidden = Object.keys(findings).length > 0;
    fill(
      report,
      !!findings.error && failure(findings.error, () => review.askAgain()),
      findings.verdict && !!findings.mobility?.idle.length && notice("warning", findings.mobility.message),
      findings.verdict ? taskReport(findings.verdict) : motionReport(draft, findings),
      plots(findings),
    );
  });
  return h("div", { class: "panel check-panel" }, progressBar(review), actions, invitation, report);
}
