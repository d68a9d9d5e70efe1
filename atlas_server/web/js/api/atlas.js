// The operations about structure: atlases, their mechanisms, and patterns.

/** @import {Atlas, Mechanism} from "api" */
/** @import {Pattern} from "../types.js" */
import { request } from "./client.js";

/** @returns {Promise<Atlas[]>} */
export async function fetchAtlases() {
  return (await request("{ atlases { name description ingested size names dof } }")).atlases;
}

/**
 * Which mechanisms to list, and how to draw them.
 * @typedef {{atlas: string, where: object, pattern?: Pattern, style?: string}} Listing
 */

/** @typedef {Pick<Mechanism, "key" | "title" | "sketch" | "matched">} Entry */

/** @type {(listing: Listing, paging: string, fields: string) => Promise<any>} */
async function list({ atlas, where, pattern }, paging, fields) {
  const source = pattern ? "match(pattern: $pattern," : "mechanisms(";
  const query = `query ($atlas: String!, $where: MechanismFilter${pattern ? ", $pattern: GraphInput!" : ""}) {
    page: ${source} atlas: $atlas, where: $where, ${paging}) { ${fields} }
  }`;
  return (await request(query, { atlas, where, pattern })).page;
}

/** @type {(listing: Listing) => Promise<number>} */
export async function countEntries(listing) {
  return (await list(listing, "first: 1", "totalCount")).totalCount;
}

/** @type {(listing: Listing, skip: number, first: number) => Promise<Entry[]>} */
export async function fetchEntries(listing, skip, first) {
  const sketch = `sketch(style: ${listing.style === "graph" ? "GRAPH" : "LINKAGE"})`;
  return (
    await list(listing, `skip: ${skip}, first: ${first}`, `nodes { key title ${sketch} matched { link } }`)
  ).nodes;
}

/** @type {(key: string, highlight: string[]) => Promise<Mechanism & {graph: string}>} */
export async function fetchMechanism(key, highlight) {
  const query = `query ($key: ID!, $highlight: [ID!]) {
    mechanism(key: $key, anywhere: true) {
      key title degreeCode symmetryCount atlases
      sketch(highlight: $highlight)
      graph: sketch(style: GRAPH, highlight: $highlight)
      chain { degreeCode linkCount jointCount dof planar loopSizes assortment { degree count } }
      inversions { key title sketch }
    }
  }`;
  return (await request(query, { key, highlight })).mechanism;
}
