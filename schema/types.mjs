// Writes api.d.ts, the page's types for the API, from api.graphql. `npm run check` runs this first, so the
// page is always checked against the present schema.
//
// GraphQL Code Generator would type a place as `number[]`. The page's geometry needs `[x, y]`.

import { readFileSync, writeFileSync } from "node:fs";
import {
  buildSchema,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isObjectType,
} from "graphql";

const SCALARS = {
  Int: "number",
  Float: "number",
  String: "string",
  ID: "string",
  Boolean: "boolean",
  JSON: "unknown",
};

/** The fields whose innermost lists of numbers are places or vectors. */
const PAIRS = new Set(
  `accelerations allowedSpace at attach axis between centre displacements force forces gravity holes obstacles
   outline positions velocities`.split(/\s+/),
);

function spell(type, field) {
  const bare = getNullableType(type);
  if (!isListType(bare)) return SCALARS[bare.name] ?? bare.name;
  const item = spell(bare.ofType, field);
  if (item === "number" && PAIRS.has(field)) return "Pair";
  return isNonNullType(bare.ofType) ? `${item}[]` : `(${item} | null)[]`;
}

/** An input leaves out what it does not give, and an answer has null there. */
function member(owner, { name, type, defaultValue }) {
  const spelt = spell(type, name);
  if (isNonNullType(type) && defaultValue === undefined) return `  ${name}: ${spelt};`;
  return isInputObjectType(owner) ? `  ${name}?: ${spelt};` : `  ${name}: ${spelt} | null;`;
}

function declare(type) {
  if (isEnumType(type)) {
    const values = type.getValues().map(({ name }) => `"${name}"`);
    return `export type ${type.name} = ${values.join(" | ")};`;
  }
  if (!isObjectType(type) && !isInputObjectType(type)) return [];
  const members = Object.values(type.getFields()).map((field) => member(type, field));
  return `export type ${type.name} = {\n${members.join("\n")}\n};`;
}

const schema = buildSchema(readFileSync(new URL("api.graphql", import.meta.url), "utf8"));
const types = Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith("__"));
const declarations = ["export type Pair = [number, number];", ...types.flatMap(declare)];
writeFileSync(new URL("api.d.ts", import.meta.url), `${declarations.join("\n\n")}\n`);
