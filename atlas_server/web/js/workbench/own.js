// The user's own linkage: where it comes from, and what is asked of it.

/** @import {Design, Linkage, OwnLinkage, Task} from "../types.js" */
/** @import {Draft} from "../design/state.js" */
import { blankTask, withoutNulls } from "../design/shape.js";
import { carry, linkOf } from "../design/structure.js";
import { extent } from "../lib/geometry.js";
import { carriersOf, drawnAt, GROUND, named } from "../lib/parts.js";
import { address } from "../lib/route.js";
import { positionCount } from "../lib/task.js";
import { button } from "../ui/controls.js";

/** A coordinate below this share of a linkage's size is a zero that arithmetic has missed. */
const DUST = 1e-12;

/**
 * Just the linkage, as the API takes it.
 * @type {(own: OwnLinkage) => Linkage}
 */
export const bareLinkage = ({ points, links, joints, input, couplings }) => ({
  points,
  links,
  joints,
  input,
  couplings,
});

/**
 * A linkage from the API, as the editor holds it.
 * @type {(linkage: Linkage, loading?: OwnLinkage["loading"]) => OwnLinkage}
 */
export function asOwn(linkage, loading) {
  const dust = DUST * extent(linkage.points.map(({ at }) => at));
  const points = linkage.points.map(({ id, at }) => ({
    id,
    at: at.map((x) => (Math.abs(x) < dust ? 0 : x)),
  }));
  return withoutNulls({ ...bareLinkage(linkage), points, loading });
}

/**
 * Whether a task has positions, and a linkage has every part that they are about.
 * @type {(task: Task, linkage: Linkage) => boolean}
 */
export const answers = (task, { points, links, joints }) =>
  positionCount(task) > 1 &&
  task.motions.every(
    ({ point, link, joint }) => named(points, point) || named(links, link) || named(joints, joint),
  );

/**
 * The task with the linkage's own loading, and with the parts that this loading names.
 * @type {(task: Task, own: OwnLinkage) => Task}
 */
export function taskFor(task, own) {
  const asked = structuredClone({ ...task, loading: own.loading });
  const { masses = [], loads = [], springs = [] } = own.loading ?? {};
  for (const { link } of [...masses, ...loads]) if (link) linkOf(asked, link);
  for (const id of [...loads.flatMap(({ point }) => point ?? []), ...springs.flatMap(({ ends }) => ends)]) {
    const [carrier] = carriersOf(own, id);
    if (!carrier || named(asked.points, id)) continue;
    asked.points.push({ id, at: drawnAt(own, id) });
    carry(asked, carrier.id, id);
  }
  return asked;
}

/**
 * Start to draw a linkage. It begins with the parts that the task has already.
 * @type {(draft: Draft, task: Task) => void}
 */
export function startDrawing(draft, task) {
  const points = task.points.flatMap(({ id }) =>
    [drawnAt(task, id)].filter((at) => !!at).map((at) => ({ id, at })),
  );
  const listed = named(task.links, GROUND) ? task.links : [{ id: GROUND }, ...task.links];
  const links = listed.map((link) => ({
    ...link,
    points: link.points?.filter((id) => named(points, id)) ?? [],
  }));
  const joints = task.joints.filter(({ point }) => named(points, point));
  const own = asOwn(
    { points, links, joints, input: task.input ?? "", couplings: task.couplings },
    task.loading,
  );
  edit(draft, task, own);
}

/** @type {(draft: Draft, task: Task, own: OwnLinkage) => void} */
function edit(draft, task, own) {
  if (JSON.stringify(task) !== JSON.stringify(draft.task)) return draft.open(task, { own });
  draft.edit((work) => Object.assign(work, { own }));
  draft.turnTo("own");
}

/**
 * Make a result, a textbook design or a file's linkage the user's own. A bare linkage is held against the
 * present task only if the user is at work on a linkage for that.
 * @type {(draft: Draft, design: Design) => void}
 */
export function adopt(
  draft,
  { task, candidate, linkage = candidate?.linkage, name, angleUnit, lengthUnit, loading },
) {
  if (!linkage) return;
  const kept = draft.side === "own" && answers(draft.task, linkage) ? draft.task : undefined;
  const asked = task ?? kept ?? withoutNulls({ ...blankTask(), name, angleUnit, lengthUnit });
  edit(draft, asked, asOwn(linkage, candidate?.loading ?? loading ?? asked.loading));
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  location.hash = address("design");
}

/** @type {(draft: Draft, design: Design) => HTMLElement} */
export const editButton = (draft, design) => button("Edit", () => adopt(draft, design), { icon: "edit" });

/**
 * Keep a point where it is when the linkage is improved, or free it again.
 * @type {(draft: Draft, point: string | undefined) => void}
 */
export function toggleLock(draft, point) {
  if (!point || draft.side !== "own") return;
  const { get, set } = draft.bind("own", "locked");
  /** @type {string[]} */
  const locked = get() ?? [];
  set(locked.includes(point) ? locked.filter((id) => id !== point) : [...locked, point]);
}
