// The constraints of the task, and how the search is made.

/** @import {Atlas} from "api" */
/** @import {Search} from "../../types.js" */
/** @import {Child} from "../../lib/dom.js" */
/** @import {Binding, Form} from "../../ui/form.js" */
/** @import {Draft} from "../state.js" */
import { fetchAtlases } from "../../api/atlas.js";
import { atlasChoices } from "../../atlas/entry.js";
import { parseNumber, unitName } from "../../lib/format.js";
import { extent, roundStep } from "../../lib/geometry.js";
import { idsOf } from "../../lib/parts.js";
import { placesOf } from "../../lib/task.js";
import { folder, remark, section } from "../../ui/controls.js";
import { field, fieldGrid, formPanel } from "../../ui/form.js";
import { toast, toastFailure } from "../../ui/messages.js";
import { plateFields, usualPlates } from "../../viewer/plates.js";

const FAVOURS = {
  "": "A balance",
  SIZE: "Small size",
  TRANSMISSION: "Good transmission",
  ACCURACY: "Accuracy",
  EFFORT: "Low effort",
};

/** The values that stand for slots, gears and a cylinder in a menu. No atlas or joint has such a name. */
const [SLOTS, GEARS, CYLINDER] = [" slots", " gears", " cylinder"];

/**
 * What the two choices that are more than an atlas ask of the search.
 * @type {Record<string, Search>}
 */
const SEARCHES = {
  [SLOTS]: { slots: true },
  [GEARS]: { atlas: "RigidTwoDofR", gearRatios: [1, -1, 2, -2] },
};

/**
 * The menu of what the linkage may be built from.
 * @type {(draft: Draft, form: Form, atlases: () => Atlas[]) => Child[]}
 */
function jointChoice(draft, form, atlases) {
  const options = () => {
    const sized = atlases().filter(({ dof }) => (dof ?? 1) === 1);
    const [pins, sliders, ...others] = Object.entries(atlasChoices(sized));
    const first = [["", "Whatever the task needs"], pins, sliders].filter((entry) => !!entry);
    return Object.fromEntries([
      ...first,
      [SLOTS, "Pins, sliders and slots"],
      [GEARS, "Pins and gears"],
      ...others,
    ]);
  };
  /** @type {Binding<string>} */
  const built = {
    get: () => {
      const { atlas, slots, gearRatios } = draft.work.search;
      return gearRatios ? GEARS : slots ? SLOTS : atlas;
    },
    set: (chosen = "") => {
      const asked = SEARCHES[chosen] ?? { atlas: chosen || undefined };
      const cleared = { atlas: undefined, slots: undefined, gearRatios: undefined };
      draft.edit(({ search }) => Object.assign(search, cleared, asked));
    },
  };
  const ratios = draft.bind("search", "gearRatios");
  /** @type {Binding<string>} */
  const typed = {
    get: () => ratios.get()?.join("  "),
    set: (text = "") => {
      const numbers = text
        .split(/,?\s+|;/)
        .filter(Boolean)
        .map(parseNumber);
      if (numbers.length && numbers.every(Number.isFinite)) return ratios.set(numbers);
      toast("Give the ratios as numbers with spaces between them, such as 1 -1 2.");
      form.refresh();
    },
  };
  return [
    field("Built from", form.choice("Built from", built, options)),
    !!ratios.get() && field("Gear ratios", form.text("Gear ratios", typed)),
  ];
}

/** @type {(draft: Draft, form: Form) => HTMLElement} */
function drive(draft, form) {
  const { task } = draft;
  const length = roundStep((extent(placesOf(task)) || 100) / 5);
  /** @type {Binding<string>} */
  const driver = {
    get: () => (draft.task.cylinder ? CYLINDER : draft.task.input),
    set: (chosen) => {
      const cylinder = chosen === CYLINDER ? { closedLength: length, stroke: 0.75 * length } : undefined;
      draft.edit((work) => Object.assign(work.task, { cylinder, input: cylinder ? undefined : chosen }));
    },
  };
  const joints = Object.fromEntries(idsOf(task.joints).map((id) => [id, `The joint ${id}`]));
  const drivers = {
    "": "A motor that the search places",
    [CYLINDER]: "A cylinder that the search places",
    ...joints,
  };
  /** @type {(label: string, name: string) => HTMLElement} */
  const size = (label, name) =>
    form.quantity(label, unitName(task, false), draft.bind("task", "cylinder", name), { required: true });
  return section(
    "Drive",
    field("Driven by", form.choice("Driven by", driver, drivers)),
    task.cylinder && fieldGrid(size("Closed length", "closedLength"), size("Stroke", "stroke")),
    form.check("The input must turn fully", draft.bind("task", "constraints", "fullRotation")),
  );
}

/** @type {(draft: Draft, form: Form) => Child[]} */
function plates(draft, form) {
  const { task } = draft;
  const path = ["task", "constraints", "plates"];
  const { get, set } = draft.bind(...path);
  const wanted = form.check("It must assemble from flat plates", {
    get: () => !!get(),
    set: (on) => set(on ? usualPlates(extent(placesOf(draft.task))) : undefined),
  });
  if (!get()) return [wanted];
  const bind = (/** @type {string} */ name) => draft.bind(...path, name);
  return [wanted, ...plateFields(form, bind, unitName(task, false), true)];
}

/** @type {(draft: Draft, form: Form, atlases: () => Atlas[]) => HTMLElement[]} */
function sections(draft, form, atlases) {
  const { task, search } = draft.work;
  /** @type {(label: string, name: string, angular: boolean, start: number, placeholder?: string) => HTMLElement} */
  const limit = (label, name, angular, start, placeholder = "automatic") =>
    form.quantity(label, unitName(task, angular), draft.bind("task", "constraints", name), {
      placeholder,
      start,
    });
  /** @type {(label: string, part: string, name: string, placeholder: string, start: number) => HTMLElement} */
  const count = (label, part, name, placeholder, start) =>
    form.quantity(label, "", draft.bind(part, name), { placeholder, start, whole: name !== "seconds" });
  const clamps = draft.bind("search", "clamps");
  const [size, angle] = [roundStep(extent(placesOf(task)) || 100), task.angleUnit === "RADIANS" ? 0.5 : 30];
  return [
    drive(draft, form),
    section(
      "Constraints",
      fieldGrid(
        limit("Shortest link", "minLinkLength", false, size / 20),
        limit("Longest link", "maxLinkLength", false, size),
        limit("Least transmission", "minTransmissionAngle", true, angle),
        limit("Hole tolerance", "holeTolerance", false, 0.1, "exact"),
      ),
      plates(draft, form),
    ),
    section(
      "Search",
      jointChoice(draft, form, atlases),
      fieldGrid(
        count("Fewest links", "search", "minLinks", "any", 4),
        count("Most links", "search", "maxLinks", "any", 6),
        count("Most results", "sizing", "candidates", "10", 10),
        count("Most seconds", "sizing", "seconds", "no limit", 10),
        field("Favour", form.choice("Favour", draft.bind("sizing", "favour"), FAVOURS)),
        count("Seed", "sizing", "seed", "0", 0),
      ),
    ),
    folder(
      "Flexures",
      !!search.atlas?.startsWith("Compliant") || search.maxPins !== undefined,
      remark("Beams and flexures bend in place of pins. With no pins, the mechanism is one piece."),
      fieldGrid(
        limit("Flexure bend", "maxFlexureAngle", true, angle),
        limit("Clamp bend", "maxClampAngle", true, angle),
        count("Most pins", "search", "maxPins", "any", 0),
      ),
      form.check("Allow clamped beams", { ...clamps, get: () => clamps.get() ?? true }),
    ),
  ];
}

/** @param {Draft} draft */
export function limitsPanel(draft) {
  /** @type {Atlas[]} */
  let atlases = [];
  const shape = () => {
    const { task, search } = draft.work;
    const present = [
      task.cylinder,
      task.constraints.plates,
      search.gearRatios,
      search.atlas?.startsWith("Compliant"),
    ];
    return [task.name, task.angleUnit, task.lengthUnit, idsOf(task.joints), present.map(Boolean)];
  };
  const { element, refresh } = formPanel(draft.on("task"), shape, (form) =>
    sections(draft, form, () => atlases),
  );
  element.addEventListener("reveal", () =>
    fetchAtlases().then((all) => {
      atlases = all;
      refresh();
    }, toastFailure),
  );
  return element;
}
