// What the server makes of the user's own linkage. It is asked again after every change.

/** @import {Forces, Mobility} from "api" */
/** @import {Found, OwnLinkage, Progress, Task} from "../types.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Scene} from "../viewer/scene.js" */
import { ApiError } from "../api/client.js";
import { followSynthesis, verify } from "../api/design.js";
import { fetchForces, fetchMobility } from "../api/motion.js";
import { isLoaded } from "../lib/parts.js";
import { Signal } from "../lib/signal.js";
import { toast, toastFailure } from "../ui/messages.js";
import { simulate, simulateCandidate, sweepOver } from "../viewer/movement.js";
import { answers, asOwn, bareLinkage, taskFor } from "./own.js";

/**
 * During a drag the plates are not stacked and the path has fewer steps, so that the answer comes at once. The
 * full question is asked this long after the drag has ended.
 */
const REST_MS = 200;
const HURRIED_STEPS = 48;
/** How long Improve searches, unless the user has set a time. */
const IMPROVING_SECONDS = 10;

/**
 * @typedef {object} Findings
 * @property {Scene} [scene] It moves.
 * @property {{found: Found, task: Task}} [verdict] It has been judged against the task.
 * @property {Mobility} [mobility] What is free and what is locked.
 * @property {Forces} [forces] Without a task.
 * @property {unknown} [error]
 */

/**
 * `hurried` is given during a drag, and holds what was found a moment ago.
 * @typedef {(own: OwnLinkage, task: Task, hurried?: Findings) => Promise<Findings>} Examination
 */

/**
 * The linkage is moved through the inputs that come closest to the task. A drag does not wait for those, and
 * takes the last ones.
 * @type {Examination}
 */
async function judged(own, task, hurried) {
  const linkage = bareLinkage(own);
  const judging = verify(task, linkage);
  const { candidate } = hurried?.verdict?.found ?? (await judging);
  const moving = simulateCandidate({ ...candidate, linkage }, task, hurried && HURRIED_STEPS);
  const [found, movement] = await Promise.all([judging, moving]);
  return { verdict: { found, task }, scene: { movement, task, loading: own.loading } };
}

/** @type {Examination} */
async function alone(own, task, hurried) {
  const [linkage, { loading }] = [bareLinkage(own), own];
  const mobility = await fetchMobility(linkage, task);
  if (!mobility.range) return { mobility };
  const movement = await simulate(
    linkage,
    task,
    sweepOver(mobility.range),
    undefined,
    hurried && HURRIED_STEPS,
  );
  const findings = { mobility, scene: { movement, loading } };
  if (!loading || !isLoaded(loading)) return findings;
  return fetchForces(movement, loading, "inputs effort effortUnit peakEffort peakJointForce").then(
    (forces) => ({ ...findings, forces }),
    (error) => ({ ...findings, error }),
  );
}

/**
 * A linkage that cannot be judged against the task is looked at alone, which may show why. A drag changes no
 * joint, so it does not ask again what is free.
 * @type {Examination}
 */
async function examine(own, task, hurried) {
  if (!own.links.some(({ points }) => points.length)) return {};
  if (!answers(task, own) || !own.input) return alone(own, task, hurried);
  const mobility = hurried ? undefined : await fetchMobility(bareLinkage(own), task);
  if (mobility && !mobility.range) return { mobility };
  try {
    return { mobility, ...(await judged(own, taskFor(task, own), hurried)) };
  } catch (error) {
    if (!(error instanceof ApiError && error.final)) throw error;
    const findings = await alone(own, task, hurried);
    return findings.scene ? { ...findings, error } : findings;
  }
}

export class Review extends Signal {
  /** @type {Findings} */
  findings = {};
  /**
   * Set while the linkage is being improved.
   * @type {{message: string, fraction: number, stopper: AbortController} | null}
   */
  progress = null;
  #asked = "";
  #waiting = false;
  #rested = true;
  #pressed = false;
  #timer = 0;

  /** @param {Draft} draft */
  constructor(draft) {
    super();
    this.draft = draft;
    draft.replaced.watch(() => this.#forget());
    for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
      const note = () => {
        this.#pressed = type === "pointerdown";
        this.#awaitRest();
      };
      addEventListener(type, note, { capture: true });
    }
    let { work, side } = draft;
    draft.watch(() => {
      if (work !== draft.work) this.#noteEdit();
      if (side !== draft.side) this.#forget();
      ({ work, side } = draft);
      this.follow();
    });
  }

  #forget() {
    this.findings = {};
    this.changed();
    this.askAgain();
  }

  #noteEdit() {
    this.stop();
    this.#rested = !this.draft.dragging && !this.#pressed;
    this.#awaitRest();
  }

  #awaitRest() {
    clearTimeout(this.#timer);
    if (this.#pressed) return;
    this.#timer = setTimeout(() => {
      this.#rested = true;
      this.follow();
    }, REST_MS);
  }

  /** Only one question is on its way at a time, and the next is about the linkage as it is then. */
  async follow() {
    const { work, side } = this.draft;
    if (this.#waiting || side !== "own" || !work.own) return;
    const { constraints } = work.task;
    const task = this.#rested
      ? work.task
      : { ...work.task, constraints: { ...constraints, plates: undefined } };
    const question = JSON.stringify([{ ...work.own, locked: undefined }, task, this.#rested]);
    if (question === this.#asked) return;
    [this.#asked, this.#waiting] = [question, true];
    const hurried = this.#rested ? undefined : this.findings;
    const findings = await examine(work.own, task, hurried).catch((error) => ({ error }));
    this.#waiting = false;
    if (question === this.#asked) this.findings = findings;
    this.changed();
    this.follow();
  }

  askAgain() {
    this.#asked = "";
    this.follow();
  }

  /** Search for better dimensions of the same linkage. The best so far is taken also when it is stopped. */
  async improve() {
    const { work } = this.draft;
    const { own, task } = work;
    if (!own || this.progress) return;
    const progress = { message: "Starting…", fraction: 0, stopper: new AbortController() };
    const sizing = {
      ...work.sizing,
      seconds: work.sizing.seconds ?? IMPROVING_SECONDS,
      candidates: 1,
      start: bareLinkage(own),
      locked: own.locked,
    };
    /** @type {Found | undefined} */
    let best;
    /** @type {string[]} */
    let advice = [];
    /** @param {Progress} update */
    const onProgress = (update) => {
      Object.assign(progress, { message: update.message, fraction: update.fraction });
      [best, advice] = [update.candidates?.[0] ?? best, update.advice ?? advice];
      this.changed();
    };
    this.progress = progress;
    this.changed();
    const request = { task: taskFor(task, own), search: {}, sizing };
    const ended = await followSynthesis(request, onProgress, progress.stopper.signal).then(
      () => true,
      toastFailure,
    );
    this.progress = null;
    this.changed();
    if (!ended || this.draft.work !== work) return;
    if (!best) return toast(["No better dimensions were found.", ...advice].join(" "));
    const { linkage, loading = own.loading, meetsTask } = best.candidate;
    this.draft.edit((next) =>
      Object.assign(next, { own: { ...asOwn(linkage, loading), locked: own.locked } }),
    );
    toast(
      meetsTask
        ? "Improved. Undo brings back what you had."
        : ["This is as close as it comes.", ...advice].join(" "),
    );
  }

  stop() {
    this.progress?.stopper.abort();
  }
}
