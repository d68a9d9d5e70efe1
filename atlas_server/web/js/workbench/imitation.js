// A linkage's motion as a task, so that the search can look for other mechanisms that do the same.

/** @import {Motion, Pair, Task} from "../types.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {MenuItem} from "../ui/controls.js" */
/** @import {Instant} from "../viewer/instant.js" */
/** @import {Movement} from "../viewer/movement.js" */
import { blankTask } from "../design/shape.js";
import { carry } from "../design/structure.js";
import { fullTurn, radiansPer } from "../lib/format.js";
import { evenly, extent } from "../lib/geometry.js";
import { carriersOf, GROUND, named, travels } from "../lib/parts.js";
import { toast, toastFailure } from "../ui/messages.js";
import { simulate } from "../viewer/movement.js";

/** How many positions describe a path, and how many a body's poses or an output's angles. */
const POSITIONS = { path: 16, other: 8 };
/** The tolerance, as a share of how far the part moves. */
const TOLERANCE = 0.01;
/** A linkage that cannot turn fully is followed over this share of its way, short of where it jams. */
const SAFE_SHARE = 0.9;

/** @type {(value: number) => number} */
const rounded = (value) => Number(value.toFixed(7));

/** @type {(reach: number) => number | undefined} */
const toleranceFor = (reach) => Number((TOLERANCE * reach).toPrecision(2)) || undefined;

/** @type {(instants: Instant[], point: string) => Motion} */
function pathOf(instants, point) {
  const positions = instants.map((instant) => /** @type {Pair} */ (instant.place(point)?.map(rounded)));
  return { point, positions, tolerance: toleranceFor(extent(positions)) };
}

/** @type {(task: Task, instants: Instant[], point: string, link: string) => void} */
function askPoses(task, instants, point, link) {
  const rotations = instants.map((instant) => rounded(instant.turn(link) / radiansPer(task)));
  task.points.push({ id: point });
  carry(task, link, point);
  task.motions.push(pathOf(instants, point), {
    link,
    rotations,
    tolerance: toleranceFor(fullTurn(task) / 4),
  });
}

/** @type {(task: Task, instants: Instant[], id: string) => void} */
function askValues(task, instants, id) {
  const { linkage } = instants[0];
  const joint = named(linkage.joints, id);
  if (!joint) return;
  const [first, second] = joint.links;
  const values = instants.map((instant) =>
    rounded(instant.travels.get(id) ?? (instant.turn(second) - instant.turn(first)) / radiansPer(task)),
  );
  if (!named(task.points, joint.point))
    task.points.push({ id: joint.point, at: instants[0].place(joint.point) });
  for (const link of joint.links) carry(task, link, joint.point);
  task.joints.push(joint);
  const tolerance =
    id === linkage.input ? undefined : toleranceFor(Math.max(...values) - Math.min(...values));
  task.motions.push({ joint: id, values, tolerance });
}

/**
 * Make the task anew from a movement, starting where the linkage is drawn.
 * @type {(draft: Draft, movement: Movement, count: number, ask: (task: Task, instants: Instant[]) => void) => Promise<void>}
 */
async function imitate(draft, { linkage, units, loops, inputs }, count, ask) {
  const [low, high] = [Math.min(...inputs), Math.max(...inputs)];
  const far = high >= -low ? high : low;
  const to = loops ? fullTurn(units) * (1 - 1 / count) : SAFE_SHARE * far;
  const movement = await simulate(linkage, units, { from: 0, to, loops: false }, [], count - 1);
  const { name, angleUnit, lengthUnit } = draft.task;
  const task = {
    ...blankTask(),
    name,
    angleUnit,
    lengthUnit,
    constraints: loops ? { fullRotation: true } : {},
  };
  ask(
    task,
    evenly(0, 1, count - 1).map((fraction) => movement.at(fraction)),
  );
  draft.edit((work) => Object.assign(work, { task, search: {}, heading: 0 }));
  draft.turnTo("task");
  toast("This is now the task. Synthesize to see which mechanisms do it.");
}

/**
 * What of a linkage's motion can be asked of other mechanisms.
 * @type {(draft: Draft, movement: Movement) => MenuItem[]}
 */
export function imitations(draft, movement) {
  const { linkage } = movement;
  const grounded = linkage.joints.filter(({ links }) => links.includes(GROUND));
  const isFloating = (/** @type {{id: string}} */ { id }) =>
    !grounded.some(({ links }) => links.includes(id));
  const free = linkage.points.filter(({ id }) => !linkage.joints.some(({ point }) => point === id));
  const traced = free.flatMap(({ id }) =>
    carriersOf(linkage, id)
      .filter(isFloating)
      .map((link) => [id, link.id]),
  );
  /** @type {(label: string, detail: string, count: number, ask: (task: Task, instants: Instant[]) => void) => MenuItem} */
  const item = (label, detail, count, ask) => ({
    label,
    detail,
    run: () => imitate(draft, movement, count, ask).catch(toastFailure),
  });
  const outputs = named(grounded, linkage.input) ? grounded.filter(({ id }) => id !== linkage.input) : [];
  return [
    ...traced.flatMap(([point, link]) => [
      item(`The path of ${point}`, "At any speed", POSITIONS.path, (task, instants) => {
        task.points.push({ id: point });
        task.motions.push(pathOf(instants, point));
      }),
      item(
        `The poses of ${link}`,
        `The path of ${point}, and the link's turn`,
        POSITIONS.other,
        (task, instants) => askPoses(task, instants, point, link),
      ),
    ]),
    ...outputs.map((joint) =>
      item(
        `The ${travels(joint) ? "travel" : "angle"} of ${joint.id}`,
        "At each value of the input",
        POSITIONS.other,
        (task, instants) => {
          for (const id of [linkage.input, joint.id]) askValues(task, instants, id);
          task.input = linkage.input;
        },
      ),
    ),
  ];
}
