// The operations about tasks: examples, files, alternatives and the synthesis.

/** @import {AlternativeConnection, Deviation, Example, ExportedFile, ExportFormat, PartSizesInput} from "api" */
/** @import {Candidate, Design, Found, Linkage, Progress, Request, Task} from "../types.js" */
import { cached, request, subscribe } from "./client.js";

/** What a tool would send to get what the page shows. */
export const SYNTHESIZE = `query ($task: TaskInput!, $search: SearchInput, $sizing: SizingInput) {
  synthesize(task: $task, search: $search, sizing: $sizing) {
    candidates {
      alternative { name mechanism { key } }
      meetsTask warnings positionError angleError minTransmissionAngle size inputs
      linkage {
        input
        points { id at }
        links { id type points }
        joints { id type links point axis }
        couplings { joints ratio }
      }
    }
    advice
  }
}`;

/** @type {(work: Request, onProgress: (progress: Progress) => void, signal: AbortSignal) => Promise<void>} */
export function followSynthesis(work, onProgress, signal) {
  const query = `subscription ($task: TaskInput!, $search: SearchInput, $sizing: SizingInput) {
    synthesis(task: $task, search: $search, sizing: $sizing) {
      message fraction advice
      candidates { candidate: json alternative { name } }
      rejections { reason alternative { name } }
    }
  }`;
  return subscribe(query, work, ({ synthesis }) => onProgress(synthesis), signal);
}

/** @type {(task: Task, linkage: Linkage) => Promise<Found>} */
export async function verify(task, linkage) {
  const query = `query ($task: TaskInput!, $linkage: LinkageInput!) {
    verify(task: $task, linkage: $linkage) { candidate: json alternative { name } }
  }`;
  return (await request(query, { task, linkage })).verify;
}

/** @type {(task: Task, candidate: Candidate) => Promise<Deviation>} */
export async function fetchDeviation(task, { linkage, inputs }) {
  const query = `query ($task: TaskInput!, $linkage: LinkageInput!, $inputs: [Float!]!) {
    deviation(task: $task, linkage: $linkage, inputs: $inputs) { inputs parts { part angular strays corridor } }
  }`;
  return (await request(query, { task, linkage, inputs })).deviation;
}

/** @type {(work: Request, after: string | null) => Promise<AlternativeConnection>} */
export async function fetchAlternatives({ task, search }, after) {
  const query = `query ($task: TaskInput!, $search: SearchInput, $after: String) {
    alternatives(task: $task, search: $search, first: 24, after: $after) {
      nodes { id name sketch mechanism { key chain { linkCount } } roles { part link } }
      pageInfo { hasNextPage endCursor }
    }
  }`;
  return (await request(query, { task, search: { ...search, only: undefined }, after })).alternatives;
}

/** @type {() => Promise<Example[]>} */
export const fetchExamples = cached("examples", "{ name title task search }");

/** @type {() => Promise<ExportFormat[]>} */
export const fetchExportFormats = cached("exportFormats", "{ name label needsTask takesSizes }");

/** @typedef {{filename: string, base64?: string, text?: string, options?: object}} Upload */

/** @type {(upload: Upload) => Promise<{task: unknown, design: Design | null, notes: string[]}>} */
export async function readFile(upload) {
  const query = `query ($filename: String!, $base64: String, $text: String, $options: ReadOptionsInput) {
    readFile(filename: $filename, base64: $base64, text: $text, options: $options) { task design notes }
  }`;
  return (await request(query, upload)).readFile;
}

/**
 * @param {string} format
 * @param {Design} design
 * @param {{others?: Candidate[], sizes?: PartSizesInput}} more `others` are further candidates, for a report.
 * @returns {Promise<ExportedFile>}
 */
export async function exportDesign(format, design, more) {
  const query = `query ($format: String!, $design: JSON!, $others: [JSON!], $sizes: PartSizesInput) {
    export(format: $format, design: $design, others: $others, sizes: $sizes) { filename mediaType base64 notes }
  }`;
  return (await request(query, { format, design, ...more })).export;
}
