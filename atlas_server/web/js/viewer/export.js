/** @import {ExportFormat, PartSizesInput} from "api" */
/** @import {Candidate, Design, Pair} from "../types.js" */
import { exportDesign, fetchExportFormats } from "../api/design.js";
import { download, fill, h } from "../lib/dom.js";
import { fromBase64 } from "../lib/encoding.js";
import { figure } from "../lib/format.js";
import { recall, remember } from "../lib/storage.js";
import { folder, menu, openDialog } from "../ui/controls.js";
import { bindTo, Form, field, fieldGrid } from "../ui/form.js";
import { dismissToast, failure, toast, toastFailure } from "../ui/messages.js";

/** @typedef {{others?: Candidate[], sizes?: PartSizesInput}} Extras */

/**
 * Hands the user the file, and returns what to tell them.
 * @type {(format: string, design: Design, more: Extras) => Promise<string>}
 */
async function deliver(format, design, more) {
  toast("Preparing the file…");
  const { filename, mediaType, base64, notes } = await exportDesign(format, design, more);
  download(filename, fromBase64(base64, mediaType));
  return [`Exported ${filename}.`, ...notes].join(" ");
}

/** @type {(format: string, design: Design, more?: Extras) => Promise<void>} */
export const save = (format, design, more = {}) => deliver(format, design, more).then(toast, toastFailure);

/**
 * The fields for the sizes. Those that are left empty come from the design's plates, or suit the linkage.
 * @type {(design: Design, values: Record<string, any>) => HTMLElement[]}
 */
function sizeFields({ task, plates = task?.constraints.plates, lengthUnit = task?.lengthUnit }, values) {
  const form = new Form();
  const bind = bindTo(
    () => values,
    () => {},
  );
  /** @type {(label: string, name: string, usual?: number | string) => HTMLElement} */
  const size = (label, name, usual = "automatic") =>
    form.quantity(
      label,
      lengthUnit ?? "",
      bind(name),
      typeof usual === "string" ? { placeholder: usual } : { placeholder: figure(usual), start: usual },
    );
  const units = { mm: "mm", cm: "cm", m: "m", in: "inches" };
  return [
    fieldGrid(
      !lengthUnit && field("Lengths are in", form.choice("Lengths are in", bind("lengthUnit"), units)),
      size("Plate width", "linkWidth", plates?.width),
      size("Pin diameter", "pinDiameter", plates?.pinDiameter),
      size("Plate thickness", "thickness", plates?.thickness),
      size("Kerf", "kerf", 0),
    ),
    folder(
      "Fits, shaft and sheets",
      false,
      fieldGrid(
        size("Running fit", "runningFit"),
        size("Press fit", "pressFit"),
        size("Motor shaft", "shaftDiameter", "as the pins"),
        size("Shaft across its flat", "shaftFlat", "round"),
        size("Mounting holes", "mountDiameter"),
        size("Gap", "gap", plates?.gap),
        size("Sheet width", "sheetWidth", "any"),
        size("Sheet height", "sheetHeight", "any"),
      ),
    ),
  ];
}

/**
 * Ask for the sizes of the parts, and then export. What belongs to the workshop is kept for the next time.
 * @type {(format: ExportFormat, design: Design) => void}
 */
function askSizes({ name, label }, design) {
  const unit = design.task?.lengthUnit ?? design.lengthUnit;
  /** @type {Record<string, any>} */
  const values = { ...recall(`workshop:${unit}`) };
  const problem = h("div");
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    const { sheetWidth, sheetHeight, lengthUnit = unit ?? "mm", ...sizes } = values;
    remember(`workshop:${unit}`, { kerf: sizes.kerf, sheetWidth, sheetHeight });
    const side = sheetWidth ?? sheetHeight;
    const sheet = side === undefined ? undefined : /** @type {Pair} */ ([side, sheetHeight ?? side]);
    const scaled = design.task
      ? { ...design, task: { ...design.task, lengthUnit } }
      : { ...design, lengthUnit };
    await deliver(name, scaled, { sizes: { ...sizes, sheet } }).then(
      (said) => {
        dialog.close();
        toast(said);
      },
      (error) => {
        dismissToast();
        fill(problem, failure(error));
      },
    );
  };
  const submit = h("button", { class: "button primary" }, "Save the file");
  const dialog = openDialog(
    label,
    h("form", { class: "stack", onsubmit }, sizeFields(design, values), problem, submit),
  );
}

/**
 * A menu of every format that the server can write a design in.
 * @param {() => Design} current Asked when the menu opens.
 */
export function exportMenu(current, kind = "primary") {
  const items = async () => {
    const design = current();
    const formats = (await fetchExportFormats().catch(toastFailure)) ?? [];
    return formats
      .filter(({ needsTask }) => design.task || !needsTask)
      .map((format) =>
        format.takesSizes
          ? { label: `${format.label}…`, run: () => askSizes(format, design) }
          : { label: format.label, run: () => save(format.name, design) },
      );
  };
  return menu("Export", items, { icon: "save", kind });
}
