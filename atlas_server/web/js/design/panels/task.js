// The task as numbers to type.

/** @import {Editor} from "../editor.js" */
/** @import {Binding} from "../../ui/form.js" */
/** @import {Draft} from "../state.js" */
import { h } from "../../lib/dom.js";
import { partOf, positionCount, regionsOf, stretchCount } from "../../lib/task.js";
import { button, row, section } from "../../ui/controls.js";
import { Form, field, fieldGrid, formPanel } from "../../ui/form.js";
import { convertAngles } from "../edits.js";
import { pictureSection } from "../picture.js";
import { addPivot } from "../structure.js";
import { shapeOf } from "./controls.js";
import { pointTable, regionSection, structureSections } from "./parts.js";
import { positionActions, positionTable, ROWS_SHOWN, tolerances } from "./positions.js";

/**
 * The name and the units. They stay while the rest of a panel is made anew.
 * @param {Draft} draft
 */
export function identity(draft) {
  const form = new Form();
  /** @type {Binding<any>} */
  const angles = {
    get: () => draft.task.angleUnit,
    set: (unit) => draft.edit(({ task }) => convertAngles(task, unit)),
  };
  const element = h(
    "div",
    { class: "stack" },
    field("Name", form.text("Name", draft.bind("task", "name"), "Untitled")),
    fieldGrid(
      field("Length unit", form.text("Length unit", draft.bind("task", "lengthUnit"), "such as mm")),
      field("Angles in", form.choice("Angles in", angles, { DEGREES: "Degrees", RADIANS: "Radians" })),
    ),
  );
  draft.watch(() => form.refresh());
  return element;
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

/** @param {Editor} editor */
export function taskPanel(editor) {
  const { draft } = editor;
  let first = 0;
  /** @param {number} start */
  const turnTo = (start) => {
    first = start;
    refresh();
  };
  const shape = () => {
    const { task, picture } = draft.work;
    if (first >= positionCount(task)) first = 0;
    const sizes = [
      first,
      positionCount(task),
      stretchCount(task),
      regionsOf(task).map((one) => one.corners.length),
    ];
    const units = [task.angleUnit, task.lengthUnit];
    return [
      shapeOf(task),
      task.motions.map((one) => [partOf(one), (one.corridor?.length ?? 0) > 1]),
      task.input,
      sizes,
      units,
      !picture,
    ];
  };
  const addOne = () => draft.edit(({ task }) => addPivot(task, [0, 0]));
  /** @param {Form} form */
  const build = (form) => [
    section(
      "Positions",
      pager(first, positionCount(draft.task), turnTo),
      positionTable(draft, form, first),
      positionActions(draft, form),
      tolerances(draft, form, first),
    ),
    section(
      "Pivots and other points",
      pointTable(draft, form),
      row(button("Add pivot", addOne, { icon: "plus" })),
    ),
    structureSections(draft, form),
    regionSection(draft, form),
    pictureSection(draft, form, editor),
  ];
  const { element, refresh } = formPanel(draft.on("task"), shape, build);
  element.prepend(identity(draft));
  return element;
}
