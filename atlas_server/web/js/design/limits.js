// The constraints of the task, and how the search is made.

/** @import {Binding} from "../ui/form.js" */
/** @import {Draft, Work} from "./state.js" */
import { fetchAtlases } from "../api/atlas.js";
import { atlasChoices } from "../atlas/entry.js";
import { fill, h } from "../lib/dom.js";
import { unitName, withUnit } from "../lib/format.js";
import { remark, section } from "../ui/controls.js";
import { Form, field, fieldGrid } from "../ui/form.js";
import { toastFailure } from "../ui/messages.js";

const FAVOURS = {
  "": "A balance",
  SIZE: "Small size",
  TRANSMISSION: "Good transmission",
  ACCURACY: "Accuracy",
};

/** @typedef {(work: Work) => Record<string, any>} Part */

/** @type {Record<string, Part>} */
const PARTS = {
  constraints: (work) => work.task.constraints,
  search: (work) => work.search,
  sizing: (work) => work.sizing,
};

/** @type {(draft: Draft, form: Form, atlases: () => Record<string, string>) => HTMLElement[]} */
function sections(draft, form, atlases) {
  const { constraints, search, sizing } = PARTS;
  /** @type {(part: Part, name: string) => Binding<any>} */
  const bind = (part, name) => ({
    get: () => part(draft.work)[name],
    set: (value) => draft.edit((work) => Object.assign(part(work), { [name]: value })),
  });
  /** @type {(label: string, name: string, angular: boolean, placeholder?: string) => HTMLElement} */
  const limit = (label, name, angular, placeholder = "automatic") =>
    field(
      withUnit(label, unitName(draft.task, angular)),
      form.number(label, bind(constraints, name), { placeholder }),
    );
  /** @type {(label: string, part: Part, name: string, placeholder: string) => HTMLElement} */
  const count = (label, part, name, placeholder) =>
    field(label, form.number(label, bind(part, name), { placeholder, whole: name !== "seconds" }));
  const clamps = bind(search, "clamps");
  return [
    section(
      "Constraints",
      fieldGrid(
        limit("Shortest link", "minLinkLength", false),
        limit("Longest link", "maxLinkLength", false),
        limit("Least transmission", "minTransmissionAngle", true),
      ),
      form.check("The input must turn fully", bind(constraints, "fullRotation")),
    ),
    section(
      "Search",
      field(
        "Atlas",
        form.choice("Atlas", bind(search, "atlas"), () => ({ "": "The smallest that fits", ...atlases() })),
      ),
      fieldGrid(
        count("Fewest links", search, "minLinks", "any"),
        count("Most links", search, "maxLinks", "any"),
        count("Most results", sizing, "candidates", "10"),
        count("Most seconds", sizing, "seconds", "no limit"),
        field("Favour", form.choice("Favour", bind(sizing, "favour"), FAVOURS)),
        count("Seed", sizing, "seed", "0"),
      ),
    ),
    section(
      "Compliant mechanisms",
      remark("In a compliant atlas, beams and flexures replace pins. With no pins it is one piece."),
      fieldGrid(
        limit("Flexure bend", "maxFlexureAngle", true),
        limit("Clamp bend", "maxClampAngle", true),
        count("Most pins", search, "maxPins", "any"),
      ),
      form.check("Allow clamped beams", { ...clamps, get: () => clamps.get() ?? true }),
    ),
  ];
}

/** @param {Draft} draft */
export function limitsPanel(draft) {
  const element = h("div", { class: "panel" });
  let [form, built] = [new Form(), ""];
  /** @type {Record<string, string>} */
  let atlases = {};
  const refresh = () => {
    const wanted = JSON.stringify([draft.task.angleUnit, draft.task.lengthUnit]);
    if (wanted === built) return form.refresh();
    [form, built] = [new Form(), wanted];
    fill(
      element,
      sections(draft, form, () => atlases),
    );
  };
  element.addEventListener("reveal", () =>
    fetchAtlases().then((all) => {
      atlases = atlasChoices(all);
      refresh();
    }, toastFailure),
  );
  draft.watch(refresh);
  return element;
}
