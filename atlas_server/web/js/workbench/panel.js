// The user's own linkage as numbers to type.

/** @import {Editor} from "../design/editor.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Child} from "../lib/dom.js" */
/** @import {Binding, Form} from "../ui/form.js" */
import { shapeOf } from "../design/panels/controls.js";
import { pointTable, regionSection, structureSections } from "../design/panels/parts.js";
import { identity } from "../design/panels/task.js";
import { pictureSection } from "../design/picture.js";
import { length, unitName, withUnit } from "../lib/format.js";
import { button, iconButton, row, section, table } from "../ui/controls.js";
import { field, formPanel } from "../ui/form.js";
import { toast } from "../ui/messages.js";
import { lengthOf, spansOf } from "../viewer/dimensions.js";
import { setLength } from "./lengths.js";
import { toggleLock } from "./own.js";

/** @type {(draft: Draft, form: Form, ends: string[]) => HTMLElement} */
function lengthInput(draft, form, ends) {
  /** @type {Binding<number>} */
  const binding = {
    get: () => draft.work.own && lengthOf(draft.work.own, ends),
    set: (typed = 0, gesture) => {
      draft.edit(({ own }) => {
        if (!own || setLength(own, ends, typed)) return;
        toast(
          `The other links cannot close the linkage if this is ${length(typed, draft.task)}. Drag a pin instead.`,
        );
      }, gesture);
      form.refresh();
    },
  };
  return form.number(`Length ${ends.join(" to ")}`, binding, { required: true });
}

/** @type {(draft: Draft, form: Form, point: string) => HTMLElement} */
function lockButton(draft, form, point) {
  const control = iconButton("lock", `Lock ${point}`, () => toggleLock(draft, point));
  form.follow(() => {
    control.ariaPressed = `${!!draft.work.own?.locked?.includes(point)}`;
  });
  return control;
}

/** @type {(editor: Editor, form: Form) => (Child | Child[])[]} */
function sections(editor, form) {
  const { draft } = editor;
  const { own } = draft.work;
  if (!own) return [];
  const spans = spansOf(own).map(({ link, ends }) => [
    link,
    ends.join(" – "),
    lengthInput(draft, form, ends),
  ]);
  const joints = Object.fromEntries(
    own.joints.map(({ id, links }) => [id, `${id}: ${links[1]} on ${links[0]}`]),
  );
  const points = pointTable(draft, form, (id) => [lockButton(draft, form, id)]);
  const discard = () => draft.edit((work) => Object.assign(work, { own: undefined }));
  return [
    own.joints.length > 0 && field("Driven by", form.choice("Driven by", draft.bind("own", "input"), joints)),
    spans.length > 0 &&
      section("Lengths", table(["Link", "Between", withUnit("Length", unitName(draft.task, false))], spans)),
    points && section("Points", points),
    structureSections(draft, form),
    regionSection(draft, form),
    pictureSection(draft, form, editor),
    row(button("Discard this linkage", discard, { icon: "trash", kind: "quiet" })),
  ];
}

/** @param {Editor} editor */
export function linkagePanel(editor) {
  const { draft } = editor;
  const shape = () => {
    const { own, task, picture } = draft.work;
    return [shapeOf(draft.parts), own && spansOf(own), task.lengthUnit, task.angleUnit, !picture];
  };
  const { element } = formPanel(draft.on("own"), shape, (form) => sections(editor, form));
  element.prepend(identity(draft));
  return element;
}
