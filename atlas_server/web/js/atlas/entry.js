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
 * The options of a choice among atlases.
 * @param {Atlas[]} atlases
 */
export function atlasChoices(atlases) {
  const state = (/** @type {Atlas} */ { ingested, size }) =>
    ingested ? size?.toLocaleString("en") : "not ingested";
  return Object.fromEntries(atlases.map((atlas) => [atlas.name, `${atlas.name} (${state(atlas)})`]));
}
