// The topologies that fit the task, before any is sized.

/** @import {Alternative} from "api" */
/** @import {Draft} from "../design/state.js" */
import { fetchAlternatives } from "../api/design.js";
import { mechanismLink } from "../atlas/entry.js";
import { fill, h } from "../lib/dom.js";
import { counted, sentence } from "../lib/format.js";
import { latestOnly } from "../lib/latest.js";
import { positionCount, structureOf } from "../lib/task.js";
import { button, emptyState, remark, sketch } from "../ui/controls.js";
import { Form } from "../ui/form.js";
import { failure } from "../ui/messages.js";

/** @type {(draft: Draft, only: string[]) => void} */
const pick = (draft, only) =>
  draft.edit(({ search }) => Object.assign(search, { only: only.length ? only : undefined }));

/** @type {(draft: Draft, form: Form, alternative: Alternative) => HTMLElement} */
function card(draft, form, { id, name, mechanism, roles, sketch: picture }) {
  const picked = () => draft.work.search.only ?? [];
  const choice = form.check(sentence(name), {
    get: () => picked().includes(id),
    set: (wanted) => pick(draft, wanted ? [...picked(), id] : picked().filter((other) => other !== id)),
  });
  choice.prepend(sketch(picture, ""));
  const prescribed = roles.map(({ link }) => link);
  const about = [
    counted(mechanism.chain.linkCount, "link"),
    mechanismLink(mechanism.key, prescribed, "In the atlas"),
  ];
  return h("article", { class: "card alternative" }, choice, h("footer", {}, about));
}

/**
 * @param {Draft} draft
 * @param {() => void} synthesize
 */
export function alternativesPanel(draft, synthesize) {
  const [cards, ending] = [h("div", { class: "cards" }), h("div", { class: "stack" })];
  const size = button("", synthesize, { kind: "primary" });
  const clear = button("Clear", () => pick(draft, []), { kind: "quiet" });
  const hint = h(
    "span",
    { class: "summary" },
    "Simplest first, with your parts in green. Pick some to size only those.",
  );
  const element = h(
    "div",
    { class: "panel" },
    h("div", { class: "row pinned" }, hint, clear, size),
    cards,
    ending,
  );
  const latest = latestOnly();
  let [form, shown] = [new Form(), ""];

  /** @param {string | null} after */
  const load = (after) => {
    fill(ending, remark("Searching the atlas…"));
    return latest(
      fetchAlternatives(draft.request, after),
      ({ nodes, pageInfo }) => {
        cards.append(...nodes.map((alternative) => card(draft, form, alternative)));
        const none = emptyState(
          "search",
          "Nothing fits",
          "Allow more links or a larger atlas, under Limits.",
        );
        fill(
          ending,
          pageInfo.hasNextPage && button("Show more", () => load(pageInfo.endCursor)),
          !cards.firstChild && none,
        );
      },
      (error) => {
        shown = "";
        fill(ending, failure(error, refresh));
      },
    );
  };
  const refresh = () => {
    const { task, search } = draft.work;
    const picks = search.only?.length ?? 0;
    size.hidden = clear.hidden = !picks;
    fill(size, `Size ${picks} picked`);
    form.refresh();
    const question = JSON.stringify([structureOf(task), positionCount(task), { ...search, only: undefined }]);
    if (element.hidden || question === shown) return;
    [form, shown] = [new Form(), question];
    fill(cards);
    load(null);
  };
  element.hidden = true;
  element.addEventListener("reveal", refresh);
  draft.watch(refresh);
  return element;
}
