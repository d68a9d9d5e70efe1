// The operations that design by a textbook's method.

/** @import {PivotDesign, SwingDesign} from "api" */
/** @import {Linkage} from "../types.js" */
import { request } from "./client.js";
import { LINKAGE, RANGE } from "./motion.js";

/** What every design has. */
export const DESIGN = `linkage ${LINKAGE} key name inputs notes range ${RANGE}
  dimensions { name value } transmission { least greatest } grashof { kind }`;

/**
 * The fields that every kind of design has.
 * @typedef {Pick<SwingDesign, keyof SwingDesign & keyof PivotDesign>} Common
 */

/** @typedef {Omit<Common, "linkage"> & {linkage: Linkage}} TextbookDesign */

/** @type {(operation: {field: string, input: string, selection: string}, values: object) => Promise<any>} */
export async function fetchDesign({ field, input, selection }, values) {
  const fields = selection && `{ ${selection} }`;
  const query = `query ($request: ${input}!) { answer: ${field}(request: $request) ${fields} }`;
  return (await request(query, { request: values })).answer;
}

/**
 * A function generator's request as a general task.
 * @param {object} values
 * @returns {Promise<unknown>}
 */
export function functionTask(values) {
  return fetchDesign({ field: "functionTask", input: "FunctionRequestInput", selection: "" }, values);
}
