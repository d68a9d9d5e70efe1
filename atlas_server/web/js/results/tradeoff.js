// Any two figures of the results against each other, to see what one costs of the other.

/** @import {Pair} from "../types.js" */
/** @import {Measure} from "./measures.js" */
/** @import {Result, Run} from "./run.js" */
import { h, refill, svg } from "../lib/dom.js";
import { withUnit } from "../lib/format.js";
import { add, boxAround, scaled, subtract } from "../lib/geometry.js";
import { button, facts, remark, row } from "../ui/controls.js";
import { bindTo, Form, field, fieldGrid, optionsFrom } from "../ui/form.js";
import { warningList } from "../ui/messages.js";
import { axes } from "../ui/plot.js";
import { editButton } from "../workbench/own.js";
import { openResult } from "./dialogs.js";
import { costOf, measured, measuresOf, textOf, verdict } from "./measures.js";

const HEIGHT = 260;
/** The room around the dots, as a share of their spread. */
const MARGIN = 0.08;

/**
 * The results that no other beats in both figures. One that meets the task is never beaten by one that misses it.
 * @type {(results: Result[], pair: Measure[]) => Result[]}
 */
function unbeaten(results, pair) {
  const meeting = results.filter(({ candidate }) => candidate.meetsTask);
  const rivals = meeting.length ? meeting : results;
  /** @type {(a: Result, b: Result) => boolean} */
  const beats = (a, b) =>
    pair.every((one) => costOf(one, a) <= costOf(one, b)) &&
    pair.some((one) => costOf(one, a) < costOf(one, b));
  return rivals.filter((result) => !rivals.some((other) => beats(other, result)));
}

/** @type {(run: Run, pair: Measure[]) => HTMLElement} */
function scatter(run, pair) {
  const { results } = run;
  /** @type {(result: Result) => Pair} */
  const place = (result) => [pair[0].value(result) ?? 0, pair[1].value(result) ?? 0];
  const { low, high } = boxAround(results.map(place)) ?? { low: [0, 0], high: [1, 1] };
  const [wide, tall] = subtract(high, low);
  const margin = scaled([wide || high[0] || 1, tall || high[1] || 1], MARGIN);
  const [across, up] = pair.map(({ label, unit }) => withUnit(label, unit(results[0])));
  const box = { low: subtract(low, margin), high: add(high, margin) };
  box.low[1] = Math.max(0, box.low[1]);
  const { x, y, marks, viewBox } = axes(box, {
    height: HEIGHT,
    across,
    whole: pair.map(({ whole }) => !!whole),
  });
  const best = unbeaten(results, pair).toSorted((a, b) => place(a)[0] - place(b)[0]);
  /** @param {Result} result */
  const dot = (result) => {
    const [cx, cy] = [x(place(result)[0]), y(place(result)[1])];
    const name = `${result.title}: ${pair.map((measure) => textOf(measure, result)).join(", ")}`;
    const states = [
      best.includes(result) && "best",
      !result.candidate.meetsTask && "misses",
      run.featured === result && "chosen",
    ];
    const onkeydown = (/** @type {KeyboardEvent} */ { key }) =>
      [" ", "Enter"].includes(key) && run.feature(result);
    return svg(
      "g",
      {
        class: `dot ${states.filter(Boolean).join(" ")}`,
        role: "button",
        tabindex: 0,
        "aria-label": name,
        onclick: () => run.feature(result),
        onkeydown,
      },
      svg("title", {}, name),
      svg("circle", { cx, cy, r: 8.5 }),
      svg("text", { x: cx, y: cy + 3.4, "text-anchor": "middle" }, result.rank),
    );
  };
  const front = svg("polyline", {
    class: "front",
    points: best.map((one) => `${x(place(one)[0])},${y(place(one)[1])}`).join(" "),
  });
  const picture = svg(
    "svg",
    { viewBox, role: "group", "aria-label": `${up} against ${across}` },
    marks,
    front,
    results.toReversed().map(dot),
  );
  return h("figure", { class: "plot scatter" }, h("figcaption", {}, h("b", {}, up)), picture);
}

/** @type {(run: Run, result: Result) => HTMLElement} */
function chosen(run, result) {
  return h(
    "div",
    { class: "stack" },
    h("div", { class: "row spread" }, h("h3", {}, result.title), verdict(result)),
    facts(measured(result)),
    warningList(result.candidate.warnings),
    row(
      button("Details", () => openResult(result, run.draft), { icon: "eye" }),
      editButton(run.draft, result.design),
    ),
  );
}

/** @param {Run} run */
export function tradeOffPanel(run) {
  /** @type {{across?: string, up?: string}} */
  const picked = {};
  const [form, chart] = [new Form(), h("div", { class: "stack loose" })];
  const labels = () => measuresOf(run.results).map(({ label }) => label);
  /** @type {(axis: "across" | "up") => string} */
  const labelOf = (axis) => {
    const wishes = [picked[axis], ...(axis === "up" ? ["Effort", "Transmission"] : ["Size"])];
    return wishes.find((label) => label && labels().includes(label)) ?? "Size";
  };
  const refresh = () => {
    const { results, featured } = run;
    if (element.hidden || !results.length) return;
    form.refresh();
    const pair = [labelOf("across"), labelOf("up")].flatMap((name) =>
      measuresOf(results).filter(({ label }) => label === name),
    );
    const legend = remark(
      "No other result beats a blue one in both figures. Choose one to see it on the canvas.",
    );
    refill(chart, scatter(run, pair), legend, featured && chosen(run, featured));
  };
  const bind = bindTo(() => picked, refresh);
  /** @type {(label: string, axis: "across" | "up") => HTMLElement} */
  const choice = (label, axis) =>
    field(
      label,
      form.choice(label, { ...bind(axis), get: () => labelOf(axis) }, () => optionsFrom(labels())),
    );
  const choices = fieldGrid(choice("Across", "across"), choice("Up", "up"));
  const element = h("div", { class: "panel", hidden: true }, choices, chart);
  element.addEventListener("reveal", refresh);
  run.watch(refresh);
  return element;
}
