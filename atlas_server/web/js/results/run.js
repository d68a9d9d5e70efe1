// The latest synthesis: running, or finished and remembered across reloads.

/** @import {Rejection} from "api" */
/** @import {Found, Progress, Task} from "../types.js" */
/** @import {Draft} from "../design/state.js" */
/** @import {Scene} from "../viewer/scene.js" */
/** @import {Movement} from "../viewer/movement.js" */
import { followSynthesis } from "../api/design.js";
import { asWork } from "../design/shape.js";
import { list, record } from "../lib/checks.js";
import { sentence } from "../lib/format.js";
import { Signal } from "../lib/signal.js";
import { recall, remember } from "../lib/storage.js";
import { simulateCandidate } from "../viewer/movement.js";

/**
 * @typedef {object} Outcome
 * @property {Task} task The task as it was when it was sent.
 * @property {number} heading
 * @property {Found[]} candidates
 * @property {Rejection[]} [rejections]
 * @property {string[]} [advice]
 * @property {number} [seconds] How long it took, if it ran to its end.
 */

const isOutcome = record({ candidates: list(record({}, "candidate", "alternative")) }, "candidates");

/** One candidate, with what the page needs to show it. */
export class Result {
  /** @type {Promise<Movement> | undefined} */
  #movement;

  /**
   * @param {Found} found
   * @param {Outcome} outcome
   */
  constructor({ candidate, alternative }, { task, heading }) {
    // Results that an earlier release saved have no warnings.
    this.candidate = { ...candidate, warnings: candidate.warnings ?? [] };
    this.name = sentence(alternative.name);
    this.task = task;
    this.heading = heading;
    /** Its place in the server's order, from 1. */
    this.rank = 0;
  }

  get title() {
    return `${this.rank}. ${this.name}`;
  }

  get design() {
    return { task: this.task, candidate: this.candidate };
  }

  /** @returns {Promise<Scene>} */
  async scene() {
    this.#movement ??= simulateCandidate(this.candidate, this.task).catch((error) => {
      this.#movement = undefined;
      throw error;
    });
    const { task, heading, candidate } = this;
    return { movement: await this.#movement, task, heading, loading: candidate.loading ?? task.loading };
  }
}

export class Run extends Signal {
  /** @type {Outcome | null} */
  outcome = null;
  /** @type {Result[]} */
  results = [];
  /**
   * Set while a synthesis runs.
   * @type {{message: string, fraction: number, stopper: AbortController} | null}
   */
  progress = null;
  /** @type {unknown} */
  error = null;
  /**
   * The result that the user put on the canvas: null for none, and undefined for whichever is best.
   * @type {Result | null | undefined}
   */
  #chosen;

  /** @param {Draft} draft */
  constructor(draft) {
    super();
    this.draft = draft;
    const recalled = recall("results");
    if (isOutcome(recalled) && asWork(recalled)) this.show(recalled);
    draft.watch(() => {
      this.error = null;
    });
  }

  /** Whether the task has been edited since the results were found. */
  get stale() {
    return !!this.outcome && JSON.stringify(this.outcome.task) !== JSON.stringify(this.draft.task);
  }

  /** The result that moves on the canvas. */
  get featured() {
    if (this.stale || this.#chosen === null) return undefined;
    return this.results.find((result) => result === this.#chosen) ?? this.results.at(0);
  }

  /** @param {Result | null} result */
  feature(result) {
    this.#chosen = result;
    this.changed();
  }

  /** Earlier results stay until there are new ones, so a failure loses nothing. */
  async start() {
    this.stop();
    const { task, heading } = this.draft.work;
    const progress = { message: "Starting…", fraction: 0, stopper: new AbortController() };
    const begun = performance.now();
    /** @param {Progress} update */
    const onProgress = ({ message, fraction, candidates, rejections, advice }) => {
      Object.assign(progress, { message, fraction });
      const ending = rejections &&
        advice && { rejections, advice, seconds: (performance.now() - begun) / 1000 };
      if (candidates) this.show({ task, heading, candidates, ...ending });
      else this.changed();
    };
    this.progress = progress;
    this.error = null;
    this.#chosen = undefined;
    this.changed();
    await followSynthesis(this.draft.request, onProgress, progress.stopper.signal).catch((error) => {
      this.error = error;
    });
    if (this.progress === progress) this.progress = null;
    this.changed();
  }

  stop() {
    this.progress?.stopper.abort();
  }

  /**
   * A result that is in both the old outcome and the new is kept, with its simulation.
   * @param {Outcome} outcome
   */
  show(outcome) {
    const earlier = this.outcome?.task === outcome.task ? this.results : [];
    const known = new Map(earlier.map((result) => [JSON.stringify(result.candidate), result]));
    this.results = outcome.candidates.map((found, i) =>
      Object.assign(known.get(JSON.stringify(found.candidate)) ?? new Result(found, outcome), {
        rank: i + 1,
      }),
    );
    this.outcome = outcome;
    if (!remember("results", outcome)) remember("results", null);
    this.changed();
  }
}
