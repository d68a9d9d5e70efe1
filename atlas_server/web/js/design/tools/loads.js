// The tools that add what acts on a linkage.

/** @import {Loading, Pair, Parts} from "../../types.js" */
/** @import {Tool} from "./gestures.js" */
import { GROUND } from "../../lib/parts.js";
import { toast } from "../../ui/messages.js";
import { moverNear, seat } from "../picking.js";
import { freshId } from "../structure.js";
import { click, steadied, stroke } from "./gestures.js";

/** @type {Pair} */
export const GRAVITY = [0, -9.81];
/** What a new force, mass and spring have until they are changed, in N and kg. */
const FIRST = { force: 100, mass: 1, tension: 10 };

/**
 * @template {"masses" | "loads" | "springs"} K
 * @param {Parts} parts
 * @param {K} list
 * @param {NonNullable<Loading[K]>[number]} item
 */
export function addToLoading(parts, list, item) {
  parts.loading = { ...parts.loading, [list]: [...(parts.loading?.[list] ?? []), item] };
}

/** @type {Tool} */
export const FORCE = {
  icon: "force",
  label: "Force",
  key: "f",
  hint: "Drag from a point or a body the way that the force acts.",
  ...stroke((parts, from, to) => {
    const link = moverNear(parts, from);
    if (!from.point && !link) return toast("First draw the point or the body that the force acts on.");
    addToLoading(parts, "loads", {
      point: seat(parts, { ...from, link }),
      force: steadied(from.at, to.at, FIRST.force),
    });
  }),
};

/** @type {Tool} */
export const MASS = {
  icon: "mass",
  label: "Mass",
  key: "m",
  hint: "Click a body or a link at its centre of mass.",
  ...click((parts, spot) => {
    const link = moverNear(parts, spot);
    if (!link) return toast("First draw the body or the link that has the mass.");
    const before = parts.loading?.masses?.find((mass) => mass.link === link);
    if (before) return Object.assign(before, { centre: spot.at });
    addToLoading(parts, "masses", { link, mass: FIRST.mass, centre: spot.at });
    parts.loading = { gravity: GRAVITY, ...parts.loading };
  }),
};

/** @type {Tool} */
export const SPRING = {
  icon: "spring",
  label: "Spring",
  key: "r",
  hint: "Drag between its ends. An end on the paper is fixed to the frame.",
  ...stroke((parts, from, to) => {
    const ends = [from, to].map((end) => seat(parts, end, GROUND));
    // A task leaves the tension to the search.
    const tension = parts.motions ? undefined : FIRST.tension;
    addToLoading(parts, "springs", { id: freshId(parts, "spring"), ends, tension });
  }),
};
