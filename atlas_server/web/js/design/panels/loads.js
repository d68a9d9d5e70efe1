// What acts on a task's linkage or on the user's own: forces, torques, masses, springs and friction.

/** @import {LoadInput, SpringInput} from "api" */
/** @import {Child} from "../../lib/dom.js" */
/** @import {Binding, Form, NumberRules} from "../../ui/form.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Draft, Side} from "../state.js" */
import { h } from "../../lib/dom.js";
import { effortUnit, sentence, unitName } from "../../lib/format.js";
import { drawnAt, idsOf, isLoaded, movingLinks, named, slides } from "../../lib/parts.js";
import { stretchCount } from "../../lib/task.js";
import { button, folder, menu, remark, row, section } from "../../ui/controls.js";
import { field, fieldGrid, formPanel, optionsFrom } from "../../ui/form.js";
import { addToLoading, FORCE, GRAVITY, MASS, SPRING } from "../tools/loads.js";
import { removeButton, shapeOf } from "./controls.js";

/** With more stretches than this, a box for each would fill the panel. */
const MOST_STRETCH_BOXES = 40;

/** One force, torque, mass or spring, with its controls. */
class Item {
  /**
   * @param {Draft} draft
   * @param {Form} form
   * @param {"masses" | "loads" | "springs"} list
   * @param {number} index
   * @param {string} title
   */
  constructor(draft, form, list, index, title) {
    this.draft = draft;
    this.form = form;
    this.title = title;
    this.unit = unitName(draft.task, false);
    /** @type {(...path: (string | number)[]) => Binding<any>} */
    this.bind = (...path) => draft.bind(draft.side, "loading", list, index, ...path);
    this.remove = removeButton(draft, title, ({ loading }) => loading?.[list]?.splice(index, 1));
  }

  /** @type {(label: string, unit: string, path: (string | number)[], rules?: NumberRules) => HTMLElement} */
  number(label, unit, path, rules = { required: true }) {
    return this.form.quantity(label, unit, this.bind(...path), { of: this.title, ...rules });
  }

  /** @type {(label: string, path: (string | number)[], ids: string[]) => HTMLElement} */
  choice(label, path, ids) {
    return field(
      label,
      this.form.choice(`${this.title} ${label.toLowerCase()}`, this.bind(...path), optionsFrom(ids)),
    );
  }

  /** @param {(Child | Child[])[]} content */
  box(...content) {
    return h("section", { class: "item" }, row(h("h3", {}, this.title), this.remove), ...content);
  }
}

/**
 * Boxes that say in which stretches a load acts.
 * @param {Item} item
 */
function stretchBoxes({ draft, form, bind }) {
  const all = Array.from({ length: stretchCount(draft.task) }, (_, i) => i + 1);
  if (all.length < 2 || all.length > MOST_STRETCH_BOXES) return false;
  const { get, set } = bind("stretches");
  /** @type {() => number[]} */
  const acting = () => get() ?? all;
  const boxes = all.map((stretch) =>
    form.check(`${stretch}`, {
      get: () => acting().includes(stretch),
      set: (wanted) => {
        const chosen = all.filter((other) => (other === stretch ? wanted : acting().includes(other)));
        set(chosen.length < all.length ? chosen : undefined);
      },
    }),
  );
  return folder(
    "Only in some stretches",
    !!get(),
    remark("Stretch 1 leads from position 1 to 2."),
    h("div", { class: "row wrap" }, boxes),
  );
}

/** @type {(item: Item, load: LoadInput) => HTMLElement} */
function loadBox(item, { point }) {
  const { parts } = item.draft;
  const fields = point
    ? [
        item.number("Right", "N", ["force", 0]),
        item.number("Up", "N", ["force", 1]),
        item.choice("At", ["point"], idsOf(parts.points)),
      ]
    : [
        item.number("Counter-clockwise", effortUnit(false), ["torque"]),
        item.choice("On", ["link"], idsOf(movingLinks(parts))),
      ];
  return item.box(fieldGrid(...fields), stretchBoxes(item));
}

/** @param {Item} item */
function massBox(item) {
  return item.box(
    fieldGrid(
      item.number("Mass", "kg", ["mass"]),
      item.number("Inertia", "kg m²", ["inertia"], { placeholder: "none" }),
      item.number("Centre x", item.unit, ["centre", 0]),
      item.number("Centre y", item.unit, ["centre", 1]),
    ),
  );
}

/** @type {(item: Item, spring: SpringInput) => HTMLElement} */
function springBox(item, { ends }) {
  const { draft, form, unit } = item;
  const forTask = draft.side === "task";
  const movable = ends.filter((end) => !draft.parts.joints.some(({ point }) => point === end));
  const placed = form.check("The search places its ends", {
    get: () => movable.every((end) => !drawnAt(draft.parts, end)),
    set: (free) =>
      draft.editParts((parts) => {
        for (const end of movable) {
          const carrier = parts.links.find(({ points }) => points?.includes(end));
          Object.assign(named(parts.points, end) ?? {}, {
            at: free ? undefined : (carrier?.attach?.[0] ?? [0, 0]),
          });
        }
      }),
  });
  const any = { placeholder: "any" };
  return item.box(
    fieldGrid(
      item.number("Tension", "N", ["tension"], forTask ? { placeholder: "automatic" } : undefined),
      item.number("Stiffness", `N/${unit}`, ["stiffness"], { placeholder: "0", start: 1 }),
      forTask && item.number("Shortest", unit, ["minLength"], any),
      forTask && item.number("Longest", unit, ["maxLength"], any),
    ),
    forTask && movable.length > 0 && placed,
  );
}

/** @type {(draft: Draft, form: Form) => HTMLElement} */
function frictionFolder(draft, form) {
  const friction = draft.bind(draft.side, "loading", "friction");
  const usual = { coefficient: 0.1, pinDiameter: draft.task.constraints.plates?.pinDiameter ?? 5 };
  const wanted = form.check("Friction in the pins", {
    get: () => !!friction.get(),
    set: (on) => friction.set(on ? usual : undefined),
  });
  /** @type {(label: string, unit: string, name: string) => HTMLElement} */
  const number = (label, unit, name) =>
    form.quantity(label, unit, draft.bind(draft.side, "loading", "friction", name), { required: true });
  const sizes = () => [
    number("Coefficient", "", "coefficient"),
    number("Pin diameter", unitName(draft.task, false), "pinDiameter"),
  ];
  return h("div", { class: "stack" }, wanted, friction.get() && fieldGrid(...sizes()));
}

/** @type {(draft: Draft, form: Form) => HTMLElement} */
function loadLimits(draft, form) {
  const { task } = draft;
  /** @type {(label: string, unit: string, name: string, start: number) => HTMLElement} */
  const limit = (label, unit, name, start) =>
    form.quantity(label, unit, draft.bind("task", "constraints", name), { placeholder: "no limit", start });
  return section(
    "Limits",
    fieldGrid(
      limit("Most effort", effortUnit(!!task.cylinder || slides(task, task.input)), "maxEffort", 100),
      limit("Most pin force", "N", "maxJointForce", 1000),
    ),
  );
}

/** @type {(editor: Editor, form: Form) => (Child | Child[])[]} */
function sections(editor, form) {
  const { draft } = editor;
  const { loading } = draft.parts;
  const { loads = [], masses = [], springs = [] } = loading ?? {};
  const gravity = draft.bind(draft.side, "loading", "gravity");
  const torques = () =>
    idsOf(movingLinks(draft.parts)).map((link) => ({
      label: `On ${link}`,
      run: () => draft.editParts((parts) => addToLoading(parts, "loads", { link, torque: 1 })),
    }));
  const adders = [FORCE, MASS, SPRING].map((tool) =>
    button(tool.label, () => editor.use(tool), { icon: tool.icon }),
  );
  return [
    !isLoaded(loading) &&
      remark("Say what acts on the linkage, to see what its motor must give and its pins must carry."),
    fieldGrid(...adders, movingLinks(draft.parts).length > 0 && menu("Torque", torques, { icon: "redo" })),
    loads.map((load, i) =>
      loadBox(new Item(draft, form, "loads", i, `${load.point ? "Force" : "Torque"} ${i + 1}`), load),
    ),
    masses.map(({ link }, i) => massBox(new Item(draft, form, "masses", i, `Mass of ${link}`))),
    springs.map((spring, i) => springBox(new Item(draft, form, "springs", i, sentence(spring.id)), spring)),
    isLoaded(loading) && [
      form.check("Gravity", {
        get: () => !!gravity.get(),
        set: (on) => gravity.set(on ? GRAVITY : undefined),
      }),
      frictionFolder(draft, form),
      draft.side === "task" && loadLimits(draft, form),
    ],
  ];
}

/** @type {(editor: Editor, side: Side) => HTMLElement} */
export function loadsPanel(editor, side) {
  const { draft } = editor;
  const shape = () => {
    const { task, parts } = draft;
    const { loads = [], masses = [], springs = [], friction } = parts.loading ?? {};
    const items = [
      loads.map(({ point }) => !point),
      masses.map(({ link }) => link),
      springs.map((one) => [one.id, one.ends]),
    ];
    return [
      shapeOf(parts),
      items,
      !friction,
      stretchCount(task),
      task.lengthUnit,
      task.input,
      !task.cylinder,
    ];
  };
  return formPanel(draft.on(side), shape, (form) => sections(editor, form)).element;
}
