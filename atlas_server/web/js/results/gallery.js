/** @import {Player} from "../viewer/player.js" */
/** @import {Result, Run} from "./run.js" */
import { fill, h } from "../lib/dom.js";
import { button, emptyState, iconButton, row } from "../ui/controls.js";
import { Form } from "../ui/form.js";
import { dismissToast, toast } from "../ui/messages.js";
import { save } from "../viewer/export.js";
import { notices, rejectionList, summary } from "./advice.js";
import { resultCard } from "./card.js";
import { openComparison } from "./dialogs.js";
import { costOf, measuresOf } from "./measures.js";

/** @param {Result[]} results */
const orders = (results) => ({
  "": "Best first",
  ...Object.fromEntries(measuresOf(results).map(({ label }) => [label, `By ${label.toLowerCase()}`])),
});

/** @param {Pick<Run, "progress" | "stop" | "watch">} run */
export function progressBar(run) {
  const message = h("span", { role: "status" });
  const bar = h("progress", { max: 1, "aria-label": "Progress of the synthesis" });
  const stop = button("Stop", () => run.stop(), { icon: "stop" });
  const element = h("div", { class: "progress pinned" }, h("div", {}, message, bar), stop);
  run.watch(() => {
    element.hidden = !run.progress;
    message.textContent = run.progress?.message ?? "";
    if (run.progress?.fraction) bar.value = run.progress.fraction;
    else bar.removeAttribute("value");
  });
  return element;
}

/** @param {Result[]} results */
function saveReport([{ task, candidate }, ...others]) {
  return save("report", { task, candidate }, { others: others.map((other) => other.candidate) });
}

/** The cards, in the order that the user chose. */
class Cards {
  element = h("div", { class: "cards" });
  /** @type {string | undefined} */
  order;
  /** @type {Map<Result, ReturnType<typeof resultCard>>} */
  #cards = new Map();
  /** @type {Result | undefined} */
  #firstOfPair;

  /**
   * @param {Run} run
   * @param {Player} player
   */
  constructor(run, player) {
    this.run = run;
    this.player = player;
  }

  refresh() {
    const { run, player, element } = this;
    const measure = measuresOf(run.results).find(({ label }) => label === this.order);
    const sorted = run.results.toSorted((a, b) => costOf(measure, a) - costOf(measure, b));
    const make = (/** @type {Result} */ result) =>
      resultCard(result, run, player, () => this.#compare(result));
    this.#cards = new Map(sorted.map((result) => [result, this.#cards.get(result) ?? make(result)]));
    for (const [result, card] of this.#cards) card.refresh(result === this.#firstOfPair);
    // Only cards that are out of place are moved, since a card that is moved loses the focus.
    const wanted = [...this.#cards.values()].map((card) => card.element);
    for (const child of [...element.children]) if (!wanted.some((card) => card === child)) child.remove();
    wanted.forEach((card, i) => {
      if (element.children[i] !== card) element.insertBefore(card, element.children[i] ?? null);
    });
  }

  /** @param {Result} result */
  #compare(result) {
    const first = this.run.results.find((other) => other === this.#firstOfPair);
    this.#firstOfPair = first ? undefined : result;
    if (!first) toast("Now choose the one to compare it with.");
    else dismissToast();
    if (first && first !== result) openComparison([first, result]);
    this.refresh();
  }
}

/**
 * The results of the latest synthesis.
 * @param {Run} run
 * @param {Player} player
 */
export function gallery(run, player) {
  const cards = new Cards(run, player);
  /** @param {string | undefined} order */
  const sortBy = (order) => {
    cards.order = order;
    cards.refresh();
  };
  const [count, messages, rejections] = [
    h("span", { class: "summary" }),
    h("div", { class: "stack" }),
    h("div"),
  ];
  const form = new Form();
  const bar = row(
    count,
    form.choice("Sort", { get: () => cards.order, set: sortBy }, () => orders(run.results)),
    player.button(),
    iconButton("save", "Save a report of all", () => saveReport(run.results)),
  );
  const invitation = emptyState(
    "linkage",
    "No linkages yet",
    "Press ",
    h("b", {}, "Synthesize"),
    " to search the atlas for linkages that do this task. They appear here as they are found.",
  );
  const refresh = () => {
    invitation.hidden = !!(run.outcome || run.progress || run.error);
    bar.hidden = !run.results.length;
    form.refresh();
    fill(count, summary(run));
    fill(messages, notices(run));
    cards.element.classList.toggle("stale", run.stale);
    cards.refresh();
  };
  run.watch(refresh);
  run.watch(() => fill(rejections, rejectionList(run)));
  run.draft.watch(refresh);
  return h("div", { class: "panel" }, progressBar(run), messages, invitation, bar, cards.element, rejections);
}
