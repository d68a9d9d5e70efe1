// Elements are only ever built here, from nodes and strings, so users' text cannot become markup.

/** @typedef {Node | string | number | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Props */

/** @param {(Child | Child[])[]} children */
function nodes(children) {
  return children
    .flat()
    .filter((child) => child !== null && child !== undefined && child !== false)
    .map((child) => (child instanceof Node ? child : String(child)));
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Props} props Attributes, and listeners under names such as `onclick`.
 * @param {(Child | Child[])[]} children
 */
function build(element, props, children) {
  for (const [name, value] of Object.entries(props)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, `${value}`);
  }
  element.append(...nodes(children));
  return element;
}

/**
 * An HTML element.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Props} props
 * @param {(Child | Child[])[]} children
 */
export function h(tag, props = {}, ...children) {
  return build(document.createElement(tag), props, children);
}

/**
 * An SVG element.
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Props} props
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, props = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), props, children);
}

/**
 * Replace what an element holds.
 * @param {Element} element
 * @param {(Child | Child[])[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...nodes(children));
}

/**
 * As `fill`, but the focus goes to the new control with the name of the one that had it, and what was
 * unfolded stays so.
 * @param {Element} element
 * @param {(Child | Child[])[]} children
 */
export function refill(element, ...children) {
  const nameOf = (/** @type {Element} */ control) =>
    control.ariaLabel ?? control.closest("label, button")?.textContent;
  const focused = element.querySelector(":focus");
  const name = focused && nameOf(focused);
  const titleOf = (/** @type {Element} */ folder) => folder.firstElementChild?.textContent;
  const unfolded = [...element.querySelectorAll("details[open]")].map(titleOf);
  fill(element, ...children);
  for (const folder of element.querySelectorAll("details"))
    folder.open ||= unfolded.includes(titleOf(folder));
  const heir = [...element.querySelectorAll("input, select, button, [tabindex]")].find(
    (one) => name && nameOf(one) === name,
  );
  if (heir instanceof HTMLElement || heir instanceof SVGElement) heir.focus();
}

/**
 * Whether a key was pressed in a control that needs it for itself.
 * @param {KeyboardEvent | ClipboardEvent} event
 */
export function isTyping({ target }) {
  return target instanceof Element && target.matches("input:not([type=checkbox]), textarea, select");
}

/**
 * Hand the user a file.
 * @param {string} filename
 * @param {Blob} content
 */
export function download(filename, content) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
