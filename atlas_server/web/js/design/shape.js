// Links, storage and typed JSON can hold anything. This checks only that a value has the shape that the
// editor draws; whether a task makes sense is for the server to say.

/** @import {Task} from "../types.js" */
/** @import {Work} from "./state.js" */
/** @import {Check} from "../lib/checks.js" */
import { list, number, pair, record, text } from "../lib/checks.js";

/** @type {(item: Check) => Check} */
const entries = (item) => list((value) => value === null || item(value));
/** @type {Check} */
const polygon = (value) => list(pair)(value) && value.length > 2;

const PARTS = {
  points: list(record({ id: text, at: pair }, "id")),
  links: list(record({ id: text, points: list(text), outline: polygon, attach: polygon }, "id")),
  joints: list(record({ id: text, links: list(text), point: text, axis: pair }, "id", "links", "point")),
  couplings: list(record({ joints: list(text), ratio: number }, "joints", "ratio")),
  loading: record({
    gravity: pair,
    masses: list(record({ link: text, mass: number, centre: pair }, "link", "mass", "centre")),
    loads: list(record({ force: pair, torque: number, stretches: list(number) })),
    springs: list(record({ id: text, ends: list(text) }, "id", "ends")),
  }),
};

const isOwnLinkage = record(
  {
    ...PARTS,
    points: list(record({ id: text, at: pair }, "id", "at")),
    links: list((link) => PARTS.links([link]) && "points" in link),
    locked: list(text),
  },
  ...["points", "links", "joints", "input"],
);

const isTask = record(
  {
    name: text,
    lengthUnit: text,
    ...PARTS,
    motions: list(
      record({
        point: text,
        positions: entries(pair),
        displacements: entries(pair),
        rotations: entries(number),
        values: entries(number),
        tolerance: number,
        tolerances: entries(number),
        corridor: entries(number),
      }),
    ),
    constraints: record({ allowedSpace: polygon, obstacles: list(polygon) }),
  },
  "motions",
);

const isWork = record(
  {
    task: isTask,
    search: record({ only: list(text) }),
    sizing: record({}),
    heading: number,
    own: isOwnLinkage,
    picture: record({ at: pair, width: number }, "at", "width"),
  },
  "task",
);

/** @returns {Task} */
export function blankTask() {
  return { points: [], links: [], joints: [], motions: [], constraints: {} };
}

/**
 * A field that is null is one that is left out. In a list, null is a free position, and stays.
 * @param {unknown} value
 */
export function withoutNulls(value) {
  return JSON.parse(
    JSON.stringify(value, function (name, item) {
      return item === null && name && !Array.isArray(this) ? undefined : item;
    }),
  );
}

/**
 * @param {unknown} value
 * @returns {Work | null} The value with its empty parts filled in, or null if it has another shape.
 */
export function asWork(value) {
  const work = withoutNulls(value);
  if (!isWork(work)) return null;
  const { task, search = {}, sizing = {}, heading = 0, own, picture } = work;
  const filled = { ...task };
  for (const [name, empty] of Object.entries(blankTask())) filled[name] ??= empty;
  return { task: filled, search, sizing, heading, own, picture };
}

/**
 * A task that the server has checked, with its empty parts filled in.
 * @param {unknown} task
 */
export function asTask(task) {
  return asWork({ task })?.task ?? blankTask();
}
