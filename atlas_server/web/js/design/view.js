/** @import {Route, View} from "../lib/route.js" */
/** @import {Run} from "../results/run.js" */
/** @import {Draft, Side} from "./state.js" */
import { h, isTyping } from "../lib/dom.js";
import { counted } from "../lib/format.js";
import { latestOnly } from "../lib/latest.js";
import { positionCount } from "../lib/task.js";
import { alternativesPanel } from "../results/alternatives.js";
import { gallery } from "../results/gallery.js";
import { tradeOffPanel } from "../results/tradeoff.js";
import { button, row, tabs } from "../ui/controls.js";
import { bindTo, Form } from "../ui/form.js";
import { toast } from "../ui/messages.js";
import { Player } from "../viewer/player.js";
import { checkPanel, openOwn } from "../workbench/check.js";
import { adopt, answers as canAnswer } from "../workbench/own.js";
import { linkagePanel } from "../workbench/panel.js";
import { Review } from "../workbench/review.js";
import { board } from "./board.js";
import { Editor } from "./editor.js";
import { acceptPictures } from "./files.js";
import { codePanel } from "./panels/code.js";
import { limitsPanel } from "./panels/limits.js";
import { loadsPanel } from "./panels/loads.js";
import { taskPanel } from "./panels/task.js";
import { layPicture } from "./picture.js";
import { openFirstExample, openLink, sourceButtons } from "./sources.js";

const LIVE_PAUSE_MS = 300;

/**
 * Keep the featured result, or the user's own linkage, moving on the canvas.
 * @type {(editor: Editor, run: Run, review: Review) => void}
 */
function overlaySolutions(editor, run, review) {
  const latest = latestOnly();
  const update = () => {
    const { scene = null, mobility } = run.draft.side === "own" ? review.findings : {};
    const featured = run.draft.side === "task" ? run.featured : undefined;
    const { free = [], idle = [], locked = [] } = mobility ?? {};
    editor.troubled = new Map(
      [...free, ...idle, ...locked].map((id) => [id, locked.includes(id) ? "bad" : "warning"]),
    );
    editor.stage.redraw(false);
    latest(
      featured?.scene() ?? Promise.resolve(scene),
      (solution) => editor.overlay(solution),
      () => editor.overlay(null), // The result's card says what went wrong.
    );
  };
  for (const source of [run, review, run.draft]) source.watch(update);
}

/** @type {(event: KeyboardEvent, draft: Draft, go: () => void) => void} */
function pressShortcut(event, draft, go) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || document.querySelector("dialog[open]")) return;
  if (key === "enter") {
    if (event.target instanceof HTMLElement && isTyping(event)) event.target.blur();
    go();
  } else if (isTyping(event)) return;
  else if (key === "y" || (key === "z" && event.shiftKey)) draft.redo();
  else if (key === "z") draft.undo();
  else return;
  event.preventDefault();
}

/**
 * A switch that makes the synthesis run again whenever the editing pauses.
 * @param {Run} run
 */
function liveSwitch(run) {
  const settings = { live: false };
  let timer = 0;
  const restart = () => {
    clearTimeout(timer);
    if (settings.live && run.draft.side === "task" && positionCount(run.draft.task) > 1)
      timer = setTimeout(() => run.start(), LIVE_PAUSE_MS);
  };
  run.draft.watch(restart);
  const control = new Form().check("Live", bindTo(() => settings, restart)("live"));
  control.title = "Synthesize again after every change";
  return control;
}

/**
 * The switch between the task and the user's own linkage, once there is one.
 * @param {Draft} draft
 */
function sideSwitch(draft) {
  /** @type {(side: Side, title: string) => HTMLElement} */
  const choice = (side, title) => {
    const control = h("button", { type: "button", onclick: () => draft.turnTo(side) }, title);
    draft.watch(() => {
      control.ariaPressed = `${draft.side === side}`;
    });
    return control;
  };
  const props = { class: "switch", role: "group", "aria-label": "What to edit" };
  const element = h("div", props, choice("task", "Task"), choice("own", "Linkage"));
  draft.watch(() => {
    element.hidden = !draft.work.own;
  });
  return element;
}

/**
 * What the large button does just now.
 * @param {Draft} draft
 */
function mainAction({ side, work: { task, own } }) {
  if (side === "task" || !own) return "Synthesize";
  return canAnswer(task, own) ? "Improve" : "Analyse";
}

/** @type {(run: Run, go: () => void) => HTMLElement} */
function commandBar(run, go) {
  const { draft } = run;
  const [title, picks, label] = [h("h2"), h("span", { class: "badge" }), h("span")];
  const live = liveSwitch(run);
  const start = button("", go, { icon: "play", kind: "primary large" });
  start.append(label);
  draft.watch(() => {
    const only = draft.work.search.only?.length ?? 0;
    const untitled = draft.side === "own" ? "Untitled linkage" : "Untitled task";
    title.textContent = draft.isNew ? "" : (draft.task.name ?? untitled);
    label.textContent = mainAction(draft);
    picks.textContent = `Only ${counted(only, "alternative")}`;
    picks.hidden = !only || draft.side === "own";
    live.hidden = draft.side === "own";
  });
  return h(
    "div",
    { class: "commands" },
    row(sourceButtons(draft)),
    title,
    picks,
    live,
    sideSwitch(draft),
    start,
  );
}

/**
 * The columns to the left and right of the canvas, while one side is edited.
 * @type {(draft: Draft, side: Side, left: HTMLElement[], right: HTMLElement[]) => HTMLElement[]}
 */
function columns(draft, side, left, right) {
  const both = [h("div", { class: "side answers" }, right), h("div", { class: "side inspector" }, left)];
  draft.watch(() => {
    for (const column of both) column.hidden = draft.side !== side;
  });
  return both;
}

/** @type {(draft: Draft, run: Run) => View} */
export function designView(draft, run) {
  const player = new Player();
  const review = new Review(draft);
  const editor = new Editor(draft, player, () => run.featured && adopt(draft, run.featured.design));
  const synthesize = () => {
    if (positionCount(draft.task) < 2)
      return toast("First give at least two positions: draw them, or type them under Task.");
    answers.select("Results");
    run.start();
    found.scrollTop = 0;
    editor.showAll();
    if (results.getBoundingClientRect().top > innerHeight / 2) results.scrollIntoView({ behavior: "smooth" });
  };
  const actions = { Synthesize: synthesize, Improve: () => review.improve(), Analyse: () => openOwn(review) };
  const go = () => actions[mainAction(draft)]();
  const found = gallery(run, player);
  draft.replaced.watch(() => found.scrollTo(0, 0));
  const answers = tabs("Answers", {
    Results: found,
    "Trade-off": tradeOffPanel(run),
    Alternatives: alternativesPanel(draft, synthesize),
  });
  run.watch(() => answers.offer("Trade-off", run.results.length > 1));
  const details = tabs("The task", {
    Task: taskPanel(editor),
    Loads: loadsPanel(editor, "task"),
    Limits: limitsPanel(draft),
    Code: codePanel(draft),
  });
  const dimensions = tabs("The linkage", { Parts: linkagePanel(editor), Loads: loadsPanel(editor, "own") });
  const check = tabs("Its behaviour", { Check: checkPanel(review) });
  const [results, inspector] = columns(draft, "task", details.elements, answers.elements);
  const element = h(
    "div",
    { class: "design" },
    commandBar(run, go),
    board(editor),
    results,
    inspector,
    columns(draft, "own", dimensions.elements, check.elements),
  );
  overlaySolutions(editor, run, review);
  acceptPictures((file) => layPicture(editor, file));
  addEventListener("keydown", (event) => element.hidden || pressShortcut(event, draft, go));

  /** @param {Route} route */
  const show = async ({ query }) => {
    document.title = "Mechanism Atlas";
    if (query.has("task")) await openLink(draft, query.get("task") ?? "");
    if (draft.isNew) await openFirstExample(draft);
  };
  return { element, show };
}
