/** @import {Child} from "../lib/dom.js" */
/** @import {IconName} from "./icons.js" */
import { fill, h } from "../lib/dom.js";
import { clamp } from "../lib/geometry.js";
import { term } from "./glossary.js";
import { icon } from "./icons.js";

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {{icon?: IconName, kind?: string}} look
 */
export function button(label, onclick, look = {}) {
  const props = { type: "button", class: `button ${look.kind ?? ""}`, onclick: () => onclick() };
  return h("button", props, look.icon && icon(look.icon), label);
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  const props = { type: "button", class: "icon-button", title: label, "aria-label": label };
  return h("button", { ...props, onclick: () => onclick() }, icon(name));
}

/**
 * @param {string} title
 * @param {(Child | Child[])[]} content
 */
export function section(title, ...content) {
  return h("section", { class: "section" }, h("h3", {}, title), ...content);
}

/**
 * Controls that are folded away until they are wanted.
 * @param {string} title
 * @param {boolean} open
 * @param {(Child | Child[])[]} content
 */
export function folder(title, open, ...content) {
  return h("details", { open }, h("summary", {}, title), h("div", { class: "stack" }, ...content));
}

/** @param {(Child | Child[])[]} content */
export const row = (...content) => h("div", { class: "row" }, ...content);

/** A line of quiet text. @param {Child[]} content */
export const remark = (...content) => h("p", { class: "muted" }, content);

/**
 * Names and their values. A name without a value is left out.
 * @param {[string, Child][]} rows
 * @param {boolean} reachable Whether the Tab key stops at each name that explains itself.
 */
export function facts(rows, reachable = true) {
  const lines = rows.map(
    ([name, value]) =>
      (value || value === 0) && h("div", {}, h("dt", {}, term(name, reachable)), h("dd", {}, value)),
  );
  return h("dl", { class: "facts" }, lines);
}

/**
 * A table whose first column names its rows.
 * @param {Child[]} heads
 * @param {Child[][]} rows
 */
export function table(heads, rows) {
  /** @param {Child[]} values */
  const line = ([name, ...cells]) =>
    h("tr", {}, h("th", { scope: "row" }, name), ...cells.map((cell) => h("td", {}, cell)));
  const head = h("tr", {}, ...heads.map((text) => h("th", { scope: "col" }, text)));
  return h("div", { class: "table" }, h("table", {}, h("thead", {}, head), h("tbody", {}, rows.map(line))));
}

/**
 * What a view shows while it has nothing to show.
 * @param {IconName} name
 * @param {string} title
 * @param {Child[]} content
 */
export function emptyState(name, title, ...content) {
  return h("div", { class: "empty" }, icon(name), h("h3", {}, title), h("p", {}, content));
}

/**
 * Move the focus along a row or column of controls with the arrow keys.
 * @param {KeyboardEvent} event
 * @param {HTMLElement[]} controls
 * @returns {HTMLElement | undefined} The control that now has it, if it moved.
 */
function arrowThrough(event, controls) {
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const current = controls.findIndex((control) => control.matches(":focus"));
  const next = controls.at((current + step) % controls.length);
  next?.focus();
  return next;
}

/**
 * Panels of which one shows at a time. A panel gets a `reveal` event when its turn comes.
 * @param {string} label
 * @param {Record<string, HTMLElement>} panels By title.
 * @param {(title: string) => void} onSelect
 */
export function tabs(label, panels, onSelect = () => {}) {
  /** @param {string} chosen */
  const select = (chosen) => {
    Object.entries(panels).forEach(([title, panel], i) => {
      panel.hidden = title !== chosen;
      buttons[i].ariaSelected = `${title === chosen}`;
      buttons[i].tabIndex = title === chosen ? 0 : -1;
    });
    panels[chosen].dispatchEvent(new Event("reveal"));
    onSelect(chosen);
  };
  const buttons = Object.entries(panels).map(([title, panel]) => {
    panel.role = "tabpanel";
    panel.ariaLabel = title;
    return h("button", { type: "button", role: "tab", onclick: () => select(title) }, title);
  });
  const onkeydown = (/** @type {KeyboardEvent} */ event) =>
    arrowThrough(
      event,
      buttons.filter(({ hidden }) => !hidden),
    )?.click();
  const list = h("div", { class: "tabs", role: "tablist", "aria-label": label, onkeydown }, buttons);
  select(Object.keys(panels)[0]);
  /**
   * Show a tab, or hide it while it has nothing to show.
   * @type {(title: string, shown: boolean) => void}
   */
  const offer = (title, shown) => {
    const titles = Object.keys(panels);
    buttons[titles.indexOf(title)].hidden = !shown;
    if (!shown && !panels[title].hidden) select(titles[0]);
  };
  return { elements: [list, ...Object.values(panels)], select, offer };
}

/** @typedef {{label: string, detail?: string, icon?: IconName, run: () => unknown}} MenuItem */

/**
 * A button that opens a list of actions.
 * @param {string} label
 * @param {() => MenuItem[] | Promise<MenuItem[]>} items Asked each time it opens.
 * @param {{icon?: IconName, kind?: string}} look
 */
export function menu(label, items, look = {}) {
  const list = h("div", { class: "menu", popover: "auto", role: "menu", "aria-label": label });
  /** @param {MenuItem} item */
  const entry = ({ label, detail, icon: sign, run }) => {
    const onclick = () => {
      list.hidePopover();
      return run();
    };
    return h(
      "button",
      { type: "button", role: "menuitem", onclick },
      sign && icon(sign),
      label,
      detail && h("small", {}, detail),
    );
  };
  const open = async () => {
    const entries = (await items()).map(entry);
    if (!entries.length || !list.isConnected) return;
    fill(list, entries);
    list.onkeydown = (event) => void arrowThrough(event, entries);
    list.showPopover();
    const { left, bottom } = opener.getBoundingClientRect();
    list.style.left = `${clamp(left, 8, innerWidth - list.offsetWidth - 8)}px`;
    list.style.top = `${clamp(bottom + 4, 8, innerHeight - list.offsetHeight - 8)}px`;
    entries[0]?.focus();
  };
  const opener = button(label, open, look);
  opener.ariaHasPopup = "menu";
  opener.append(icon("down"));
  return h("span", { class: "menu-holder" }, opener, list);
}

/**
 * Open a modal dialog. It leaves the document when it is closed.
 * @param {string} title
 * @param {Child | Child[]} content
 * @param {{large?: boolean, actions?: Child[]}} options
 */
export function openDialog(title, content, { large = false, actions = [] } = {}) {
  const close = iconButton("close", "Close", () => dialog.close());
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    {
      class: large ? "large" : "small",
      "aria-label": title,
      closedby: "any",
      onclose: () => dialog.remove(),
    },
    h("header", {}, h("h2", {}, title), actions, close),
    h("div", { class: "dialog-body" }, content),
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * A sketch that the server drew. As an image it can run and load nothing, whatever names it holds.
 * @param {string} svgText
 * @param {string} description
 */
export function sketch(svgText, description) {
  return h("img", {
    class: "sketch",
    src: `data:image/svg+xml,${encodeURIComponent(svgText)}`,
    alt: description,
  });
}
