// The gallery of an atlas. Its filters and its pattern are in the address.

/** @import {Atlas} from "api" */
/** @import {Listing} from "../api/atlas.js" */
/** @import {Route, View} from "../lib/route.js" */
import { fetchAtlases } from "../api/atlas.js";
import { fill, h } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { address, amendAddress } from "../lib/route.js";
import { recall, remember } from "../lib/storage.js";
import { emptyState, remark, section } from "../ui/controls.js";
import { bindTo, Form, field, fieldGrid } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { failure } from "../ui/messages.js";
import { atlasChoices, mechanismAddress } from "./entry.js";
import { CardGrid } from "./grid.js";
import { Pad } from "./pad.js";
import { parseDrawing, patternOf } from "./pattern.js";

const FIRST_ATLAS = "RigidOneDofROneP";

/** @typedef {Record<string, string | number | undefined>} Question */

/** @type {(question: Question) => Listing} */
function listingOf({
  atlas = FIRST_ATLAS,
  minLinks,
  maxLinks,
  minSymmetries,
  chain,
  name,
  planar,
  pattern,
  style,
}) {
  const whole = (/** @type {unknown} */ value) => Number.parseInt(`${value}`, 10) || undefined;
  const counts = {
    minLinks: whole(minLinks),
    maxLinks: whole(maxLinks),
    minSymmetries: whole(minSymmetries),
  };
  return {
    atlas: `${atlas}`,
    where: { ...counts, chain, name, planar: planar ? planar === "yes" : undefined },
    pattern: patternOf(parseDrawing(`${pattern}`)),
    style: `${style}`,
  };
}

/** @type {(form: Form, bind: ReturnType<typeof bindTo>, atlases: Atlas[], about: HTMLElement) => HTMLElement[]} */
function filters(form, bind, atlases, about) {
  /** @type {(label: string, name: string) => HTMLElement} */
  const count = (label, name) =>
    field(label, form.number(label, bind(name), { whole: true, placeholder: "any" }));
  /** @type {(label: string, name: string, options: Record<string, string>) => HTMLElement} */
  const choice = (label, name, options) => field(label, form.choice(label, bind(name), options));
  const names = Object.fromEntries(atlases.flatMap((atlas) => atlas.names).map((name) => [name, name]));
  return [
    choice("Atlas", "atlas", atlasChoices(atlases)),
    about,
    fieldGrid(
      count("Fewest links", "minLinks"),
      count("Most links", "maxLinks"),
      choice("Usual name", "name", { "": "Any", ...names }),
      field("Chain code", form.text("Chain code", bind("chain"), "any")),
      choice("Planar graph", "planar", { "": "Either", yes: "Yes", no: "No" }),
      count("Fewest symmetries", "minSymmetries"),
    ),
  ];
}

function keyLookup() {
  const input = h("input", {
    type: "text",
    required: true,
    "aria-label": "Key",
    placeholder: "Key, such as 1110.101.11.0",
  });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    location.hash = mechanismAddress(input.value.trim());
  };
  const find = h(
    "button",
    { class: "icon-button", title: "Look up", "aria-label": "Look up" },
    icon("search"),
  );
  return h("form", { class: "row lookup", role: "search", onsubmit }, input, find);
}

/** @type {(grid: CardGrid, style: HTMLElement, retry: () => void) => HTMLElement} */
function showcase(grid, style, retry) {
  const [count, problem] = [h("h2", { role: "status" }), h("div", { class: "problem" })];
  const place = new Form().number(
    "Go to entry",
    { get: () => 1, set: (n = 1) => grid.goTo(n - 1) },
    { whole: true },
  );
  const none = emptyState(
    "search",
    "No mechanism fits",
    "Loosen the filters or the pattern, or try a larger atlas.",
  );
  /** @type {unknown} */
  let reported;
  grid.watch(() => {
    const { total, error, listing } = grid.loaded ?? {};
    const found =
      total === undefined
        ? "Counting…"
        : counted(total, "mechanism") + (listing?.pattern ? " with the pattern" : "");
    if (count.textContent !== found) count.textContent = found;
    count.classList.toggle("invisible", !!error);
    if (!place.matches(":focus")) place.value = `${grid.first + 1}`;
    none.hidden = total !== 0;
    if (error !== reported) fill(problem, !!error && failure(error, retry));
    reported = error;
    grid.scroller.element.classList.toggle("invisible", !!error && total === undefined);
  });
  const bar = h(
    "div",
    { class: "commands" },
    count,
    keyLookup(),
    h("label", { class: "row place" }, "At", place),
    style,
  );
  return h("div", { class: "showcase" }, bar, problem, none, grid.scroller.element);
}

/** @returns {View} */
export function atlasView() {
  /** @type {Question} */
  let question = {};
  /** @type {Atlas[]} */
  let atlases = [];
  let [form, listed] = [new Form(), ""];
  const grid = new CardGrid();
  const [controls, about] = [h("div", { class: "stack" }), remark()];

  const update = (keepPlace = false) => {
    const listing = listingOf(question);
    if (!element.hidden) amendAddress(address("atlas", question));
    remember("atlas", question);
    fill(
      about,
      h("code", {}, listing.atlas),
      " ",
      atlases.find(({ name }) => name === listing.atlas)?.description,
    );
    if (JSON.stringify(listing) !== listed || grid.loaded?.error) grid.list(listing, keepPlace);
    listed = JSON.stringify(listing);
  };
  const loadAtlases = async () => {
    const fresh = await fetchAtlases().catch(() => atlases); // The gallery reports a server that fails.
    if (JSON.stringify(fresh) !== JSON.stringify(atlases)) {
      [form, atlases] = [new Form(), fresh];
      fill(controls, filters(form, bind, atlases, about));
    }
    update(true);
  };
  const pad = new Pad(() => {
    question.pattern = pad.drawing.links.length ? JSON.stringify(pad.drawing) : undefined;
    update();
  });
  const asked = () => question;
  const [bind, bindInPlace] = [bindTo(asked, update), bindTo(asked, () => update(true))];
  const look = new Form();
  const style = look.choice("Drawn as", bindInPlace("style"), { "": "Sketches", graph: "Graphs" });
  const panel = h("div", { class: "panel" }, controls, section("Contains this pattern", pad.element));
  const side = h("div", { class: "side" }, panel);
  const element = h("div", { class: "atlas" }, side, showcase(grid, style, loadAtlases));

  /** @param {Route} route */
  const show = ({ query }) => {
    document.title = "Atlas · Mechanism Atlas";
    question = { atlas: FIRST_ATLAS, ...(query.size ? Object.fromEntries(query) : recall("atlas")) };
    pad.show(parseDrawing(`${question.pattern}`));
    form.refresh();
    look.refresh();
    update();
    return loadAtlases();
  };
  return { element, show };
}
