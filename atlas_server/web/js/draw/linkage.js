/** @import {Joint, Linkage, Pair} from "../types.js" */
/** @import {Instant} from "../viewer/instant.js" */
/** @import {Movement} from "../viewer/movement.js" */
/** @import {Camera} from "./camera.js" */
/** @import {Pen} from "./pen.js" */
import { add, between, direction, distance, distanceToArea, hull, polar } from "../lib/geometry.js";
import { axisAngle, cylindersOf, drawnPlaces, GROUND, pistonPoints, placeOf, travels } from "../lib/parts.js";
import { drawCouplings } from "./couplings.js";
import { block, cylinder, pedestal, pin, slot, wall } from "./symbols.js";

/** How much of a cylinder's closed length its barrel takes. */
const BARREL = 0.85;
/** No real cylinder closes to less than this share of its length. */
const LEAST_CLOSED = 0.55;
const LINK_COLOURS = 4;

/**
 * The driven link has a colour of its own; the others take turns.
 * @type {(linkage: Linkage, link: string) => string}
 */
export function inkOf({ links, joints, input }, link) {
  const driven = joints.find(({ id }) => id === input)?.links.findLast((id) => id !== GROUND);
  const others = links.map(({ id }) => id).filter((id) => id !== GROUND && id !== driven);
  if (link === GROUND) return "ground";
  return link === driven ? "driver" : `link-${others.indexOf(link) % LINK_COLOURS}`;
}

/** One linkage at one instant, in pixels. */
class Picture {
  /**
   * @param {Pen} pen
   * @param {Camera} camera
   * @param {Instant} instant
   * @param {number} size A pin's radius.
   */
  constructor(pen, camera, instant, size) {
    const { toScreen } = camera;
    this.pen = pen;
    this.camera = camera;
    this.instant = instant;
    this.linkage = instant.linkage;
    this.size = size;
    this.pixel = (/** @type {string} */ id) => toScreen(instant.place(id) ?? [0, 0]);
    this.beams = new Map([...instant.beams].map(([link, line]) => [link, line.map(toScreen)]));
    this.cylinders = cylindersOf(this.linkage);
  }

  /**
   * The ends of a slider's or a slot's travel, each some pixels further out.
   * @type {(joint: Joint, spare: number) => Pair[]}
   */
  guide(joint, spare) {
    const { instant, camera } = this;
    const [least, most] = instant.strokes.get(joint.id) ?? [0, 0];
    const ends = [least - spare / camera.scale, most + spare / camera.scale];
    return ends.map((travel) => camera.toScreen(instant.onGuide(joint, travel)));
  }

  /**
   * A beam's true end at one of its joints, and the next point along it.
   * @param {Joint} joint
   * @returns {Pair[] | undefined}
   */
  beamEnd(joint) {
    const link = joint.links.find((id) => this.beams.has(id)) ?? "";
    const first = this.linkage.joints.find(({ links }) => links.includes(link)) === joint;
    const line = this.beams.get(link);
    return first ? line?.slice(0, 2) : line?.slice(-2).reverse();
  }

  /**
   * Where a link meets one of its joints.
   * @type {(link: string, joint: Joint) => Pair}
   */
  seat(link, joint) {
    if (travels(joint) && joint.links[0] === link) {
      const [from, to] = this.guide(joint, 0);
      return between(from, to, 0.5);
    }
    return (joint.type === "CLAMPED" && this.beamEnd(joint)?.[0]) || this.pixel(joint.point);
  }

  /** @param {Joint} joint */
  drawSupport(joint) {
    const { pen, size } = this;
    const end = this.beamEnd(joint);
    if (travels(joint) && joint.links[0] === GROUND) {
      const [from, to] = this.guide(joint, 4 * size).toSorted((a, b) => a[0] - b[0]);
      const aside = polar(2.1 * size, direction(from, to) + Math.PI / 2);
      wall(pen, add(from, aside), add(to, aside), size);
    } else if (end && joint.type === "CLAMPED") {
      const across = direction(end[0], end[1]) + Math.PI / 2;
      wall(pen, add(end[0], polar(-3 * size, across)), add(end[0], polar(3 * size, across)), size);
    } else pedestal(pen, this.pixel(joint.point), size);
  }

  /** @param {Linkage["links"][number]} link */
  drawBody({ id, outline }) {
    if (!outline) return;
    const ink = inkOf(this.linkage, id);
    const corners = outline.map((corner) => this.camera.toScreen(this.instant.carry(id, corner)));
    this.pen.polygon(corners, { stroke: ink, fill: ink, tint: 0.22, width: this.size / 4 });
  }

  /** @param {Linkage["links"][number]} link */
  drawLink({ id, points, outline }) {
    const { pen, size, linkage } = this;
    const beam = this.beams.get(id);
    if (beam) return pen.line(beam, { stroke: "beam", width: 0.7 * size });
    if (this.cylinders.some(({ joint }) => joint.links.includes(id))) return;
    const joints = linkage.joints.filter(({ links }) => links.includes(id));
    // A body holds the points that lie on it, so its plate need only reach the others.
    const onBody = (/** @type {string} */ point) =>
      !!outline && distanceToArea(placeOf(linkage, point) ?? [0, 0], outline) * this.camera.scale < size;
    const loose = points.filter((point) => !onBody(point) && !joints.some((joint) => joint.point === point));
    const corners = hull([...joints.map((joint) => this.seat(id, joint)), ...loose.map(this.pixel)]);
    const ink = inkOf(linkage, id);
    pen.plate(corners, 1.5 * size, {
      stroke: ink,
      fill: ink,
      tint: corners.length > 2 ? 0.2 : 0.4,
      width: size / 3.5,
    });
  }

  /** @param {Joint} joint */
  drawGuide(joint) {
    const { pen, size, linkage } = this;
    const [rail, rider] = joint.links.map((link) => inkOf(linkage, link));
    const eyes = this.cylinders.find((each) => each.joint === joint)?.eyes;
    if (eyes) cylinder(pen, eyes.map(this.pixel), BARREL * this.closedLength(joint, eyes), size, rider);
    else if (joint.type === "SLOT") slot(pen, this.guide(joint, 2 * size), size, rail);
    else {
      if (joint.links[0] !== GROUND)
        pen.line(this.guide(joint, 4 * size), { stroke: rail, width: 0.9 * size });
      block(pen, this.pixel(joint.point), -this.instant.heading(joint), size, rider);
    }
  }

  /**
   * The least distance between a cylinder's eyes, in pixels. Where the linkage could close further than any
   * real cylinder, the barrel keeps a likely length and gives way only when the eyes come that close.
   * @type {(joint: Joint, eyes: string[]) => number}
   */
  closedLength(joint, eyes) {
    const [base, tip] = drawnPlaces(this.linkage, eyes);
    const extending = Math.cos(direction(base, tip) - axisAngle(joint)) > 0;
    const [least, most] = this.instant.strokes.get(joint.id) ?? [0, 0];
    const drawn = distance(base, tip);
    const closed = Math.max(LEAST_CLOSED * drawn, drawn + (extending ? least : -most));
    return Math.min(closed * this.camera.scale, distance(this.pixel(eyes[0]), this.pixel(eyes[1])));
  }

  draw() {
    const { pen, size, linkage } = this;
    const { links, joints } = linkage;
    for (const link of links) this.drawBody(link);
    drawCouplings(pen, this.camera, linkage, this.instant, size);
    for (const joint of joints) if (joint.links.includes(GROUND)) this.drawSupport(joint);
    for (const link of links) if (link.id !== GROUND) this.drawLink(link);
    for (const joint of joints) if (travels(joint)) this.drawGuide(joint);
    for (const { type = "REVOLUTE", point } of joints) {
      if (type === "REVOLUTE" || type === "SLOT") pin(pen, this.pixel(point), size);
      if (type === "FLEXURE") pen.circle(this.pixel(point), 0.8 * size, { fill: "beam" });
    }
  }
}

/** @type {(pen: Pen, camera: Camera, instant: Instant, size: number) => void} */
export function drawLinkage(pen, camera, instant, size) {
  new Picture(pen, camera, instant, size).draw();
}

/**
 * The paths of a movement's tracers, and where they are on them.
 * @type {(pen: Pen, camera: Camera, movement: Movement, instant: Instant, size: number) => void}
 */
export function drawTraces(pen, { toScreen }, { traces }, instant, size) {
  for (const [id, path] of traces) {
    pen.line(path.map(toScreen), { stroke: "trace", width: size / 2.6 });
    pen.circle(toScreen(instant.place(id) ?? path[0]), 0.75 * size, { fill: "trace" });
  }
}

/** @type {(pen: Pen, camera: Camera, instant: Instant, size: number) => void} */
export function drawNames(pen, { toScreen }, { points, linkage }, size) {
  const hidden = pistonPoints(linkage);
  for (const [id, at] of points)
    if (!hidden.includes(id)) pen.label(id, add(toScreen(at), [2 * size, -2.2 * size]), "muted");
}
