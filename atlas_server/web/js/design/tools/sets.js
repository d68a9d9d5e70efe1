/** @import {Side} from "../state.js" */
/** @import {Tool} from "./gestures.js" */
import * as joints from "./joints.js";
import { FORCE, MASS, SPRING } from "./loads.js";
import { BODY, BODY_MOUNTS, FRAME_MOUNTS, OBSTACLE, SPACE } from "./regions.js";
import { DRAW, POSE, TARGET } from "./targets.js";

/** @type {Tool} */
export const SELECT = {
  icon: "select",
  label: "Select",
  key: "v",
  hint: "Drag a point to move it, or the paper to pan.",
  press: () => null,
};

const { HINGE, LINK, SLIDER, SLOT, GEARS } = joints;

/**
 * The tools for a task and for a linkage: those in the bar, and those under More.
 * @type {Record<Side, {shown: Tool[], more: Tool[]}>}
 */
export const TOOL_SETS = {
  task: {
    shown: [SELECT, DRAW, TARGET, POSE, joints.OFFERED_PIVOT, SPACE, OBSTACLE],
    more: [
      BODY,
      FRAME_MOUNTS,
      BODY_MOUNTS,
      HINGE,
      SLIDER,
      LINK,
      joints.OFFERED_CYLINDER,
      GEARS,
      FORCE,
      MASS,
      SPRING,
    ],
  },
  own: {
    shown: [SELECT, LINK, joints.TRACER, joints.PIVOT, SLIDER, SLOT, joints.CYLINDER],
    more: [GEARS, SPRING, FORCE, MASS, BODY],
  },
};

/** @param {Side} side */
export const toolsOf = (side) => [...TOOL_SETS[side].shown, ...TOOL_SETS[side].more];
