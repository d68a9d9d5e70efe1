// The task as numbers to type.

/** @import {Pair, Task} from "../types.js" */
/** @import {Binding} from "../ui/form.js" */
/** @import {Draft} from "./state.js" */
import { h, refill } from "../lib/dom.js";
import { partOf, polygonsOf, positionCount, structureOf } from "../lib/task.js";
import { button, iconButton, row, section, table } from "../ui/controls.js";
import { Form, field, fieldGrid } from "../ui/form.js";
import { addPivot, convertAngles, removePoint } from "./edits.js";
import { regionName, removeRegion } from "./handles.js";
import { positionActions, positionTable, ROWS_SHOWN, tolerances } from "./positions.js";

/** @type {(draft: Draft, form: Form) => HTMLElement[]} */
function identity(draft, form) {
  /** @type {(name: "name" | "lengthUnit") => Binding<string>} */
  const bind = (name) => ({
    get: () => draft.task[name],
    set: (value) => draft.edit(({ task }) => Object.assign(task, { [name]: value })),
  });
  /** @type {Binding<any>} */
  const angles = {
    get: () => draft.task.angleUnit,
    set: (unit) => draft.edit(({ task }) => convertAngles(task, unit)),
  };
  return [
    field("Name", form.text("Name", bind("name"), "Untitled task")),
    fieldGrid(
      field("Length unit", form.text("Length unit", bind("lengthUnit"), "such as mm")),
      field("Angles in", form.choice("Angles in", angles, { DEGREES: "Degrees", RADIANS: "Radians" })),
    ),
  ];
}

/**
 * Inputs for the x and y of a place.
 * @param {Draft} draft
 * @param {Form} form
 * @param {string} name
 * @param {{read: (task: Task) => Pair | undefined, write: (task: Task, at?: Pair) => unknown, required?: boolean}} place
 */
function coordinates(draft, form, name, { read, write, required }) {
  return ["x", "y"].map((letter, axis) => {
    /** @param {number | undefined} value */
    const set = (value) => {
      const [x, y] = read(draft.task) ?? [0, 0];
      draft.edit(({ task }) => write(task, value === undefined ? undefined : axis ? [x, value] : [value, y]));
    };
    return form.number(
      `${name} ${letter}`,
      { get: () => read(draft.task)?.[axis], set },
      { placeholder: "free", required },
    );
  });
}

/** @type {(draft: Draft, form: Form) => HTMLElement} */
function points(draft, form) {
  const moving = draft.task.motions.map(partOf);
  const rows = draft.task.points.flatMap(({ id }, i) => {
    const cells = coordinates(draft, form, id, {
      read: (task) => task.points[i].at,
      write: (task, at) => Object.assign(task.points[i], { at }),
    });
    const remove = iconButton("close", `Remove ${id}`, () => draft.edit(({ task }) => removePoint(task, id)));
    return moving.includes(id) ? [] : [[id, ...cells, remove]];
  });
  const add = button("Add pivot", () => draft.edit(({ task }) => addPivot(task, [0, 0])), { icon: "plus" });
  return section("Pivots and other points", rows.length > 0 && table(["", "x", "y", ""], rows), row(add));
}

/** @type {(draft: Draft, form: Form) => HTMLElement[]} */
function regions(draft, form) {
  return polygonsOf(draft.task).map((corners, region) => {
    const name = regionName(draft.task, region);
    const rows = corners.map((_, i) => [
      i + 1,
      ...coordinates(draft, form, `${name}, corner ${i + 1}`, {
        read: (task) => polygonsOf(task)[region][i],
        write: (task, at) => at && polygonsOf(task)[region].splice(i, 1, at),
        required: true,
      }),
    ]);
    const remove = button("Remove", () => draft.edit(({ task }) => removeRegion(task, region)), {
      icon: "trash",
      kind: "quiet",
    });
    return h("details", {}, h("summary", {}, name), table(["#", "x", "y"], rows), remove);
  });
}

/** @type {(first: number, count: number, turnTo: (first: number) => void) => HTMLElement | false} */
function pager(first, count, turnTo) {
  const starts = Array.from({ length: Math.ceil(count / ROWS_SHOWN) }, (_, page) => page * ROWS_SHOWN);
  const pages = starts.map((start) => [
    start,
    `Positions ${start + 1} to ${Math.min(count, start + ROWS_SHOWN)}`,
  ]);
  const binding = { get: () => `${first}`, set: (/** @type {unknown} */ start) => turnTo(Number(start)) };
  return count > ROWS_SHOWN && new Form().choice("Positions shown", binding, Object.fromEntries(pages));
}

/**
 * The controls are made anew only when the task gains or loses a part.
 * @param {Draft} draft
 */
export function taskPanel(draft) {
  const [heading, parts] = [new Form(), h("div", { class: "stack" })];
  let [form, built, first] = [new Form(), "", 0];
  /** @param {number} start */
  const turnTo = (start) => {
    first = start;
    refresh();
  };
  const refresh = () => {
    const { task } = draft;
    heading.refresh();
    const count = positionCount(task);
    if (first >= count) first = 0;
    const sizes = [
      first,
      count,
      polygonsOf(task).map(({ length }) => length),
      task.points.map(({ id }) => id),
    ];
    const wanted = JSON.stringify([structureOf(task), sizes, task.angleUnit, task.lengthUnit]);
    if (wanted === built) return form.refresh();
    [form, built] = [new Form(), wanted];
    const positions = [
      pager(first, count, turnTo),
      positionTable(draft, form, first),
      positionActions(draft, form),
    ];
    const outlines = regions(draft, form);
    refill(
      parts,
      section("Positions", positions, tolerances(draft, form)),
      points(draft, form),
      outlines.length > 0 && section("Regions", outlines),
    );
  };
  draft.watch(refresh);
  return h("div", { class: "panel" }, identity(draft, heading), parts);
}
