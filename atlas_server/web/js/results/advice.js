// What the page says about a synthesis besides its results: how it ended, and what to relax.

/** @import {Draft} from "../design/state.js" */
/** @import {Outcome, Result, Run} from "./run.js" */
import { h } from "../lib/dom.js";
import { counted, figure, sentence } from "../lib/format.js";
import { corridorsOf } from "../lib/task.js";
import { button, remark, table } from "../ui/controls.js";
import { failure, notice } from "../ui/messages.js";

const MOST_REJECTIONS = 100;
const MARGIN = 1.1;
/** A miss this small needs no tolerance. */
const ROUNDING = 1e-9;

/**
 * A bound with room for a value, or nothing if it has that already.
 * @type {(bound: number, value: number) => number | undefined}
 */
const widened = (bound, value) => (value > bound ? Number((MARGIN * value).toPrecision(2)) : undefined);

/**
 * Widen each motion's tolerances and corridors, where that is needed, to a little more than a result's worst miss.
 * @type {(draft: Draft, closest: Result) => void}
 */
function widenTolerances(draft, { candidate }) {
  draft.edit(({ task }) =>
    task.motions.forEach((motion, i) => {
      const { values, scatters, strays } = candidate.misses[i];
      const misses = values.map((miss, k) => (miss === null ? 0 : Math.abs(miss) + (scatters?.[k] ?? 0)));
      const shared = misses.filter((_, k) => typeof motion.tolerances?.[k] !== "number");
      motion.tolerance = widened(motion.tolerance ?? ROUNDING, Math.max(...shared)) ?? motion.tolerance;
      motion.tolerances &&= motion.tolerances.map((own, k) => own && (widened(own, misses[k]) ?? own));
      const corridors = corridorsOf(task, motion);
      const wider = corridors.map((width, k) =>
        width === null ? undefined : widened(width, strays?.[k] ?? 0),
      );
      if (wider.some(Boolean)) motion.corridor = corridors.map((width, k) => wider[k] ?? width);
    }),
  );
}

/** @type {(run: Run, outcome: Outcome) => HTMLElement} */
function shortfall(run, { advice = [] }) {
  const [closest] = run.results;
  const widen = () => {
    widenTolerances(run.draft, closest);
    return run.start();
  };
  return notice(
    "warning",
    h(
      "p",
      {},
      h("b", {}, closest ? "Nothing meets the task. These come closest." : "No working linkage was found."),
    ),
    h("ul", {}, ...advice.map((line) => h("li", {}, line))),
    closest && button("Widen the tolerance and search again", widen),
  );
}

/**
 * The notices that go above the gallery.
 * @param {Run} run
 */
export function notices(run) {
  const { outcome, error, progress, stale, results } = run;
  if (error) return [failure(error, () => run.start())];
  if (!outcome || progress) return [];
  if (stale)
    return [
      notice("info", "The task has changed since these were found. Synthesize to bring them up to date."),
    ];
  if (!outcome.advice) return [];
  if (!results.some(({ candidate }) => candidate.meetsTask)) return [shortfall(run, outcome)];
  return outcome.advice.map((line) => notice("info", line));
}

/** @param {Run} run */
export function summary({ outcome, results, progress }) {
  const ending = progress || outcome?.seconds === undefined ? "" : ` in ${figure(outcome.seconds, 2)}\u00a0s`;
  return counted(results.length, "linkage") + ending;
}

/** @param {Run} run */
export function rejectionList({ outcome }) {
  const rejections = outcome?.rejections ?? [];
  if (!rejections.length) return null;
  const rows = rejections
    .slice(0, MOST_REJECTIONS)
    .map(({ alternative, reason }) => [alternative.name, sentence(reason)]);
  const more = rejections.length - rows.length;
  return h(
    "details",
    {},
    h("summary", {}, `${counted(rejections.length, "alternative")} gave nothing`),
    table(["Alternative", "Why"], rows),
    more > 0 && remark(`And ${more} more.`),
  );
}
