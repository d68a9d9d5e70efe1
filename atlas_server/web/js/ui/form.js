// Controls that are bound to a value: each reads it with `get` and writes it with `set`.

/** @import {Child} from "../lib/dom.js" */
import { fill, h, refill } from "../lib/dom.js";
import { parseNumber, withUnit } from "../lib/format.js";
import { tidy } from "../lib/geometry.js";
import { meaningOf, term } from "./glossary.js";

/** How many digits of a number are shown. It keeps the rest until it is edited. */
const DIGITS = 7;
/** How far a number is dragged sideways for each step, in pixels. */
const SCRUB_STEP = 6;

/**
 * Values that are set with the same `gesture` come from one drag, and are undone as one.
 * @template T
 * @typedef {{get: () => T | null | undefined, set: (value: T | undefined, gesture?: unknown) => unknown}} Binding
 */

/**
 * The titles of a choice, by value. The empty value stands for none.
 * @typedef {Record<string, string>} Options
 */

/**
 * `start` is where an empty number begins when it is dragged or stepped.
 * @typedef {{placeholder?: string, whole?: boolean, required?: boolean, start?: number}} NumberRules
 */

/** @param {number | null | undefined} value */
function shortened(value) {
  return `${typeof value === "number" && value % 1 ? Number(value.toPrecision(DIGITS)) : (value ?? "")}`;
}

/**
 * A control under its label.
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  control.ariaDescription = meaningOf(label) ?? null;
  return h("label", { class: "field" }, h("span", {}, term(label, false)), control);
}

/** @param {Child[]} content */
export function fieldGrid(...content) {
  return h("div", { class: "fields" }, content);
}

/**
 * Binds to the properties of a plain object.
 * @param {() => Record<string, any>} values
 * @param {() => unknown} changed
 * @returns {(name: string) => Binding<any>}
 */
export function bindTo(values, changed) {
  return (name) => ({
    get: () => values()[name],
    set: (value) => {
      values()[name] = value;
      return changed();
    },
  });
}

/**
 * Let a number be changed without typing: by the up and down keys, or by dragging it sideways.
 * A step is one in its second digit.
 * @param {HTMLInputElement} input
 * @param {Binding<number>} binding
 * @param {{whole: boolean, start: number}} rules
 */
function makeAdjustable(input, { get, set }, { whole, start }) {
  /** @type {(from: number, steps: number, gesture: unknown) => void} */
  const adjust = (from, steps, gesture) => {
    const fine = 10 ** (Math.floor(Math.log10(Math.abs(from || start) || 10)) - 1);
    const step = whole ? Math.max(1, fine) : fine;
    const value = tidy((Math.round(from / step) + steps) * step);
    input.value = shortened(value);
    set(value, gesture);
  };
  input.addEventListener("keydown", (event) => {
    const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!steps) return;
    event.preventDefault();
    const shown = parseNumber(input.value);
    adjust(Number.isNaN(shown) ? start : shown, Number.isNaN(shown) ? 0 : steps, input);
  });
  input.addEventListener("pointerdown", (press) => {
    if (press.pointerType !== "mouse" || press.button || input.matches(":focus")) return;
    press.preventDefault();
    input.setPointerCapture(press.pointerId);
    const from = get() ?? start;
    let dragged = false;
    input.onpointermove = ({ clientX }) => {
      const steps = Math.trunc((clientX - press.clientX) / SCRUB_STEP);
      dragged ||= steps !== 0;
      if (dragged) adjust(from, steps, press);
    };
    input.onlostpointercapture = () => {
      input.onpointermove = null;
      if (dragged) return;
      input.focus();
      input.select();
    };
  });
}

export class Form {
  /** @type {(() => void)[]} */
  #readers = [];

  /** Show the bound values again, leaving the focus where it is. */
  refresh() {
    for (const read of this.#readers) read();
  }

  /**
   * Show a value now, and at every refresh.
   * @param {() => void} read
   */
  follow(read) {
    this.#readers.push(read);
    read();
  }

  /**
   * Like `follow`, but a refresh leaves alone what is being typed.
   * @param {HTMLInputElement} input
   * @param {() => void} read
   */
  #bindTyped(input, read) {
    let typing = false;
    for (const event of ["input", "change", "blur"]) {
      const note = () => {
        typing = event === "input";
      };
      input.addEventListener(event, note, { capture: true });
    }
    this.follow(() => typing || read());
  }

  /**
   * @param {string} label
   * @param {Binding<string>} binding
   */
  text(label, { get, set }, placeholder = "") {
    const input = h("input", { type: "text", "aria-label": label, placeholder, spellcheck: "false" });
    input.onchange = () => set(input.value.trim() || undefined);
    this.#bindTyped(input, () => {
      input.value = get() ?? "";
    });
    return input;
  }

  /**
   * A number, or nothing when it is left empty. Other text is marked and not taken.
   * @param {string} label
   * @param {Binding<number>} binding
   * @param {NumberRules} rules
   */
  number(label, { get, set }, { placeholder, whole = false, required = false, start = 0 } = {}) {
    const input = h("input", { type: "text", class: "number", "aria-label": label, placeholder });
    makeAdjustable(input, { get, set }, { whole, start });
    input.oninput = () => input.setCustomValidity("");
    input.onchange = () => {
      const value = input.value.trim() ? parseNumber(input.value) : undefined;
      const valid = value === undefined ? !required : (whole ? Number.isInteger : Number.isFinite)(value);
      input.setCustomValidity(valid ? "" : `Enter a ${whole ? "whole " : ""}number.`);
      if (input.reportValidity()) set(value);
    };
    this.#bindTyped(input, () => {
      const text = shortened(get());
      if (input.value === text) return;
      input.value = text;
      input.setCustomValidity("");
    });
    return input;
  }

  /**
   * A number under its label and unit.
   * @param {string} label
   * @param {string} unit
   * @param {Binding<number>} binding
   * @param {NumberRules & {of?: string}} rules `of` names its owner, where several fields have this label.
   */
  quantity(label, unit, binding, { of, ...rules } = {}) {
    return field(
      withUnit(label, unit),
      this.number(of ? `${of} ${label.toLowerCase()}` : label, binding, rules),
    );
  }

  /**
   * @param {string} label
   * @param {Binding<string>} binding
   * @param {Options | (() => Options)} options A function is asked again at each refresh.
   */
  choice(label, { get, set }, options) {
    const select = h("select", { "aria-label": label });
    select.onchange = () => set(select.value || undefined);
    let listed = "";
    this.follow(() => {
      const titles = typeof options === "function" ? options() : options;
      const entries = Object.entries(titles).sort(([a], [b]) => Number(b === "") - Number(a === ""));
      const value = get() ?? entries[0][0];
      if (!Object.hasOwn(titles, value)) entries.push([value, value]);
      if (listed !== `${entries}`) fill(select, ...entries.map(([key, title]) => new Option(title, key)));
      listed = `${entries}`;
      select.value = value;
    });
    return select;
  }

  /**
   * @param {string} label
   * @param {Binding<boolean>} binding
   */
  check(label, { get, set }) {
    const input = h("input", { type: "checkbox" });
    input.onchange = () => set(input.checked);
    this.follow(() => {
      input.checked = get() ?? false;
    });
    return h("label", { class: "check" }, input, label);
  }
}

/**
 * A panel of bound controls. They are made anew only when its shape changes, so that typing is not disturbed.
 * @param {{watch: (watcher: () => void) => void, shown: () => boolean}} source What it shows, and when.
 * @param {() => unknown} shape Whatever decides which controls there are.
 * @param {(form: Form) => (Child | Child[])[]} build
 */
export function formPanel(source, shape, build) {
  const body = h("div", { class: "stack loose" });
  const element = h("div", { class: "panel", hidden: true }, body);
  let [form, built] = [new Form(), ""];
  const refresh = () => {
    if (element.hidden || !source.shown()) return;
    const wanted = JSON.stringify(shape());
    if (wanted === built) return form.refresh();
    [form, built] = [new Form(), wanted];
    refill(body, ...build(form));
  };
  element.addEventListener("reveal", refresh);
  source.watch(refresh);
  return { element, refresh };
}

/**
 * A choice among names, each its own title.
 * @param {string[]} names
 * @returns {Options}
 */
export const optionsFrom = (names) => Object.fromEntries(names.map((name) => [name, name]));
