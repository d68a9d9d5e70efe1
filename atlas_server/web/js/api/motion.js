// The operations about one linkage: its motion, its analysis and its strength.

/** @import * as Api from "api" */
/** @import {Linkage, Units} from "../types.js" */
import { cached, request } from "./client.js";

const DRIVEN = "$linkage: LinkageInput!, $inputs: [Float!]!, $angleUnit: AngleUnit! = DEGREES";
const DRIVE = "linkage: $linkage, inputs: $inputs, angleUnit: $angleUnit";

export const LINKAGE =
  "{ input points { id at } links { id type points } joints { id type links point axis } }";
export const RANGE = "{ low high fullRotation }";

/** @typedef {{simulate: Api.Simulation, beamShapes?: Api.BeamShape[]}} Simulated */

/**
 * Just what is needed to draw the linkage at each input: sliders, beams and poses cost more than pins.
 * @type {(linkage: Linkage, inputs: number[], units: Units, posed: boolean) => Promise<Simulated>}
 */
export function fetchMovement(linkage, inputs, { angleUnit }, posed) {
  const guides =
    posed || linkage.joints.some(({ type }) => type === "PRISMATIC")
      ? "frames { rotations jointValues }"
      : "";
  const beams = linkage.links.some(({ type }) => type === "FLEXIBLE")
    ? `beamShapes(${DRIVE}) { link frames }`
    : "";
  const query = `query (${DRIVEN}) { simulate(${DRIVE}) { paths ${guides} } ${beams} }`;
  return request(query, { linkage, inputs, angleUnit });
}

/** @type {(linkage: Linkage, inputs: number[], units: Units) => Promise<Api.Frame[]>} */
export async function fetchRates(linkage, inputs, { angleUnit }) {
  const query = `query (${DRIVEN}) {
    simulate(${DRIVE}) { frames { transmissionAngle velocities jointVelocities } }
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
