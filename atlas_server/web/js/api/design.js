// The operations about tasks: examples, files, alternatives and the synthesis.

/** @import {AlternativeConnection, Example, ExportedFile, ExportFormat} from "api" */
/** @import {Candidate, Design, Progress, Request} from "../types.js" */
import { cached, request, subscribe } from "./client.js";

/** What a tool would send to get what the page shows. */
export const SYNTHESIZE = `query ($task: TaskInput!, $search: SearchInput, $sizing: SizingInput) {
  synthesize(task: $task, search: $search, sizing: $sizing) {
    candidates {
      alternative { name mechanism { key } }
      meetsTask positionError angleError minTransmissionAngle size inputs
      linkage {
        input
        points { id at }
        links { id type points }
        joints { id type links point axis }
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
export const fetchExportFormats = cached("exportFormats", "{ name label needsTask }");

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
 * @param {Candidate[]} [others] Further candidates, for a report.
 * @returns {Promise<ExportedFile>}
 */
export async function exportDesign(format, design, others) {
  const query = `query ($format: String!, $design: JSON!, $others: [JSON!]) {
    export(format: $format, design: $design, others: $others) { filename mediaType base64 }
  }`;
  return (await request(query, { format, design, others })).export;
}
