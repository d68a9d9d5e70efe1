// The points, links, joints, gears and regions of a task or a linkage, as names and numbers.

/** @import {Joint, Link, Parts} from "../../types.js" */
/** @import {Child} from "../../lib/dom.js" */
/** @import {Binding, Form} from "../../ui/form.js" */
/** @import {Draft} from "../state.js" */
import { h } from "../../lib/dom.js";
import { radiansPer, unitName } from "../../lib/format.js";
import { polar, tidy } from "../../lib/geometry.js";
import { axisAngle, movingLinks, named, pistonPoints, travels } from "../../lib/parts.js";
import { regionsOf } from "../../lib/task.js";
import { folder, iconButton, row, section, table } from "../../ui/controls.js";
import { field, fieldGrid } from "../../ui/form.js";
import { term } from "../../ui/glossary.js";
import { JOINT_KINDS } from "../../viewer/dimensions.js";
import { removeRegion } from "../handles.js";
import { carry, movePoints, removeJoint, removeLink, removePoint } from "../structure.js";
import { coordinates, nameInput, removeButton } from "./controls.js";

/**
 * The places of the points that have no motion.
 * @param {Draft} draft
 * @param {Form} form
 * @param {(id: string) => Child[]} more Further cells for a point's row.
 */
export function pointTable(draft, form, more = () => []) {
  const { parts, side } = draft;
  const hidden = [...pistonPoints(parts), ...(parts.motions ?? []).map(({ point }) => point)];
  const rows = parts.points.flatMap(({ id }, i) => {
    if (hidden.includes(id)) return [];
    const cells = coordinates(draft, form, id, {
      read: ({ points }) => points[i].at,
      write: (changed, at) =>
        at ? movePoints(changed, [[id, at]]) : Object.assign(changed.points[i], { at }),
      required: side === "own",
    });
    const remove = iconButton("close", `Remove ${id}`, () => draft.editParts((one) => removePoint(one, id)));
    return [[nameInput(draft, form, "points", id), ...cells, ...more(id), remove]];
  });
  return rows.length > 0 && table(["", "x", "y", ...rows[0].slice(3).map(() => "")], rows);
}

/** @type {(draft: Draft, form: Form, link: Link) => HTMLElement} */
function linkFolder(draft, form, { id }) {
  const points = draft.parts.points.map((point) =>
    form.check(point.id, {
      get: () => named(draft.parts.links, id)?.points?.includes(point.id),
      set: (carried) => draft.editParts((parts) => carry(parts, id, point.id, !!carried)),
    }),
  );
  return folder(
    id,
    false,
    field("Name", nameInput(draft, form, "links", id)),
    h("div", { class: "row wrap", role: "group", "aria-label": `Points of ${id}` }, "Carries", points),
    row(removeButton(draft, id, (parts) => removeLink(parts, id))),
  );
}

/** @type {(draft: Draft, form: Form, joint: Joint, index: number) => HTMLElement} */
function jointFolder(draft, form, joint, index) {
  const { id, type = "REVOLUTE", links, point } = joint;
  const unit = radiansPer(draft.task);
  /** @type {(change: (joint: Joint, parts: Parts) => unknown, gesture?: unknown) => void} */
  const edit = (change, gesture) => draft.editParts((parts) => change(parts.joints[index], parts), gesture);
  /** @type {Binding<any>} */
  const kind = {
    get: () => type,
    set: (chosen) =>
      edit((changed) => {
        changed.type = chosen;
        changed.axis = travels(changed) ? (changed.axis ?? [1, 0]) : undefined;
      }),
  };
  /** @type {Binding<number>} */
  const heading = {
    get: () => tidy(axisAngle(draft.parts.joints[index]) / unit),
    set: (angle = 0, gesture) =>
      edit((changed) => Object.assign(changed, { axis: polar(1, angle * unit) }), gesture),
  };
  const swap = iconButton("swap", `Swap the links of ${id}`, () =>
    edit((changed) => changed.links.reverse()),
  );
  const relation = `${links[1]} ${travels(joint) ? "travels along" : "turns on"} ${links[0]}, at ${point}`;
  return folder(
    id,
    false,
    h("div", { class: "row spread muted" }, relation, swap),
    fieldGrid(
      field("Name", nameInput(draft, form, "joints", id)),
      field("Kind", form.choice(`Kind of ${id}`, kind, JOINT_KINDS)),
      travels(joint) &&
        form.quantity("Direction", unitName(draft.task, true), heading, { of: id, required: true }),
    ),
    row(removeButton(draft, id, (parts) => removeJoint(parts, id))),
  );
}

/**
 * A folder for each link and joint, and the ratio of each coupling.
 * @type {(draft: Draft, form: Form) => Child[]}
 */
export function structureSections(draft, form) {
  const { parts, side } = draft;
  const links = movingLinks(parts).map((link) => linkFolder(draft, form, link));
  const joints = parts.joints.map((joint, index) => jointFolder(draft, form, joint, index));
  const gears = (parts.couplings ?? []).map((coupling, i) => {
    const name = coupling.joints.join(" to ");
    const ratio = form.number(`Ratio of ${name}`, draft.bind(side, "couplings", i, "ratio"), {
      required: true,
    });
    const remove = () => draft.editParts(({ couplings }) => couplings?.splice(i, 1));
    return [name, ratio, iconButton("close", `Remove the gears from ${name}`, remove)];
  });
  return [
    gears.length > 0 && section("Gears, belts and racks", table(["", term("Ratio"), ""], gears)),
    links.length > 0 && section("Links", h("div", {}, links)),
    joints.length > 0 && section("Joints", h("div", {}, joints)),
  ];
}

/** @type {(draft: Draft, form: Form) => Child} */
export function regionSection(draft, form) {
  const folders = regionsOf(draft.parts).map(({ name, corners }, region) => {
    const rows = corners.map((_, i) => [
      i + 1,
      ...coordinates(draft, form, `${name}, corner ${i + 1}`, {
        read: (parts) => regionsOf(parts)[region].corners[i],
        write: (parts, at) => at && regionsOf(parts)[region].corners.splice(i, 1, at),
        required: true,
      }),
    ]);
    const remove = removeButton(draft, name, (parts) => removeRegion(parts, region));
    return folder(name, false, table(["#", "x", "y"], rows), row(remove));
  });
  return folders.length > 0 && section("Regions", h("div", {}, folders));
}
