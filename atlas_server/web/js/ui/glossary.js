// What the page's figures and fields mean. A label that is listed here explains itself when it is pointed at,
// touched or focused.

import { h } from "../lib/dom.js";
import { clamp } from "../lib/geometry.js";

const TRANSMISSION =
  "The worst angle at which one link pushes the next. At 90° all the force drives the motion; near 0° the linkage jams. Above 30° is usually good.";
const EFFORT =
  "The torque that the motor must give under the loads, or the force of a slider, cylinder or hand.";
const PIN_FORCE = "The largest force that any one joint carries under the loads.";

/** @type {Record<string, string>} */
const MEANINGS = {
  Links: "How many rigid parts it has, the frame among them.",
  Error: "The worst miss of a target, over all positions.",
  Stray: "How far a part strays between two positions, where it comes nearest to the edge of its corridor.",
  Transmission: TRANSMISSION,
  "Transmission angle": TRANSMISSION,
  "Least transmission": TRANSMISSION,
  "Least transmission in it": TRANSMISSION,
  Size: "The lengths of all moving links, added up.",
  Effort: EFFORT,
  "Most effort": `${EFFORT} No result needs more.`,
  "Pin force": PIN_FORCE,
  "Most pin force": `${PIN_FORCE} No result has more.`,
  Layers: "How many layers of flat plates the moving links need, so that nothing collides.",
  Input: "Whether a motor can turn it round and round, or it has to go back the way it came.",
  "Input's range": "How far the input can go from where it is drawn, before the linkage jams.",
  "In the atlas": "The key of its topology: which links are joined to which, whatever their lengths.",
  Class: "Grashof's class of a four-bar: which of its links can turn fully.",
  "Time ratio": "How much longer the slow stroke takes than the quick one, at a steady input speed.",
  "Straight for": "The longest part of the path that is nearly a straight line.",
  Freedoms: "How many inputs it needs. With one, a single motor fixes the whole motion.",
  "Position error": "The miss of the target at each position.",
  "Angle error": "The miss of the prescribed angle at each position.",
  "Stray from the way":
    "Between two positions: how far a point is from the straight line between its targets, or an angle from the range between its two values.",
  Velocity: "How fast the outputs move, for each unit that the input moves.",
  "Angular velocity": "How fast the links on the frame turn, for each unit that the input moves.",
  Tolerance: "The largest miss of a target that still meets the task.",
  Corridor:
    "How far the part may stray between two positions: a point from the straight line, an angle from the range between its values.",
  "Shortest link": "The least distance between two pins of one link.",
  "Longest link": "The greatest distance between two pins of one link, or from a pin to a traced point.",
  "Hole tolerance":
    "How far each hole may be off when it is made. The error that this causes counts as a miss.",
  "Closed length": "The distance between the cylinder's eyes when it is pushed in.",
  Stroke: "How far a cylinder or a slider travels from one end to the other.",
  Tension: "The spring's pull as it is drawn. A gas spring pushes, so its tension is negative.",
  Stiffness: "How much the pull grows for each unit of stretch.",
  Ratio:
    "How far the second joint moves for each unit of the first. Two meshing gears have a negative ratio, and a belt a positive one. For a rack it is the pinion's radius.",
  Gap: "The room that plates in one layer keep from each other and from other links' pins.",
  Kerf: "The width of the cut. Outlines and holes are offset by half of it.",
  "Running fit": "How much larger than its pin a hole is that turns on it.",
  "Press fit": "How much smaller than its pin a hole is that grips it.",
  "Gear ratios":
    "The ratios that the search may use. Two meshing gears have a negative one, and a belt a positive one.",
  "Shaking force": "The force that the moving masses put on the frame at this speed.",
  Speed: "The input's steady speed. With it, the inertia of the masses counts.",
  Favour: "What the search spends spare freedom on, once the task is met.",
  Seed: "Another number gives another random search. The same number gives the same results.",
  "Peak stress": "The largest bending stress in any beam or flexure, through the whole motion.",
  "Yield over peak stress": "The safety factor. Below 1, the part bends for good.",
  Bistable: "Whether it snaps between two positions in which it rests.",
};

const bubble = h("div", { class: "meaning", popover: "manual", role: "tooltip" });

/** @type {(anchor: HTMLElement, text: string) => void} */
function show(anchor, text) {
  bubble.textContent = text;
  (anchor.closest("dialog") ?? document.body).append(bubble);
  bubble.showPopover();
  const { left, top, bottom } = anchor.getBoundingClientRect();
  const above = top - bubble.offsetHeight - 6;
  bubble.style.left = `${clamp(left, 8, innerWidth - bubble.offsetWidth - 8)}px`;
  bubble.style.top = `${above < 8 ? bottom + 6 : above}px`;
}

/**
 * What a label means, whatever unit follows it in brackets.
 * @type {(label: string) => string | undefined}
 */
export function meaningOf(label) {
  const name = label.replace(/ \(.*\)$/, "");
  return Object.hasOwn(MEANINGS, name) ? MEANINGS[name] : undefined;
}

/**
 * A label that explains itself, if the glossary has it.
 * @param {string} label
 * @param {boolean} reachable Whether the Tab key stops at it.
 */
export function term(label, reachable = true) {
  const meaning = meaningOf(label);
  if (!meaning) return label;
  return h("span", { class: "term", tabindex: reachable ? 0 : -1, "aria-description": meaning }, label);
}

/** @param {Event} event */
function explainTarget({ target }) {
  if (target instanceof HTMLElement && target.matches(".term")) show(target, target.ariaDescription ?? "");
  else bubble.remove();
}

for (const type of ["pointermove", "pointerdown", "focusin"]) addEventListener(type, explainTarget);
for (const type of ["scroll", "keydown"]) addEventListener(type, () => bubble.remove(), { capture: true });
