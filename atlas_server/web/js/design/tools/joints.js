// The tools that draw links and join them.

/** @import {Joint, Parts} from "../../types.js" */
/** @import {Spot} from "../picking.js" */
/** @import {Tool} from "./gestures.js" */
import { fullTurn } from "../../lib/format.js";
import { direction, distance, polar, roundStep } from "../../lib/geometry.js";
import { carriersOf, GROUND, groundPoints, idsOf, named, travels } from "../../lib/parts.js";
import { positionCount } from "../../lib/task.js";
import { toast } from "../../ui/messages.js";
import { prescribe } from "../edits.js";
import { moverAt, seat } from "../picking.js";
import { addBar, addCylinder, addJoint, addLink, addPivot, addPoint, carry } from "../structure.js";
import { click, span, steadied, stroke } from "./gestures.js";

/** What a cylinder's stroke is at first, as a share of its closed length. */
const USUAL_STROKE = 0.7;
/** How far a first hinge is asked to swing, as a share of a turn. */
const FIRST_SWING = 1 / 8;

/**
 * What a slider or a slot runs along: a link that its pin lies over or that the drag ends on, or else the frame.
 * @type {(parts: Parts, from: Spot, to: Spot) => Pick<Joint, "axis"> & {guide: string}}
 */
function trackOf(parts, from, to) {
  const riders = from.point ? idsOf(carriersOf(parts, from.point)) : [from.link];
  const ends = [from.link, to.link, ...idsOf(carriersOf(parts, to.point ?? ""))];
  const guide = ends.find((id) => id && id !== GROUND && !riders.includes(id)) ?? GROUND;
  return { guide, axis: to.point ? polar(1, direction(from.at, to.at)) : steadied(from.at, to.at) };
}

/** @type {Tool} */
export const OFFERED_PIVOT = {
  icon: "pivot",
  label: "Pivot",
  key: "g",
  hint: "Click where the linkage must be fixed to the ground.",
  press: (editor, pixel) => {
    editor.draft.edit(({ task }) => editor.select(`Pivot ${addPivot(task, editor.placeAt(pixel))}`));
    return {};
  },
};

/** @type {Tool} */
export const PIVOT = {
  icon: "pivot",
  label: "Pivot",
  key: "g",
  hint: "Click a pin to fix it to the ground, or to free it again.",
  ...click((parts, spot) => {
    const point = seat(parts, spot);
    carry(parts, GROUND, point, !spot.point || !groundPoints(parts).includes(point));
  }),
};

/** @type {Tool} */
export const HINGE = {
  icon: "hinge",
  label: "Hinge",
  key: "h",
  hint: "Click where a body or a crank turns on the frame.",
  ...click((parts, spot, { task }) => {
    const point = seat(parts, spot);
    if (parts.joints.some((joint) => joint.point === point)) return;
    const link = moverAt(parts, spot) ?? addLink(parts, "arm", []);
    const joint = addJoint(parts, "hinge", { links: [GROUND, link], point });
    if (!positionCount(task))
      prescribe(task, { joint }, Number((FIRST_SWING * fullTurn(task)).toPrecision(2)));
  }),
};

/** @type {Tool} */
export const LINK = {
  icon: "bar",
  label: "Link",
  key: "l",
  hint: "Drag from one end to the other. An end on a pin or on another link is joined to it.",
  ...stroke((parts, from, to) => addBar(parts, seat(parts, from), seat(parts, to))),
};

/** @type {Tool} */
export const TRACER = {
  icon: "tracer",
  label: "Point",
  key: "p",
  hint: "Drag from a link to where it carries another point. Its path is drawn.",
  ...stroke((parts, from, to) => {
    const link = from.point ? moverAt(parts, from) : from.link;
    if (!link) return toast("Start on the link that is to carry the point.");
    carry(parts, link, to.point ?? addPoint(parts, to.at, ["P", "Q", "R"]));
  }),
};

/** @type {Tool} */
export const SLIDER = {
  icon: "slider",
  label: "Slider",
  key: "j",
  hint: "Drag from a pin or a body the way it slides. End on a link to slide along that, not the frame.",
  ...span(({ draft }, from, to) =>
    draft.editParts((parts, { task }) => {
      const { guide, axis } = trackOf(parts, from, to);
      const point = seat(parts, from);
      if (guide === GROUND) carry(parts, GROUND, point, false);
      const body = named(parts.links, moverAt(parts, from));
      const rider = body?.outline ? body.id : addLink(parts, "block", []);
      const joint = addJoint(parts, "slider", { type: "PRISMATIC", links: [guide, rider], point, axis });
      if (parts === task && !positionCount(task))
        prescribe(task, { joint }, roundStep(distance(from.at, to.at)));
    }),
  ),
};

/** @type {Tool} */
export const SLOT = {
  icon: "slot",
  label: "Slot",
  key: "t",
  hint: "Drag from a pin along its slot. End on a link to cut the slot in that, not in the frame.",
  ...stroke((parts, from, to) => {
    const { guide, axis } = trackOf(parts, from, to);
    const rider = moverAt(parts, from) ?? (groundPoints(parts).includes(from.point ?? "") && GROUND);
    if (!rider || rider === guide) return toast("Start on the pin that is to travel in the slot.");
    const point = seat(parts, from);
    carry(parts, guide, point, false);
    addJoint(parts, "slot", { type: "SLOT", links: [guide, rider], point, axis });
  }),
};

/** @type {Tool} */
export const CYLINDER = {
  icon: "cylinder",
  label: "Cylinder",
  key: "c",
  hint: "Drag from one eye to the other. It becomes the input. An eye on the paper is fixed to the frame.",
  ...stroke((parts, from, to) => {
    parts.input = addCylinder(parts, seat(parts, from, GROUND), seat(parts, to, GROUND));
  }),
};

/** @type {Tool} */
export const OFFERED_CYLINDER = {
  icon: "cylinder",
  label: "Cylinder",
  key: "c",
  hint: "Drive the task with a cylinder that the search places. Drag anywhere to show its closed length.",
  ...span((editor, from, to) => {
    const [closedLength, stroke] = [1, USUAL_STROKE].map((share) =>
      Number((share * distance(from.at, to.at)).toPrecision(2)),
    );
    editor.draft.edit(({ task }) =>
      Object.assign(task, { cylinder: { closedLength, stroke }, input: undefined }),
    );
    editor.use();
  }),
};

/** @type {Tool} */
export const GEARS = {
  icon: "gear",
  label: "Gears",
  key: "e",
  hint: "Drag from one joint to another on the same link, to couple them by gears, a belt or a rack.",
  ...stroke((parts, from, to) => {
    const [firsts, seconds] = [from, to].map((spot) =>
      parts.joints.filter(({ point }) => point === spot.point),
    );
    const [pair] = firsts.flatMap((a) =>
      seconds.filter((b) => b.links.some((link) => a.links.includes(link))).map((b) => [a, b]),
    );
    if (!pair) return toast("Gears couple two joints that have a link in common, such as two pivots.");
    const pinionFirst = pair.toSorted((a, b) => Number(travels(a)) - Number(travels(b)));
    const ratio = pair.some(travels) ? roundStep(distance(from.at, to.at) / 5) : -1;
    parts.couplings = [...(parts.couplings ?? []), { joints: idsOf(pinionFirst), ratio }];
  }),
};
