// Where a task comes from and goes to: examples, links and saved files.

/** @import {Task} from "../types.js" */
/** @import {Draft} from "./state.js" */
import { fetchExamples } from "../api/design.js";
import { download } from "../lib/dom.js";
import { pack, readableJson, unpack } from "../lib/encoding.js";
import { counted } from "../lib/format.js";
import { address, amendAddress } from "../lib/route.js";
import { isAngular, positionCount, tracksOf } from "../lib/task.js";
import { button, menu } from "../ui/controls.js";
import { copy, toast, toastFailure } from "../ui/messages.js";
import { save } from "../viewer/export.js";
import { bareLinkage, startDrawing } from "../workbench/own.js";
import { addCrank } from "./edits.js";
import { chooseFile } from "./files.js";
import { asTask, asWork, blankTask } from "./shape.js";

const FIRST_EXAMPLE = "walking-foot";
const LINK_VERSION = 1;

const KINDS = ["Path", "Poses", "Coordination"];

/**
 * An index into `KINDS`.
 * @param {Task} task
 */
function kindOf(task) {
  const tracks = tracksOf(task);
  return tracks.some(({ turning }) => turning) ? 1 : tracks.length ? 0 : 2;
}

/** @param {Task} task */
function describe(task) {
  const tracks = tracksOf(task);
  const kind = KINDS[kindOf(task)];
  const timed = task.motions.some(
    (motion) => motion.joint === task.input && task.input && isAngular(task, motion),
  );
  return `${kind}${timed && tracks.length ? " with timing" : ""}, ${counted(positionCount(task), "position")}`;
}

/** Two cranks whose angles are to be coordinated, with three positions to change in the table. */
function functionTask() {
  const task = { ...blankTask(), name: "Input and output angles" };
  const input = addCrank(task, { link: "crank", joint: "input", at: [0, 0] });
  const output = addCrank(task, { link: "rocker", joint: "output", at: [100, 0] });
  task.motions.push({ joint: input, values: [0, 30, 60] }, { joint: output, values: [0, 20, 45] });
  return { ...task, input };
}

/** @param {Draft} draft */
async function exampleItems(draft) {
  const examples = (await fetchExamples().catch(toastFailure)) ?? [];
  return examples
    .map((example) => ({ ...example, task: asTask(example.task) }))
    .sort((a, b) => kindOf(a.task) - kindOf(b.task) || a.title.localeCompare(b.title))
    .map(({ title, task, search }) => ({
      label: title,
      detail: describe(task),
      run: () => draft.open(task, { search: search ?? {} }),
    }));
}

/** @param {Draft} draft */
export async function openFirstExample(draft) {
  const examples = await fetchExamples().catch(toastFailure);
  const first = examples?.find(({ name }) => name === FIRST_EXAMPLE);
  if (first && draft.isNew) draft.open(asTask(first.task));
}

/** @param {Draft} draft */
async function copyLink(draft) {
  const task = await pack({ version: LINK_VERSION, ...draft.work, picture: undefined });
  await copy(new URL(address("design", { task }), location.href).href, "Link");
}

/**
 * The work that was open before stays in the history.
 * @type {(draft: Draft, packed: string) => Promise<void>}
 */
export async function openLink(draft, packed) {
  const saved = await unpack(packed);
  const work = saved?.version === LINK_VERSION && asWork(saved);
  amendAddress(address("design"));
  if (work) draft.open(work.task, work);
  else toast("This link is cut short, or comes from a newer release. Ask for it again.", "error");
}

/**
 * Save what is being edited: the task, or the linkage as a design file.
 * @param {Draft} draft
 */
function saveWork({ task, side, work: { own } }) {
  const { name, angleUnit, lengthUnit } = task;
  if (own && side === "own")
    return save("design", { name, angleUnit, lengthUnit, linkage: bareLinkage(own), loading: own.loading });
  const stem =
    task.name
      ?.toLowerCase()
      .match(/[\p{L}\d]+/gu)
      ?.slice(0, 6)
      .join("-") ?? "task";
  download(`${stem}.json`, new Blob([readableJson(task, 100), "\n"], { type: "application/json" }));
}

/** @param {Draft} draft */
export function sourceButtons(draft) {
  const blanks = [
    { label: "Path or poses", detail: "An empty sheet to draw on", run: () => draft.open(blankTask()) },
    {
      label: "Function",
      detail: "An output angle for each input angle",
      run: () => draft.open(functionTask()),
    },
    { label: "Linkage", detail: "Draw one, and watch it move", run: () => startDrawing(draft, blankTask()) },
  ];
  const forTask = {
    label: "Linkage for this task",
    detail: "Draw one, and see how close it comes",
    run: () => startDrawing(draft, draft.task),
  };
  return [
    menu("Examples", () => exampleItems(draft)),
    menu("New", () => (positionCount(draft.task) > 1 ? [...blanks, forTask] : blanks)),
    button("Open", chooseFile, { icon: "open", kind: "quiet compact" }),
    button("Save", () => saveWork(draft), { icon: "save", kind: "quiet compact" }),
    button("Copy link", () => copyLink(draft), { icon: "link", kind: "quiet compact" }),
  ];
}
