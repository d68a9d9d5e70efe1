// The user's work: one request, with its history. Every change is saved in the browser at once.

/** @import {OwnLinkage, Pair, Parts, Request, Task} from "../types.js" */
/** @import {Binding} from "../ui/form.js" */
import { Signal } from "../lib/signal.js";
import { recall, remember } from "../lib/storage.js";
import { structureOf } from "../lib/task.js";
import { toast } from "../ui/messages.js";
import { settle } from "./edits.js";
import { asWork, blankTask } from "./shape.js";

const HISTORY = 200;

/**
 * @typedef {object} Extras
 * @property {number} heading The direction in radians of the first pose's arrow. The API counts rotations
 *   from the first pose, so this matters only to the picture.
 * @property {OwnLinkage} [own] A linkage that the user draws or edits.
 * @property {{id: string, at: Pair, width: number}} [picture] Where the picture to trace over lies.
 */

/** @typedef {Request & Extras} Work */

/**
 * Which of the two is being edited: the task, or the user's own linkage.
 * @typedef {"task" | "own"} Side
 */

/** @type {(work: Work, side: Side) => Parts} */
export const partsOf = (work, side) => work[side] ?? work.task;

export class Draft extends Signal {
  /** @type {Work[]} */
  past = [];
  /** @type {Work[]} */
  future = [];
  /** Changes when the task is another one altogether, and the view should frame it. */
  replaced = new Signal();
  /** @type {unknown} */
  #gesture;
  #saved = true;
  /** @type {Side} */
  #side = recall("side") === "own" ? "own" : "task";

  constructor() {
    super();
    const recalled = asWork(recall("work"));
    this.isNew = !recalled;
    /** @type {Work} */
    this.work = recalled ?? { task: blankTask(), search: {}, sizing: {}, heading: 0 };
  }

  get task() {
    return this.work.task;
  }

  /** Whether the last edit was part of a gesture, which is likely to go on. */
  get dragging() {
    return !!this.#gesture;
  }

  /** @returns {Side} */
  get side() {
    return this.work.own ? this.#side : "task";
  }

  /** The task or the linkage, whichever is being edited. */
  get parts() {
    return partsOf(this.work, this.side);
  }

  /**
   * The draft as a panel for one side watches it: it is only shown while that side is edited.
   * @param {Side} side
   */
  on(side) {
    return { watch: this.watch.bind(this), shown: () => this.side === side };
  }

  /** @param {Side} side */
  turnTo(side) {
    this.#side = side;
    remember("side", side);
    this.changed();
  }

  /**
   * Binds a control to the value at a path of names in the work.
   * @param {(string | number)[]} path
   * @returns {Binding<any>}
   */
  bind(...path) {
    /** @type {(work: any, value: unknown) => void} */
    const write = (work, value) => {
      let holder = work;
      for (const name of path.slice(0, -1)) holder = holder[name] ??= {};
      holder[path[path.length - 1]] = value;
    };
    return {
      get: () => path.reduce((/** @type {any} */ holder, name) => holder?.[name], this.work),
      set: (value, gesture) => this.edit((work) => write(work, value), gesture),
    };
  }

  /** @returns {Request} */
  get request() {
    const { task, search, sizing } = this.work;
    return { task, search, sizing };
  }

  /**
   * @param {(work: Work) => unknown} change Alters a copy of the work.
   * @param {unknown} [gesture] Edits in a row with the same gesture are undone as one.
   */
  edit(change, gesture) {
    const next = structuredClone(this.work);
    change(next);
    settle(next, this.work);
    this.#record(next, gesture);
  }

  /** @type {(next: Work, gesture?: unknown) => void} */
  #record(next, gesture) {
    if (JSON.stringify(next) === JSON.stringify(this.work)) return;
    const samePicks = `${next.search.only}` === `${this.work.search.only}`;
    if (samePicks && structureOf(next.task) !== structureOf(this.task))
      next.search = { ...next.search, only: undefined };
    const continued = this.isNew || (gesture && gesture === this.#gesture);
    if (!continued) this.past = [...this.past.slice(1 - HISTORY), this.work];
    this.future = [];
    this.#become(next, gesture);
  }

  /**
   * As `edit`, for the parts that are being edited.
   * @param {(parts: Parts, work: Work) => unknown} change
   * @param {unknown} [gesture]
   */
  editParts(change, gesture) {
    this.edit((work) => change(partsOf(work, this.side), work), gesture);
  }

  /**
   * Start on another task. The search starts afresh too, since it was chosen for the last one.
   * @param {Task} task
   * @param {Partial<Work>} rest
   */
  open(task, rest = {}) {
    const fresh = { search: {}, heading: 0, own: undefined, picture: undefined };
    this.#record({ ...this.work, ...fresh, ...rest, task });
    this.turnTo(rest.own ? "own" : "task");
    this.replaced.changed();
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  /** @type {(from: Work[], to: Work[]) => void} */
  #travel(from, to) {
    const [left, reached] = [this.work, from.pop()];
    if (!reached) return;
    to.push(left);
    this.#become(reached, undefined);
    // The side that changed is the one to look at.
    const differs = (/** @type {Side} */ side) =>
      JSON.stringify(left[side]) !== JSON.stringify(reached[side]);
    if (differs("own") !== differs("task")) this.turnTo(differs("own") ? "own" : "task");
    if (left.task.name !== reached.task.name) this.replaced.changed();
  }

  /** @type {(work: Work, gesture: unknown) => void} */
  #become(work, gesture) {
    this.work = work;
    this.isNew = false;
    this.#gesture = gesture;
    const saved = remember("work", work);
    if (this.#saved && !saved)
      toast("This browser will not store your work. Save the task to keep it.", "error");
    this.#saved = saved;
    this.changed();
  }
}
