// Controls that several of the editor's panels use.

/** @import {Pair, Parts} from "../../types.js" */
/** @import {Form} from "../../ui/form.js" */
/** @import {Draft} from "../state.js" */
import { idsOf } from "../../lib/parts.js";
import { button } from "../../ui/controls.js";
import { toast } from "../../ui/messages.js";
import { rename } from "../structure.js";

/**
 * Inputs for the x and y of a place or a vector.
 * @param {Draft} draft
 * @param {Form} form
 * @param {string} name
 * @param {{read: (parts: Parts) => Pair | undefined, write: (parts: Parts, at?: Pair) => unknown, required?: boolean}} place
 */
export function coordinates(draft, form, name, { read, write, required }) {
  return ["x", "y"].map((letter, axis) => {
    /** @type {(value: number | undefined, gesture: unknown) => void} */
    const set = (value, gesture) => {
      const [x, y] = read(draft.parts) ?? [0, 0];
      /** @type {Pair | undefined} */
      const at = value === undefined ? undefined : axis ? [x, value] : [value, y];
      draft.editParts((parts) => write(parts, at), gesture);
    };
    const get = () => read(draft.parts)?.[axis];
    return form.number(`${name} ${letter}`, { get, set }, { placeholder: "free", required });
  });
}

/**
 * An input for a part's name. The task and the linkage know a part by one name, so both take the new one.
 * @type {(draft: Draft, form: Form, kind: "points" | "links" | "joints", id: string) => HTMLElement}
 */
export function nameInput(draft, form, kind, id) {
  /** @param {string | undefined} name */
  const set = (name) => {
    if (!name || idsOf(draft.parts[kind]).includes(name)) {
      toast(name ? `Another part is called ${name}.` : "Every part needs a name.");
      return form.refresh();
    }
    draft.edit(({ task, own }) => {
      for (const parts of own ? [task, own] : [task])
        if (!idsOf(parts[kind]).includes(name)) rename(parts, kind, id, name);
    });
  };
  return form.text(`Name of ${id}`, { get: () => id, set });
}

/** @type {(draft: Draft, what: string, remove: (parts: Parts) => unknown) => HTMLElement} */
export function removeButton(draft, what, remove) {
  const control = button("Remove", () => draft.editParts(remove), { icon: "trash", kind: "quiet" });
  control.ariaLabel = `Remove ${what}`;
  return control;
}

/**
 * What decides which controls a panel of parts has.
 * @param {Parts} parts
 */
export function shapeOf({ points, links, joints, couplings = [] }) {
  return [
    idsOf(points),
    links.map(({ id, points: carried, outline, attach }) => [id, carried, outline?.length, attach?.length]),
    joints.map(({ id, type, links: joined }) => [id, type, joined]),
    couplings.map((coupling) => coupling.joints),
  ];
}
