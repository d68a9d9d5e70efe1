// Changes to the points, links and joints of a task or a linkage. Each alters the parts that it is given.
//
// Links that list the same point are joined there. So an edit only says which link carries which point, and
// `mend` makes or drops the joints and whatever else depends on them.

/** @import {Joint, Link, Pair, Parts} from "../types.js" */
import { between, direction, distance, polar, tidied } from "../lib/geometry.js";
import {
  axisAngle,
  carriersOf,
  cylindersOf,
  drawnPlaces,
  GROUND,
  idsOf,
  named,
  travels,
} from "../lib/parts.js";

const POINT_NAMES = [..."ABCDEFGHKLMN"];

/**
 * A name that no part has yet: the first free one of those offered, or else the first with a number.
 * @param {Parts} parts
 * @param {string[]} names
 */
export function freshId({ points, links, joints, loading }, ...names) {
  const taken = new Set(idsOf([...points, ...links, ...joints, ...(loading?.springs ?? [])]));
  const stem = names[0].replace(/1$/, "");
  for (let number = 2; names.every((name) => taken.has(name)); number++) names.push(`${stem}${number}`);
  return names.find((name) => !taken.has(name)) ?? "";
}

/**
 * @param {Parts} parts
 * @param {Pair} [at] Left out: the synthesis places it.
 */
export function addPoint(parts, at, names = POINT_NAMES) {
  const id = freshId(parts, ...names);
  parts.points.push({ id, at });
  return id;
}

/** @type {(parts: Parts, name: string, points: string[]) => string} */
export function addLink(parts, name, points) {
  const id = freshId(parts, name);
  parts.links.push({ id, points });
  return id;
}

/**
 * The link with an id. The frame is listed once it is asked for.
 * @type {(parts: Parts, id: string) => Link}
 */
export function linkOf(parts, id) {
  if (!named(parts.links, id)) parts.links.unshift({ id, points: [] });
  return named(parts.links, id) ?? { id };
}

/**
 * Let a link carry a point, or no longer.
 * @type {(parts: Parts, link: string, point: string, carried?: boolean) => void}
 */
export function carry(parts, link, point, carried = true) {
  const carrier = linkOf(parts, link);
  const { points = [] } = carrier;
  if (points.includes(point) !== carried)
    carrier.points = carried ? [...points, point] : points.filter((other) => other !== point);
}

/**
 * A point on the frame.
 * @param {Parts} parts
 * @param {Pair} [at] Left out: the synthesis places it.
 */
export function addPivot(parts, at) {
  const id = addPoint(parts, at);
  carry(parts, GROUND, id);
  return id;
}

/**
 * @param {Parts} parts
 * @param {string} name
 * @param {Omit<Joint, "id">} joint
 */
export function addJoint(parts, name, joint) {
  const id = freshId(parts, name);
  for (const link of joint.links) carry(parts, link, joint.point);
  parts.joints.push({ id, ...joint });
  return id;
}

/**
 * A link between two points. A link that is only a pivot so far grows to be it, and one that would close a
 * triangle makes the other two sides one rigid link instead.
 * @type {(parts: Parts, from: string, to: string) => void}
 */
export function addBar(parts, from, to) {
  const isBare = (/** @type {Link} */ { id, outline, attach }) =>
    id !== GROUND &&
    !outline &&
    !attach &&
    !parts.joints.some((one) => travels(one) && one.links.includes(id));
  const [first, second] = [from, to].map((point) => carriersOf(parts, point).filter(isBare));
  if (first.some((link) => second.includes(link))) return;
  const stub = [...first, ...second].find(({ points }) => points?.length === 1);
  if (stub) return carry(parts, stub.id, first.includes(stub) ? to : from);
  const sides = first.flatMap((a) =>
    second.filter((b) => b.points?.some((p) => a.points?.includes(p))).map((b) => [a, b]),
  );
  if (!sides.length) return void addLink(parts, "link1", [from, to]);
  const [kept, merged] = sides[0].toSorted((a, b) => parts.links.indexOf(a) - parts.links.indexOf(b));
  for (const point of merged.points ?? []) carry(parts, kept.id, point);
  parts.links = parts.links.filter((link) => link !== merged);
}

/**
 * A barrel and a rod between two points.
 * @type {(parts: Parts, base: string, tip: string) => string}
 */
export function addCylinder(parts, base, tip) {
  const [from, to] = drawnPlaces(parts, [base, tip]);
  const point = addPoint(parts, between(from, to, 0.5), ["piston"]);
  const links = [addLink(parts, "barrel", [base]), addLink(parts, "rod", [tip])];
  return addJoint(parts, "cylinder", {
    type: "PRISMATIC",
    links,
    point,
    axis: polar(1, direction(from, to)),
  });
}

/**
 * Move some points. Each cylinder stays in line with its eyes.
 * @type {(parts: Parts, places: [string, Pair][]) => void}
 */
export function movePoints(parts, places) {
  const cylinders = cylindersOf(parts).map(({ joint, eyes }) => {
    const [base, tip, piston] = drawnPlaces(parts, [...eyes, joint.point]);
    const sense = Math.cos(direction(base, tip) - axisAngle(joint)) > 0 ? 1 : -1;
    return { joint, eyes, sense, share: distance(base, piston ?? base) / distance(base, tip) };
  });
  for (const [id, at] of places) Object.assign(named(parts.points, id) ?? {}, { at: tidied(at) });
  for (const { joint, eyes, sense, share } of cylinders) {
    if (!places.some(([id]) => eyes.includes(id))) continue;
    const [base, tip] = drawnPlaces(parts, eyes);
    joint.axis = polar(sense, direction(base, tip));
    if (!eyes.includes(joint.point))
      Object.assign(named(parts.points, joint.point) ?? {}, { at: between(base, tip, share) });
  }
}

/**
 * Remove a point, and the links that have nothing else.
 * @type {(parts: Parts, id: string) => void}
 */
export function removePoint(parts, id) {
  for (const { joint, eyes } of cylindersOf(parts)) if (eyes.includes(id)) removeLink(parts, joint.links[0]);
  parts.points = parts.points.filter((point) => point.id !== id);
  parts.links = parts.links.filter(({ points, outline, attach }) => outline || attach || `${points}` !== id);
  for (const link of parts.links) link.points &&= link.points.filter((point) => point !== id);
}

/**
 * Remove a link, and the points that only it carried. A cylinder's barrel and rod go together.
 * @type {(parts: Parts, id: string) => void}
 */
export function removeLink(parts, id) {
  const doomed = cylindersOf(parts).find(({ joint }) => joint.links.includes(id))?.joint.links ?? [id];
  const held = parts.links.flatMap((link) => (doomed.includes(link.id) ? (link.points ?? []) : []));
  parts.links = parts.links.filter((link) => !doomed.includes(link.id));
  const needed = (/** @type {string} */ point) =>
    parts.links.some(({ points }) => points?.includes(point)) ||
    parts.motions?.some((one) => one.point === point);
  parts.points = parts.points.filter((point) => !held.includes(point.id) || needed(point.id));
}

/**
 * Part two links: the first one lets go of the joint's point. A block that was only there to slide goes too.
 * @type {(parts: Parts, id: string) => void}
 */
export function removeJoint(parts, id) {
  const joint = named(parts.joints, id);
  if (!joint) return;
  const [first, second] = joint.links;
  if (cylindersOf(parts).some((cylinder) => cylinder.joint === joint)) return removeLink(parts, first);
  carry(parts, first, joint.point, false);
  const { points = [], outline } = linkOf(parts, second);
  if (joint.type === "PRISMATIC" && points.length === 1 && !outline) removeLink(parts, second);
}

/**
 * Put a pin between any two links that list one point and are not yet joined there.
 * @type {(parts: Parts, point: string) => void}
 */
function joinAt(parts, point) {
  const carriers = idsOf(carriersOf(parts, point));
  const hub = carriers.includes(GROUND) ? GROUND : carriers[0];
  const joined = new Set([hub]);
  for (const link of carriers) {
    // A set visits what is added to it while it is walked.
    for (const reached of joined)
      for (const joint of parts.joints)
        if (joint.point === point && joint.links.includes(reached))
          for (const id of joint.links) joined.add(id);
    if (!joined.has(link)) addJoint(parts, `joint${point}`, { links: [hub, link], point });
  }
}

/**
 * After an edit: join the links that share a point, and drop whatever names a part that is gone.
 * @param {Parts} parts
 */
export function mend(parts) {
  const holds = (/** @type {Joint} */ { links, point }) =>
    links.every((link) => named(parts.links, link)?.points?.includes(point));
  for (const joint of parts.joints.filter((one) => travels(one) && !holds(one)))
    if (named(parts.links, joint.links[0])) carry(parts, joint.links[0], joint.point, false);
  parts.joints = parts.joints.filter(holds);
  for (const { id } of parts.points) joinAt(parts, id);

  /** @type {(list: {id: string}[], id: string | undefined) => boolean} */
  const kept = (list, id) => id === undefined || !!named(list, id);
  /** @param {{point?: string, link?: string, joint?: string}} user */
  const stands = ({ point, link, joint }) =>
    kept(parts.points, point) && kept(parts.links, link) && kept(parts.joints, joint);
  const { loading } = parts;
  if (!kept(parts.joints, parts.input)) parts.input = undefined;
  parts.motions &&= parts.motions.filter(stands);
  parts.couplings &&= parts.couplings.filter(({ joints }) => joints.every((joint) => stands({ joint })));
  if (!loading) return;
  loading.masses &&= loading.masses.filter(stands);
  loading.loads &&= loading.loads.filter(stands);
  loading.springs &&= loading.springs.filter(({ ends }) => ends.every((point) => stands({ point })));
}

/** The fields that name a part of each kind, alone or in a list. */
const MENTIONS = {
  points: ["point", "points", "ends", "locked"],
  links: ["link", "links"],
  joints: ["joint", "joints", "input"],
};

/**
 * Give a part another name, wherever it is mentioned.
 * @type {(parts: Parts, kind: keyof typeof MENTIONS, from: string, to: string) => void}
 */
export function rename(parts, kind, from, to) {
  const renamed = (/** @type {unknown} */ id) => (id === from ? to : id);
  /** @param {any} holder */
  const visit = (holder) => {
    for (const [field, value] of Object.entries(holder)) {
      if (value && typeof value === "object") visit(value);
      if (MENTIONS[kind].includes(field))
        holder[field] = Array.isArray(value) ? value.map(renamed) : renamed(value);
    }
  };
  visit(parts);
  for (const part of parts[kind]) if (part.id === from) part.id = to;
}
