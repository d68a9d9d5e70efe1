// The API's values as the page holds them. The module "api" is generated from `schema/api.graphql`, which
// describes each field, by `npm run check`.

/** @import * as Api from "api" */

/** @typedef {Api.Pair} Pair */
/** @typedef {{low: Pair, high: Pair}} Box */

/**
 * A value whose optional fields of these names are filled in.
 * @template T
 * @template {keyof T} K
 * @typedef {Omit<T, K> & Required<Pick<T, K>>} With
 */

/** @typedef {Api.PointInput} Point */
/** @typedef {Api.LinkInput} Link */
/** @typedef {Api.JointInput} Joint */
/** @typedef {Api.MotionInput} Motion */
/** @typedef {Api.ConstraintsInput} Constraints */
/** @typedef {Api.LoadingInput} Loading */
/** @typedef {Api.SearchInput} Search */

/** @typedef {With<Api.TaskInput, "points" | "links" | "joints" | "constraints">} Task */
/** @typedef {Pick<Task, "angleUnit" | "lengthUnit">} Units */
/** @typedef {{task: Task, search: Search, sizing: Api.SizingInput}} Request */

/** @typedef {{points: With<Point, "at">[], links: With<Link, "points">[]}} Placed */
/** @typedef {Omit<Api.LinkageInput, keyof Placed> & Placed} Linkage */

/**
 * The user's own linkage, with what acts on it and the ids of the points that must stay where they are.
 * @typedef {Linkage & {loading?: Loading, locked?: string[]}} OwnLinkage
 */

/**
 * What a task and a linkage both consist of.
 * @typedef {Pick<Task, "points" | "links" | "joints" | "input" | "couplings" | "loading"> & {motions?: Motion[]}} Parts
 */

/**
 * A candidate's `json`, which holds its linkage and loading as the API takes them.
 * @typedef {Omit<Api.Candidate, "json" | "linkage" | "loading"> & {linkage: Linkage, loading?: Loading}} Candidate
 */

/** @typedef {{candidate: Candidate, alternative: {name: string}}} Found */
/** @typedef {Omit<Api.SynthesisUpdate, "candidates"> & {candidates: Found[] | null}} Progress */

/**
 * @typedef {object} Held
 * @property {string} [name]
 * @property {Task} [task]
 * @property {Candidate} [candidate]
 * @property {Linkage} [linkage]
 * @property {number[]} [inputs]
 * @property {Loading} [loading]
 * @property {Api.PlatesInput} [plates]
 * @property {Api.Stack} [stack]
 */

/**
 * What a design file holds: a task and its candidate, or a bare linkage.
 * @typedef {Units & Held} Design
 */

/** @typedef {With<Api.GraphInput, "joints">} Pattern */

export {};
