// Files that are chosen, dropped or pasted anywhere on the page. The server reads them.

/** @import {Upload} from "../api/design.js" */
/** @import {Run} from "../results/run.js" */
/** @import {Draft} from "./state.js" */
import { ApiError } from "../api/client.js";
import { readFile } from "../api/design.js";
import { fetchAnalysis } from "../api/motion.js";
import { h, isTyping } from "../lib/dom.js";
import { toBase64 } from "../lib/encoding.js";
import { sentence } from "../lib/format.js";
import { address } from "../lib/route.js";
import { button, openDialog } from "../ui/controls.js";
import { toast, toastFailure } from "../ui/messages.js";
import { openAnalysis } from "../viewer/analysis.js";
import { adopt } from "../workbench/own.js";
import { asTask } from "./shape.js";

/** Far more than a server takes. It keeps a file dropped by mistake from freezing the page. */
const MOST_BYTES = 100e6;

const picker = h("input", { type: "file", hidden: true, "aria-label": "File to open" });

/** The pictures that are traced over. A drawing in SVG is read as a curve instead. */
const PICTURES = ["image/png", "image/jpeg", "image/webp", "image/gif", "image/bmp", "image/avif"];

/** @type {(file: File) => unknown} */
let usePicture = () => toast("Open the Design view to trace over a picture.");

/** @param {typeof usePicture} use */
export function acceptPictures(use) {
  usePicture = use;
}

export function chooseFile(accept = "") {
  picker.accept = accept;
  picker.click();
}

export const choosePicture = () => chooseFile(PICTURES.join());

/**
 * Put the server's question about a file to the user.
 * @param {ApiError} error
 * @param {(options: object) => unknown} answer
 */
function ask({ message, details }, answer) {
  /** @param {{label: string, options: object}} choice */
  const offer = ({ label, options }) =>
    button(sentence(label), () => {
      dialog.close();
      return answer(options);
    });
  const question = h("p", {}, message.split("\n")[0]);
  const dialog = openDialog(
    "How is this file meant?",
    h("div", { class: "stack choices" }, question, details.choices.map(offer)),
  );
}

/** @type {(upload: Upload, draft: Draft, run: Run) => Promise<void>} */
async function open(upload, draft, run) {
  const { task, design, notes } = await readFile(upload);
  if (task) {
    draft.open(asTask(task));
    location.hash = address("design");
  }
  if (design?.candidate) {
    const { candidate } = design;
    const alternative = await fetchAnalysis(candidate.linkage, draft.task).catch(() => ({ name: "linkage" }));
    const found = { candidate, alternative };
    run.stop();
    run.show({ task: draft.task, heading: 0, candidates: [found] });
  } else if (design?.linkage) {
    const bare = { name: upload.filename, ...design, linkage: design.linkage };
    // One that cannot be analysed may only be unfinished, and the editor says what it lacks.
    if (draft.side === "own") adopt(draft, bare);
    else await openAnalysis(bare, draft).catch(() => adopt(draft, bare));
  }
  toast([`Opened ${upload.filename}.`, ...notes].join(" "));
}

/** @type {(draft: Draft, run: Run) => void} */
export function acceptFiles(draft, run) {
  /** @type {(upload: Upload) => Promise<void>} */
  const read = (upload) =>
    open(upload, draft, run).catch((error) => {
      if (!(error instanceof ApiError && error.details.choices?.length)) return toastFailure(error);
      ask(error, (options) => read({ ...upload, options: { ...upload.options, ...options } }));
    });
  /** @param {File | undefined} file */
  const take = async (file) => {
    if (!file) return;
    if (PICTURES.includes(file.type)) return usePicture(file);
    const base64 = file.size <= MOST_BYTES ? await toBase64(file).catch(() => null) : null;
    if (base64 === null) toast(`${file.name} is too large, or is not a file that can be read.`, "error");
    else await read({ filename: file.name, base64 });
  };
  picker.onchange = () => {
    take(picker.files?.[0]);
    picker.value = "";
  };
  document.body.append(picker);
  addEventListener("paste", (event) => {
    const [file] = event.clipboardData?.files ?? [];
    if (PICTURES.includes(file?.type) && !event.clipboardData?.getData("text")) return take(file);
    const text = event.clipboardData?.getData("text");
    if (text?.trim().includes("\n") && !isTyping(event)) read({ filename: "the pasted text", text });
  });
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files[0]);
    });
  }
}
