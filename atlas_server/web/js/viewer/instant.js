/** @import {Joint, Linkage, Pair} from "../types.js" */
import { add, polar, rotate, subtract } from "../lib/geometry.js";
import { axisAngle, named, placeOf, travels } from "../lib/parts.js";

/** Where every part of a linkage is at one moment. A new one has the linkage as it is drawn. */
export class Instant {
  /**
   * How far each link has turned, in radians.
   * @type {Map<string, number>}
   */
  turns = new Map();
  /**
   * How far each slider and slot has travelled.
   * @type {Map<string, number>}
   */
  travels = new Map();
  /**
   * Each bent beam's centre line, by link.
   * @type {Map<string, Pair[]>}
   */
  beams = new Map();

  /**
   * @param {Linkage} linkage
   * @param {Map<string, number[]>} strokes The least and greatest travel of each slider and slot.
   */
  constructor(linkage, strokes = new Map()) {
    this.linkage = linkage;
    this.strokes = strokes;
    this.points = new Map(linkage.points.map(({ id, at }) => [id, at]));
  }

  /** @param {string} point */
  place = (point) => this.points.get(point);

  /** @param {string} link */
  turn = (link) => this.turns.get(link) ?? 0;

  /**
   * Where a link has taken a place from where it is drawn.
   * @type {(link: string, drawn: Pair) => Pair}
   */
  carry = (link, drawn) => {
    const { links, joints } = this.linkage;
    const anchor = named(links, link)?.points[0] ?? "";
    const guide = joints.find((joint) => travels(joint) && joint.point === anchor && joint.links[0] === link);
    const [from, to] = [placeOf(this.linkage, anchor), guide ? this.onGuide(guide, 0) : this.place(anchor)];
    return from && to ? add(to, rotate(subtract(drawn, from), this.turn(link))) : drawn;
  };

  /** The direction of a slider or a slot, in radians. @param {Joint} joint */
  heading(joint) {
    return axisAngle(joint) + this.turn(joint.links[0]);
  }

  /**
   * The place on a slider's or a slot's guide at which the joint has some travel.
   * @type {(joint: Joint, travel: number) => Pair}
   */
  onGuide(joint, travel) {
    const ahead = travel - (this.travels.get(joint.id) ?? 0);
    return add(this.place(joint.point) ?? [0, 0], polar(ahead, this.heading(joint)));
  }
}
