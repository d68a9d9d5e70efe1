// One mechanism, at an address of its own.

/** @import {Chain, Mechanism} from "api" */
/** @import {Route, View} from "../lib/route.js" */
import { fetchMechanism } from "../api/atlas.js";
import { fill, h } from "../lib/dom.js";
import { sentence } from "../lib/format.js";
import { latestOnly } from "../lib/latest.js";
import { address } from "../lib/route.js";
import { facts, iconButton, remark, row, section, sketch, table } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { copy, failure } from "../ui/messages.js";
import { entryCard } from "./entry.js";

/** @type {Record<number, string>} */
const DEGREES = { 2: "binary", 3: "ternary", 4: "quaternary", 5: "pentagonal", 6: "hexagonal" };

/** @param {Chain} chain */
function assortment(chain) {
  return chain.assortment
    .map(({ degree, count }) => `${count} ${DEGREES[degree] ?? `with ${degree} joints`}`)
    .join(", ");
}

/** @param {Mechanism} mechanism */
function structure({ chain, symmetryCount, atlases }) {
  const [holder] = atlases;
  const code = h("code", {}, chain.degreeCode);
  const holders = atlases.map((atlas) => h("a", { href: address("atlas", { atlas }) }, atlas));
  return facts([
    ["Links", `${chain.linkCount}: ${assortment(chain)}`],
    ["Joints", chain.jointCount],
    ["Degrees of freedom", chain.dof],
    ["Links in its loops", chain.loopSizes.join(", ")],
    ["Planar graph", chain.planar ? "Yes" : "No"],
    ["Symmetries", symmetryCount],
    [
      "Chain code",
      holder ? h("a", { href: address("atlas", { atlas: holder, chain: chain.degreeCode }) }, code) : code,
    ],
    ["Atlases", holder ? h("span", { class: "row wrap" }, holders) : "None that is ingested"],
  ]);
}

/**
 * The type matrix, whose rows the key lists, and each row as a number.
 * @param {Mechanism & {graph: string}} mechanism
 */
function code({ key, degreeCode }) {
  const rows = key.split(".");
  const cells = rows.map((digits, i) => [
    i,
    ...rows.map(
      (_, j) =>
        j >= i &&
        h("span", { class: i === j ? "diagonal" : digits[j - i] === "0" && "muted" }, digits[j - i]),
    ),
    degreeCode[i],
  ]);
  const legend =
    "On the diagonal, links: 0 ground, 1 rigid, 2 flexible, and 3 for a pin that several links share. Above it, joints: 1 revolute, 2 prismatic, 3 flexure, 4 clamped.";
  return [h("div", { class: "matrix" }, table(["Row", ...rows.keys(), "In base 5"], cells)), remark(legend)];
}

/** @param {Mechanism & {graph: string}} mechanism */
function portrait(mechanism) {
  const { key, title, inversions } = mechanism;
  /** @type {(caption: string, picture: string) => HTMLElement} */
  const figure = (caption, picture) =>
    h("figure", { class: "card" }, sketch(picture, `${caption} of ${title}`), h("figcaption", {}, caption));
  return [
    h(
      "header",
      {},
      h("h2", {}, sentence(title)),
      row(
        h("code", {}, key),
        iconButton("copy", "Copy the key", () => copy(key, "Key")),
      ),
    ),
    h("div", { class: "pair" }, figure("Sketch", mechanism.sketch), figure("Graph", mechanism.graph)),
    h(
      "div",
      { class: "pair" },
      section("Structure", structure(mechanism)),
      section("Degree Code", code(mechanism)),
    ),
    section(
      "Other inversions",
      remark(
        inversions.length
          ? "The same links and joints, with another link as the ground."
          : "Every choice of ground gives this same mechanism.",
      ),
      h("div", { class: "cards" }, inversions.map(entryCard)),
    ),
  ];
}

/** @returns {View} */
export function mechanismView() {
  const content = h("div", { class: "stack" });
  const back = h("a", { class: "row", href: address("atlas") }, icon("back"), "Atlas");
  const element = h("div", { class: "mechanism" }, h("article", {}, back, content));
  const latest = latestOnly();
  /** @type {(route: Route) => Promise<void>} */
  const show = (route) => {
    fill(content, remark("Loading…"));
    return latest(
      fetchMechanism(route.item, route.query.get("highlight")?.split("-") ?? []),
      (mechanism) => {
        document.title = `${sentence(mechanism.title)} · Mechanism Atlas`;
        fill(content, portrait(mechanism));
      },
      (error) =>
        fill(
          content,
          failure(error, () => show(route)),
        ),
    );
  };
  return { element, show };
}
