// The pad on which a pattern is drawn.

/** @import {Pair} from "../types.js" */
/** @import {Drawing, DrawnJoint, DrawnLink} from "./pattern.js" */
import { h, refill, svg } from "../lib/dom.js";
import { between, clamp, distance } from "../lib/geometry.js";
import { button, menu } from "../ui/controls.js";
import { bindTo, Form, field, fieldGrid } from "../ui/form.js";
import { addLink, join, jointBetween, PAD, PRESETS, parseDrawing, removePart } from "./pattern.js";

const RADIUS = 15;
const LINK_TYPES = { "": "Any", GROUND: "Ground", RIGID: "Rigid", FLEXIBLE: "Flexible" };
const JOINT_TYPES = {
  "": "Any",
  REVOLUTE: "Revolute",
  PRISMATIC: "Prismatic",
  FLEXURE: "Flexure",
  CLAMPED: "Clamped",
};

/** @typedef {DrawnLink | DrawnJoint} Part */

/** @param {Part} part */
const nameOf = (part) => ("id" in part ? `Link ${part.id}` : `Joint ${part.links.join("–")}`);

/** What is asked of a link, in a few words. @param {DrawnLink} link */
function demands({ type, minDegree: least, maxDegree: most }) {
  const degree = least === most ? least : most === undefined ? `${least}+` : `${least ?? 2}–${most}`;
  return [type?.toLowerCase(), degree && `${degree} joints`].filter(Boolean).join(", ");
}

export class Pad {
  /** @type {Drawing} */
  drawing = parseDrawing(undefined);
  /** @type {Part | undefined} */
  #selected;
  #paper = svg("svg", {
    class: "pad",
    viewBox: `0 0 ${PAD.join(" ")}`,
    role: "group",
    "aria-label": "Pattern",
  });
  #band = svg("path", { class: "band" });
  #inspector = h("div", { class: "stack" });

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.#paper.onpointerdown = (event) => this.#press(event);
    const starts = Object.entries(PRESETS).map(([label, preset]) => ({
      label,
      run: () => this.#replace(structuredClone(preset)),
    }));
    const actions = [
      button("Add link", () => this.#changed(this.#link(addLink(this.drawing))), { icon: "plus" }),
      menu("Examples", () => starts),
      button("Clear", () => this.#replace(parseDrawing(undefined)), { kind: "quiet" }),
    ];
    const buttons = h("div", { class: "row wrap" }, actions);
    this.element = h("div", { class: "stack" }, this.#paper, buttons, this.#inspector);
  }

  /** @param {Drawing} drawing */
  show(drawing) {
    this.drawing = drawing;
    this.#select(undefined);
  }

  /** @param {Drawing} drawing */
  #replace(drawing) {
    this.drawing = drawing;
    this.#changed(undefined);
  }

  /** @param {Part | undefined} selected */
  #changed(selected) {
    this.#select(selected);
    this.onChange();
  }

  /** @param {Part | undefined} part */
  #select(part) {
    this.#selected = part;
    this.#draw();
    refill(this.#inspector, part && this.#controls(part));
  }

  /** @param {string | undefined} id */
  #link(id) {
    return this.drawing.links.find((link) => link.id === id);
  }

  /** @type {(event: PointerEvent) => Pair} */
  #placeOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.#paper.getScreenCTM()?.inverse());
    return [Math.round(clamp(x, RADIUS, PAD[0] - RADIUS)), Math.round(clamp(y, RADIUS, PAD[1] - RADIUS))];
  }

  /**
   * A click adds a link or selects one. A drag from a link joins it to another, or to a new one.
   * @param {PointerEvent} event
   */
  #press(event) {
    if (event.button || (event.target instanceof Element && event.target.closest(".joint"))) return;
    const near = (/** @type {Pair} */ place) =>
      this.drawing.links.find(({ at }) => distance(at, place) < 1.6 * RADIUS);
    const reach = (/** @type {Pair} */ place) => near(place) ?? this.#link(addLink(this.drawing, place));
    const [paper, start] = [this.#paper, reach(this.#placeOf(event))];
    if (!start) return;
    this.#select(start);
    paper.setPointerCapture(event.pointerId);
    paper.onpointermove = (moved) => this.#band.setAttribute("d", `M${start.at} L${this.#placeOf(moved)}`);
    paper.onpointerup = paper.onpointercancel = (released) => {
      paper.onpointermove = paper.onpointerup = paper.onpointercancel = null;
      this.#band.removeAttribute("d");
      const end = released.type === "pointerup" ? reach(this.#placeOf(released)) : undefined;
      if (end && end !== start) join(this.drawing, start.id, end.id, true);
      this.#changed(end);
    };
  }

  /** @param {Part} part */
  #remove(part) {
    removePart(this.drawing, part);
    this.#changed(undefined);
  }

  /** @type {(part: Part, at: Pair, shapes: SVGElement[]) => SVGElement} */
  #handle(part, at, shapes) {
    const onkeydown = (/** @type {KeyboardEvent} */ { key }) => {
      if (key === "Enter" || key === " ") this.#select(part);
      if (key === "Delete" || key === "Backspace") this.#remove(part);
    };
    const props = {
      class: `${"id" in part ? "link" : "joint"} ${part.type?.toLowerCase() ?? "any"}`,
      transform: `translate(${at})`,
      role: "button",
      tabindex: 0,
      "aria-label": nameOf(part),
      "aria-pressed": `${part === this.#selected}`,
    };
    return svg("g", { ...props, onkeydown, onclick: () => this.#select(part) }, shapes);
  }

  #draw() {
    const { links, joints } = this.drawing;
    const ends = joints.map((joint) =>
      joint.links.map((id) => this.#link(id)?.at ?? /** @type {Pair} */ ([0, 0])),
    );
    const hints = ["Click to add a link.", "Drag from it to add a joint."];
    refill(
      this.#paper,
      links.length < 2 &&
        hints
          .slice(links.length)
          .map((hint, i) =>
            svg("text", { class: "hint", x: PAD[0] / 2, y: links.length ? 16 : 90 + 20 * i }, hint),
          ),
      ends.map(([from, to]) => svg("path", { d: `M${from} L${to}` })),
      this.#band,
      joints.map((joint, i) =>
        this.#handle(joint, between(ends[i][0], ends[i][1], 0.5), [
          svg("circle", { r: 9 }),
          svg("text", {}, joint.type?.[0] ?? "?"),
        ]),
      ),
      links.map((link) => {
        const note = svg("text", { class: "hint", y: RADIUS + 11 }, demands(link));
        return this.#handle(link, link.at, [svg("circle", { r: RADIUS }), svg("text", {}, link.id), note]);
      }),
    );
  }

  /** @param {Part} part */
  #controls(part) {
    const form = new Form();
    const changed = () => {
      this.#draw();
      this.onChange();
    };
    const bind = bindTo(() => part, changed);
    const remove = button("Remove", () => this.#remove(part), { icon: "trash", kind: "quiet" });
    const heading = h("div", { class: "row spread" }, h("b", {}, nameOf(part)), remove);
    const type = field("Type", form.choice("Type", bind("type"), "id" in part ? LINK_TYPES : JOINT_TYPES));
    if (!("id" in part)) return [heading, type];
    /** @type {(label: string, name: string) => HTMLElement} */
    const degree = (label, name) =>
      field(label, form.number(label, bind(name), { whole: true, placeholder: "any" }));
    const others = this.drawing.links
      .filter((link) => link !== part)
      .map(({ id }) =>
        form.check(id, {
          get: () => !!jointBetween(this.drawing, part.id, id),
          set: (joined) => {
            join(this.drawing, part.id, id, !!joined);
            changed();
          },
        }),
      );
    const joined = h(
      "div",
      { class: "row wrap", role: "group", "aria-label": "Joined to" },
      "Joined to",
      others,
    );
    const limits = fieldGrid(degree("Fewest joints", "minDegree"), degree("Most joints", "maxDegree"));
    return [heading, type, limits, others.length > 0 && joined];
  }
}
