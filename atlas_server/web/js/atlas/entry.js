// How other views point into the atlas.

/** @import {Atlas} from "api" */
/** @import {Entry} from "../api/atlas.js" */
import { h } from "../lib/dom.js";
import { sentence } from "../lib/format.js";
import { address } from "../lib/route.js";
import { sketch } from "../ui/controls.js";

/** @type {(key: string, highlight?: string[]) => string} */
export const mechanismAddress = (key, highlight = []) =>
  address(`mechanism/${encodeURIComponent(key)}`, { highlight: highlight.join("-") });

/** @type {(key: string, highlight?: string[], text?: string) => HTMLElement} */
export function mechanismLink(key, highlight, text) {
  return h("a", { href: mechanismAddress(key, highlight) }, text ?? h("code", {}, key));
}

/** @param {Entry} entry */
export function entryCard({ key, title, sketch: picture, matched }) {
  const href = mechanismAddress(
    key,
    matched?.map(({ link }) => link),
  );
  return h(
    "a",
    { class: "card entry", href, title: `${title}\n${key}` },
    sketch(picture, ""),
    h("b", {}, sentence(title)),
    h("code", {}, key),
  );
}

/**
 * What each standard atlas offers, in plain words, and in the order in which people look for them.
 * @type {Record<string, string>}
 */
const OFFERS = {
  RigidOneDofR: "Pins only",
  RigidOneDofROneP: "Pins and one slider",
  RigidOneDofRPrules: "Pins and sliders",
  RigidOneDofRShared: "Pins that several links share",
  CompliantOneDofR: "Flexures and pins",
  CompliantOneDofROneP: "Flexures, pins and one slider",
  CompliantOneDofRPrules: "Flexures, pins and sliders",
  RigidOneDofR10: "Pins only, up to 10 links",
  RigidOneDofR12: "Pins only, up to 12 links",
  RigidOneDofRP: "Pins and sliders, unfiltered",
  CompliantOneDofRP: "Flexures and sliders, unfiltered",
  RigidTwoDofR: "Pins, with two inputs",
  RigidThreeDofR: "Pins, with three inputs",
};

/**
 * The options of a choice among atlases. A user's own atlas goes by its name, after the standard ones.
 * @param {Atlas[]} atlases
 */
export function atlasChoices(atlases) {
  const order = [...Object.keys(OFFERS), ...atlases.map(({ name }) => name)];
  const sorted = atlases.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  return Object.fromEntries(
    sorted.map(({ name }) => [name, Object.hasOwn(OFFERS, name) ? OFFERS[name] : name]),
  );
}
