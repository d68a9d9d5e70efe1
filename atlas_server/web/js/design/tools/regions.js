// The tools that draw an area.

/** @import {Link, Pair, Parts} from "../../types.js" */
/** @import {Tool} from "./gestures.js" */
import { between, boxAround, distanceToArea, extent, nearest } from "../../lib/geometry.js";
import { drawnAt, drawnPlaces, GROUND, movingLinks } from "../../lib/parts.js";
import { gapTo } from "../picking.js";
import { addLink, linkOf } from "../structure.js";
import { area } from "./gestures.js";

const HOW = "Drag a rectangle, or click each corner.";
/** An area belongs to a link that is no further from it than this share of the area's own size. */
const BELONGING = 0.25;

/**
 * The link that an area is drawn for: the nearest that lacks one, or else a new one. A new one takes over a
 * traced point that lies there on no link.
 * @type {(parts: Parts, corners: Pair[], field: "outline" | "attach") => Link}
 */
function ownerOf(parts, corners, field) {
  const reach = BELONGING * extent(corners);
  const { low, high } = boxAround(corners) ?? { low: corners[0], high: corners[0] };
  /** @param {Link} link */
  const gap = (link) =>
    Math.min(
      ...[between(low, high, 0.5), ...corners].map((at) => gapTo(parts, link, at)),
      ...drawnPlaces(parts, link.points).map((at) => distanceToArea(at, corners)),
    );
  const lacking = movingLinks(parts).filter((link) => !link[field]);
  const owner = nearest(lacking, gap, field === "outline" ? reach : undefined);
  if (owner) return owner;
  const loose = parts.points.filter(({ id }) => {
    const at = drawnAt(parts, id);
    return (
      at && distanceToArea(at, corners) <= reach && !parts.links.some(({ points }) => points?.includes(id))
    );
  });
  return linkOf(
    parts,
    addLink(
      parts,
      "body",
      loose.map(({ id }) => id),
    ),
  );
}

/** @type {Tool} */
export const SPACE = {
  icon: "space",
  label: "Space",
  key: "s",
  hint: `New joints stay inside. ${HOW}`,
  ...area((_, corners, { task }) => Object.assign(task.constraints, { allowedSpace: corners })),
};

/** @type {Tool} */
export const OBSTACLE = {
  icon: "obstacle",
  label: "Obstacle",
  key: "b",
  hint: `Links stay outside. ${HOW}`,
  ...area((_, corners, { task: { constraints } }) => {
    constraints.obstacles = [...(constraints.obstacles ?? []), corners];
  }),
};

/** @type {Tool} */
export const BODY = {
  icon: "body",
  label: "Body",
  key: "u",
  hint: `The outline of a part that moves, such as a lid. ${HOW}`,
  ...area((parts, outline) => Object.assign(ownerOf(parts, outline, "outline"), { outline })),
};

/** @type {Tool} */
export const FRAME_MOUNTS = {
  icon: "mount",
  label: "Mounts on the frame",
  key: "n",
  hint: `Where pivots may be fixed. ${HOW}`,
  ...area((parts, attach) => Object.assign(linkOf(parts, GROUND), { attach })),
};

/** @type {Tool} */
export const BODY_MOUNTS = {
  icon: "mount",
  label: "Mounts on a body",
  key: "w",
  hint: `Where a moving part may take pins. ${HOW}`,
  ...area((parts, attach) => Object.assign(ownerOf(parts, attach, "attach"), { attach })),
};
