// Forces and stresses in a compliant mechanism, for a material and a section.

/** @import {Movement} from "./movement.js" */
import { fetchMaterials, fetchStatics } from "../api/motion.js";
import { fill, h } from "../lib/dom.js";
import { figure, quantity, withUnit } from "../lib/format.js";
import { extent, roundStep } from "../lib/geometry.js";
import { latestOnly } from "../lib/latest.js";
import { facts } from "../ui/controls.js";
import { bindTo, Form, field, fieldGrid } from "../ui/form.js";
import { failure, notice } from "../ui/messages.js";
import { plot, seriesOf } from "../ui/plot.js";
import { inputAxis } from "./charts.js";
import { inputUnit } from "./scene.js";

/**
 * @param {Movement} movement
 * @param {Awaited<ReturnType<typeof fetchStatics>>} statics
 */
function report(movement, statics) {
  /** @type {(title: string, values: (number | null)[]) => HTMLElement} */
  const curve = (title, values) =>
    plot({ title, across: inputAxis(movement), series: [seriesOf(title, statics.inputs, values)] }).element;
  const stable = statics.equilibria.filter((rest) => rest.stable);
  return [
    facts([
      ["Peak stress", quantity(statics.peakStress, "MPa")],
      ["Yield over peak stress", statics.safetyFactor === null ? "–" : figure(statics.safetyFactor)],
      ["Stable at", stable.map(({ input }) => quantity(input, inputUnit(movement))).join(", ")],
      ["Bistable", statics.bistable ? "Yes" : "No"],
    ]),
    ...statics.notes.map((note) => notice("info", note)),
    curve(withUnit("Input effort", statics.effortUnit), statics.effort),
    curve("Stored energy (J)", statics.energy),
    curve("Stress (MPa)", statics.stress),
  ];
}

/** @param {Movement} movement */
export function strengthPanel(movement) {
  const { linkage, units, inputs } = movement;
  const unit = units.lengthUnit ?? "mm";
  const size = extent(linkage.points.map(({ at }) => at));
  /** @type {Record<string, any>} */
  const build = { width: roundStep(size / 30), thickness: roundStep(size / 400) };
  const [choices, answer] = [h("div"), h("div", { class: "stack" })];
  const latest = latestOnly();
  const update = () =>
    latest(
      fetchStatics(linkage, build, inputs, { ...units, lengthUnit: unit }),
      (statics) => fill(answer, report(movement, statics)),
      (error) => fill(answer, failure(error, update)),
    );
  const bind = bindTo(() => build, update);
  const form = new Form();
  /** @type {(name: string, label: string, required?: boolean) => HTMLElement} */
  const measure = (name, label, required = false) =>
    field(withUnit(label, unit), form.number(label, bind(name), { required, placeholder: "automatic" }));
  const flexures = linkage.joints.some(({ type }) => type === "FLEXURE");
  const start = async () => {
    const materials = await fetchMaterials();
    const titles = Object.fromEntries(materials.map(({ name, title }) => [name, title]));
    build.material = materials[0].name;
    const section = fieldGrid(
      measure("width", "Width", true),
      measure("thickness", "Thickness", true),
      flexures && measure("flexureLength", "Flexure length"),
      flexures && measure("flexureThickness", "Flexure thickness"),
    );
    fill(
      choices,
      h(
        "div",
        { class: "stack" },
        field("Material", form.choice("Material", bind("material"), titles)),
        section,
      ),
    );
    await update();
  };
  start().catch((error) => fill(answer, failure(error)));
  return h("div", { class: "panel" }, choices, answer);
}
