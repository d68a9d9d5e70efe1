// The operations about one linkage: its motion, its analysis and its strength.

/** @import * as Api from "api" */
/** @import {Linkage, Loading, Units} from "../types.js" */
import { cached, request } from "./client.js";

const DRIVEN = "$linkage: LinkageInput!, $inputs: [Float!]!, $angleUnit: AngleUnit! = DEGREES";
const DRIVE = "linkage: $linkage, inputs: $inputs, angleUnit: $angleUnit";

export const LINKAGE =
  "{ input points { id at } links { id type points } joints { id type links point axis } }";
export const RANGE = "{ low high fullRotation }";

/** @typedef {{simulate: Api.Simulation, beamShapes?: Api.BeamShape[]}} Simulated */

/**
 * Just what is needed to draw the linkage at each input.
 * @type {(linkage: Linkage, inputs: number[], units: Units) => Promise<Simulated>}
 */
export function fetchMovement(linkage, inputs, { angleUnit }) {
  const beams = linkage.links.some(({ type }) => type === "FLEXIBLE")
    ? `beamShapes(${DRIVE}) { link frames }`
    : "";
  const query = `query (${DRIVEN}) { simulate(${DRIVE}) { paths frames { rotations jointValues transmissionAngle } } ${beams} }`;
  return request(query, { linkage, inputs, angleUnit });
}

/** @type {(linkage: Linkage, inputs: number[], units: Units) => Promise<Api.Frame[]>} */
export async function fetchRates(linkage, inputs, { angleUnit }) {
  const query = `query (${DRIVEN}) {
    simulate(${DRIVE}) { frames { velocities jointVelocities } }
  }`;
  return (await request(query, { linkage, inputs, angleUnit })).simulate.frames;
}

/** @typedef {Omit<Api.Analysis, "cognates"> & {cognates: Linkage[]}} Analysis */

/** @type {(linkage: Linkage, units: Units) => Promise<Analysis>} */
export async function fetchAnalysis(linkage, { angleUnit }) {
  const query = `query ($linkage: LinkageInput!, $options: AnalysisOptionsInput) {
    analyze(linkage: $linkage, options: $options) {
      key name notes range ${RANGE} grashof { kind } transmission { worst }
      output { part angular stroke timeRatio }
      curves { cusps { at driven } crunodes { at driven } straights { length deviation driven } }
      cognates ${LINKAGE}
    }
  }`;
  return (await request(query, { linkage, options: { angleUnit } })).analyze;
}

/** @type {(linkage: Linkage, units: Units) => Promise<Api.Mobility>} */
export async function fetchMobility(linkage, { angleUnit }) {
  const query = `query ($linkage: LinkageInput!, $angleUnit: AngleUnit! = DEGREES) {
    mobility(linkage: $linkage, angleUnit: $angleUnit) { dof free idle locked message range ${RANGE} }
  }`;
  return (await request(query, { linkage, angleUnit })).mobility;
}

/** @typedef {{linkage: Linkage, units: Units, inputs: number[]}} Driven */

/**
 * @param {Driven} driven
 * @param {Loading} loading
 * @param {string} selection
 * @param {{positions?: number[], speed?: number}} more `positions` are the inputs at a task's positions.
 * @returns {Promise<Api.Forces>}
 */
export async function fetchForces({ linkage, units, inputs }, loading, selection, more = {}) {
  const query = `query (${DRIVEN}, $loading: LoadingInput!, $lengthUnit: String!, $positions: [Float!], $speed: Float) {
    forces(${DRIVE}, loading: $loading, lengthUnit: $lengthUnit, positions: $positions, speed: $speed) { ${selection} }
  }`;
  const { angleUnit, lengthUnit } = units;
  return (await request(query, { linkage, inputs, loading, angleUnit, lengthUnit, ...more })).forces;
}

/** @type {(driven: Driven, plates: Api.PlatesInput) => Promise<Api.Stack>} */
export async function fetchStack({ linkage, units: { angleUnit, lengthUnit }, inputs }, plates) {
  const query = `query (${DRIVEN}, $plates: PlatesInput!, $lengthUnit: String) {
    stack(${DRIVE}, plates: $plates, lengthUnit: $lengthUnit) {
      layers parts { link layer outline } frames { link layer outline } pins { point low high }
    }
  }`;
  return (await request(query, { linkage, inputs, plates, angleUnit, lengthUnit })).stack;
}

/** @type {(linkage: Linkage, build: object, inputs: number[], units: Units) => Promise<Api.Statics>} */
export async function fetchStatics(linkage, build, inputs, { angleUnit, lengthUnit }) {
  const query = `query (${DRIVEN}, $build: BuildInput!, $lengthUnit: String!) {
    statics(${DRIVE}, build: $build, lengthUnit: $lengthUnit) {
      inputs energy effort effortUnit stress peakStress safetyFactor bistable notes
      equilibria { input stable }
    }
  }`;
  return (await request(query, { linkage, build, inputs, angleUnit, lengthUnit })).statics;
}

/** @type {() => Promise<Api.Material[]>} */
export const fetchMaterials = cached("materials", "{ name title }");

/** @type {() => Promise<(Api.ExampleLinkage & {linkage: Linkage})[]>} */
export const fetchExampleLinkages = cached("exampleLinkages", "{ name title linkage inputs lengthUnit }");
