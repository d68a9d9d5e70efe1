// What the textbook view shows: a method's design, or a classic linkage.

/** @import {Design} from "../types.js" */
/** @import {TextbookDesign} from "../api/textbook.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Child} from "../lib/dom.js" */
/** @import {Method} from "./methods.js" */
/** @import {Values} from "./questions.js" */
import { fetchExampleLinkages } from "../api/motion.js";
import { fetchDesign } from "../api/textbook.js";
import { mechanismLink } from "../atlas/entry.js";
import { fill, h } from "../lib/dom.js";
import { angle, figure, sentence, words } from "../lib/format.js";
import { latestOnly } from "../lib/latest.js";
import { facts } from "../ui/controls.js";
import { failure, notice } from "../ui/messages.js";
import { analysed } from "../viewer/analysis.js";
import { exportMenu } from "../viewer/export.js";
import { simulate, sweepOver, sweepThrough } from "../viewer/movement.js";
import { viewer } from "../viewer/viewer.js";
import { editButton } from "../workbench/own.js";

/** @typedef {{title: string, content: Child, design?: Design}} Exhibit */

/** @type {(design: TextbookDesign, own: [string, Child][]) => HTMLElement} */
function summary({ linkage, dimensions, transmission, grashof, key }, own) {
  /** @type {[string, string][]} */
  const lengths = dimensions.map(({ name, value }) => [sentence(name), figure(value, 5)]);
  const closed = linkage.links.length > 2;
  const extremes = [transmission.least, transmission.greatest].map((value) => angle(value, {}));
  return facts([
    ...lengths,
    ...own,
    ["Transmission", closed && [...new Set(extremes)].join(" to ")],
    ["Class", grashof && words(grashof.kind)],
    ["In the atlas", closed && key && mechanismLink(key)],
  ]);
}

/** @type {(method: Method, values: Values) => Promise<Exhibit>} */
export async function solve(method, values) {
  const answer = await fetchDesign(method.operation, method.request?.(values) ?? values);
  const lesson = method.lesson(answer, values);
  const { design, notes = design?.notes ?? [], more = [], wholeRange } = lesson;
  const remarks = [...notes.map((note) => notice("info", note)), ...more];
  if (!design) return { title: "No four-bar does this", content: h("div", { class: "panel" }, remarks) };
  const { linkage, inputs, range } = design;
  const movement = await simulate(linkage, {}, wholeRange ? sweepOver(range) : sweepThrough(inputs));
  const about = [summary(design, lesson.facts ?? []), ...remarks];
  const exported = { linkage, inputs: wholeRange ? [] : inputs, name: method.title };
  const content = viewer({ movement, marks: lesson.marks }, exported, about, lesson.charts);
  return { title: sentence(design.name), content, design: exported };
}

/** @type {(name: string, draft: Draft) => Promise<Exhibit>} */
export async function classic(name, draft) {
  const all = await fetchExampleLinkages();
  const { title, linkage, inputs, lengthUnit } = all.find((one) => one.name === name) ?? all[0];
  const design = { linkage, inputs, lengthUnit: lengthUnit ?? undefined, name: title };
  return { title, content: await analysed(design, draft), design };
}

/**
 * Where the newest exhibit is shown. The one before stays, dimmed, until it comes.
 * @param {Draft} draft
 */
export function exhibition(draft) {
  const heading = h("div", { class: "commands" }, h("h2", {}, "Designing…"));
  const body = h("div", { class: "exhibit" });
  const element = h("div", { class: "showcase" }, heading, body);
  const latest = latestOnly();
  /** @param {Exhibit} exhibit */
  const put = ({ title, content, design }) => {
    element.ariaBusy = null;
    fill(heading, h("h2", {}, title), design && [editButton(draft, design), exportMenu(() => design)]);
    fill(body, content);
  };
  /** @type {(make: () => Promise<Exhibit>) => Promise<void>} */
  const present = (make) => {
    element.ariaBusy = "true";
    return latest(make(), put, (error) => {
      const problem = failure(error, () => present(make));
      put({ title: "No design", content: h("div", { class: "problem" }, problem) });
    });
  };
  return { element, present };
}
