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
 * A candidate's `json`, which holds its linkage and loading as the API takes them.
 * @typedef {Omit<Api.Candidate, "json" | "linkage" | "loading"> & {linkage: Linkage, loading?: Loading}} Candidate
 */

/** @typedef {{candidate: Candidate, alternative: {name: string}}} Found */
/** @typedef {Omit<Api.SynthesisUpdate, "candidates"> & {candidates: Found[] | null}} Progress */

/**
 * What a design file holds: a task and its candidate, or a bare linkage.
 * @typedef {Units & {task?: Task, candidate?: Candidate, linkage?: Linkage, inputs?: number[], name?: string}} Design
 */

/** @typedef {With<Api.GraphInput, "joints">} Pattern */

export {};
