// The table of a task's positions: a row for each, and a column for each number that a motion prescribes.

/** @import {Task} from "../../types.js" */
/** @import {MenuItem} from "../../ui/controls.js" */
/** @import {Binding, Form} from "../../ui/form.js" */
/** @import {Draft} from "../state.js" */
import { h } from "../../lib/dom.js";
import { unitName } from "../../lib/format.js";
import { carriersOf, idsOf, movingLinks, slides } from "../../lib/parts.js";
import {
  corridorsOf,
  entriesOf,
  isAngular,
  partOf,
  positionCount,
  stretchCount,
  tracksOf,
} from "../../lib/task.js";
import { button, folder, iconButton, menu, table } from "../../ui/controls.js";
import { fieldGrid } from "../../ui/form.js";
import {
  addPosition,
  addTarget,
  keepLevel,
  prescribe,
  removePosition,
  setEntry,
  setTiming,
  trace,
} from "../edits.js";

export const ROWS_SHOWN = 50;

/** @typedef {{motion: number, axis: number, title: string}} Column */

/** @type {(task: Task) => Column[]} */
function columnsOf(task) {
  return task.motions.flatMap((each, motion) => {
    const titles = each.point ? ["x", "y"] : [isAngular(task, each) ? unitName(task, true) : "travel"];
    return titles.map((title, axis) => ({ motion, axis, title: `${partOf(each)} ${title}` }));
  });
}

/** @type {(task: Task, column: Column, index: number) => number | null | undefined} */
function valueAt(task, { motion, axis }, index) {
  const prescribed = task.motions[motion];
  const entry = (tracksOf(task).find((track) => track.motion === prescribed)?.spots ?? entriesOf(prescribed))[
    index
  ];
  return Array.isArray(entry) ? entry[axis] : entry;
}

/**
 * @param {Draft} draft
 * @param {Form} form
 * @param {number} first The index of the first row that is shown.
 */
export function positionTable(draft, form, first) {
  const columns = columnsOf(draft.task);
  /** @type {(column: Column, index: number) => HTMLElement} */
  const cell = (column, index) => {
    const get = () => valueAt(draft.task, column, index);
    /** @type {Binding<number>["set"]} */
    const set = (value, gesture) =>
      draft.edit(
        ({ task }) => setEntry(task, task.motions[column.motion], { index, axis: column.axis }, value),
        gesture,
      );
    return form.number(`${column.title} at position ${index + 1}`, { get, set }, { placeholder: "free" });
  };
  const length = Math.min(ROWS_SHOWN, positionCount(draft.task) - first);
  const rows = Array.from({ length }, (_, i) => first + i).map((index) => [
    index + 1,
    ...columns.map((column) => cell(column, index)),
    iconButton("close", `Remove position ${index + 1}`, () =>
      draft.edit((work) => removePosition(work, index)),
    ),
  ]);
  return length > 0 && table(["#", ...columns.map(({ title }) => title), ""], rows);
}

/**
 * What else could be prescribed, and what could be left free again.
 * @param {Draft} draft
 * @returns {MenuItem[]}
 */
function motionItems(draft) {
  const { task } = draft;
  /** @type {(label: string, change: (task: Task) => unknown) => MenuItem} */
  const item = (label, change) => ({ label, run: () => draft.edit((work) => change(work.task)) });
  /** @type {(kind: "point" | "link" | "joint", ids: string[]) => string[]} */
  const unprescribed = (kind, ids) => ids.filter((id) => !task.motions.some((motion) => motion[kind] === id));
  const links = idsOf(movingLinks(task));
  const carried = idsOf(task.points).filter((id) =>
    carriersOf(task, id).every((link) => links.includes(link.id)),
  );
  return [
    ...links.map((link) => item(`Keep ${link} level`, (changed) => keepLevel(changed, link))),
    ...unprescribed("link", links).map((link) =>
      item(`The turn of ${link}`, (one) => prescribe(one, { link }, 0)),
    ),
    ...unprescribed("joint", idsOf(task.joints)).map((joint) =>
      item(`The ${slides(task, joint) ? "travel" : "angle"} of ${joint}`, (one) =>
        prescribe(one, { joint }, 0),
      ),
    ),
    ...unprescribed("point", carried).map((point) =>
      item(`The path of ${point}`, (one) => trace(one, point)),
    ),
    ...task.motions.map((motion, i) =>
      item(`Leave ${partOf(motion)} free`, (one) => one.motions.splice(i, 1)),
    ),
  ];
}

/** @type {(draft: Draft, form: Form) => HTMLElement} */
export function positionActions(draft, form) {
  const add = () =>
    draft.edit(({ task }) => (task.motions.length ? addPosition(task) : addTarget(task, [0, 0], 1)));
  const timing = form.check("Timed input", {
    get: () => draft.task.motions.some(({ joint }) => joint && joint === draft.task.input),
    set: (timed) => draft.edit(({ task }) => setTiming(task, !!timed)),
  });
  return h(
    "div",
    { class: "row spread wrap" },
    button("Add position", add, { icon: "plus" }),
    movingLinks(draft.task).length > 0 && menu("Prescribe", () => motionItems(draft)),
    draft.task.motions.length > 0 && timing,
  );
}

/**
 * A motion's own tolerance at each position, and its corridor in the stretch that follows.
 * @type {(draft: Draft, form: Form, index: number, first: number) => HTMLElement}
 */
function ownTolerances(draft, form, index, first) {
  const motion = () => draft.task.motions[index];
  const [part, count] = [partOf(motion()), positionCount(draft.task)];
  /** @type {(name: "tolerances" | "corridor", list: () => (number | null)[], i: number) => Binding<number>} */
  const entry = (name, list, i) => ({
    get: () => list()[i],
    set: (value, gesture) =>
      draft.bind("task", "motions", index, name).set(list().with(i, value ?? null), gesture),
  });
  const own = () => Array.from({ length: count }, (_, i) => motion().tolerances?.[i] ?? null);
  const corridors = () => corridorsOf(draft.task, motion());
  const rows = Array.from({ length: Math.min(ROWS_SHOWN, count - first) }, (_, i) => first + i).map((i) => [
    i + 1,
    form.number(`${part} tolerance at position ${i + 1}`, entry("tolerances", own, i), {
      placeholder: "as above",
    }),
    i < stretchCount(draft.task) &&
      form.number(`${part} corridor after position ${i + 1}`, entry("corridor", corridors, i), {
        placeholder: "free",
      }),
  ]);
  return table(["#", `${part} tolerance`, "corridor to the next"], rows);
}

/** @type {(draft: Draft, form: Form, first: number) => (HTMLElement | false)[]} */
export function tolerances(draft, form, first) {
  const { task } = draft;
  const judged = [...task.motions.entries()].filter(([, { joint }]) => !joint || joint !== task.input);
  const fields = judged.flatMap(([index, motion]) => {
    const [of, unit] = [partOf(motion), unitName(task, isAngular(task, motion))];
    const list = draft.bind("task", "motions", index, "corridor");
    /** @type {Binding<number>} */
    const corridor = {
      get: () => (list.get()?.length === 1 ? list.get()[0] : undefined),
      set: (width, gesture) => list.set(width === undefined ? undefined : [width], gesture),
    };
    const tolerance = draft.bind("task", "motions", index, "tolerance");
    return [
      task.motions.length > 1 && h("b", { class: "wide" }, of),
      form.quantity("Tolerance", unit, tolerance, { of, placeholder: "exact", start: 1 }),
      form.quantity("Corridor", unit, corridor, {
        of,
        placeholder: (motion.corridor?.length ?? 0) > 1 ? "as below" : "free",
        start: 1,
      }),
    ];
  });
  const varied = task.motions.some(({ tolerances: own, corridor = [] }) => own || corridor.length > 1);
  const tables = judged.map(([index]) => ownTolerances(draft, form, index, first));
  return [fieldGrid(...fields), judged.length > 0 && folder("For each position", varied, tables)];
}
