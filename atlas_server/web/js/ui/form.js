// Controls that are bound to a value: each reads it with `get` and writes it with `set`.

/** @import {Child} from "../lib/dom.js" */
import { fill, h } from "../lib/dom.js";
import { parseNumber } from "../lib/format.js";

/** How many digits of a number are shown. It keeps the rest until it is edited. */
const DIGITS = 7;

/**
 * @template T
 * @typedef {{get: () => T | null | undefined, set: (value: T | undefined) => unknown}} Binding
 */

/**
 * The titles of a choice, by value. The empty value stands for none.
 * @typedef {Record<string, string>} Options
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
  return h("label", { class: "field" }, h("span", {}, label), control);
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

export class Form {
  /** @type {(() => void)[]} */
  #readers = [];

  /** Show the bound values again, leaving the focus where it is. */
  refresh() {
    for (const read of this.#readers) read();
  }

  /** @param {() => void} read */
  #bind(read) {
    this.#readers.push(read);
    read();
  }

  /**
   * Like `#bind`, but a refresh leaves alone what is being typed.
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
    this.#bind(() => typing || read());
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
   * @param {{placeholder?: string, whole?: boolean, required?: boolean}} rules
   */
  number(label, { get, set }, { placeholder, whole = false, required = false } = {}) {
    const input = h("input", { type: "text", class: "number", "aria-label": label, placeholder });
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
   * @param {string} label
   * @param {Binding<string>} binding
   * @param {Options | (() => Options)} options A function is asked again at each refresh.
   */
  choice(label, { get, set }, options) {
    const select = h("select", { "aria-label": label });
    select.onchange = () => set(select.value || undefined);
    let listed = "";
    this.#bind(() => {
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
    this.#bind(() => {
      input.checked = get() ?? false;
    });
    return h("label", { class: "check" }, input, label);
  }
}
