/** @import {Child} from "../lib/dom.js" */
import { ApiError } from "../api/client.js";
import { h } from "../lib/dom.js";
import { sentence } from "../lib/format.js";

import { button, iconButton } from "./controls.js";
import { icon } from "./icons.js";

/**
 * A boxed message.
 * @param {"info" | "warning" | "error"} tone
 * @param {(Child | Child[])[]} content
 */
export function notice(tone, ...content) {
  const props = { class: `notice ${tone}`, role: tone === "error" ? "alert" : "status" };
  return h("div", props, tone !== "info" && icon("alert"), h("div", {}, ...content));
}

/**
 * A candidate's warnings, or nothing if it has none.
 * @param {string[]} warnings
 */
export function warningList(warnings) {
  return (
    warnings.length > 0 && notice("warning", ...warnings.map((warning) => h("p", {}, sentence(warning))))
  );
}

/**
 * What the server's failure says. Any other error is a fault of the page, and is thrown on.
 * @param {unknown} error
 */
export function explain(error) {
  if (error instanceof ApiError) return error.message;
  throw error;
}

/**
 * A failed request, shown where its answer would have been.
 * @param {unknown} error
 * @param {() => unknown} [retry]
 */
export function failure(error, retry) {
  const hopeful = retry && error instanceof ApiError && !error.final;
  const pieces = explain(error)
    .split("`")
    .map((piece, i) => (i % 2 ? h("code", {}, piece) : piece));
  return notice("error", h("p", {}, pieces), hopeful && button("Try again", retry));
}

export const dismissToast = () => document.querySelector(".toast")?.remove();

/**
 * A passing message above everything else. An error stays until it is dismissed or replaced.
 * @param {string} text
 * @param {"info" | "error"} tone
 */
export function toast(text, tone = "info") {
  dismissToast();
  const role = tone === "error" ? "alert" : "status";
  const element = h("div", { class: `toast ${tone}`, popover: "manual", role }, h("p", {}, text));
  element.append(iconButton("close", "Dismiss", () => element.remove()));
  ([...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body).append(element);
  element.showPopover();
  if (tone === "info") setTimeout(() => element.remove(), 3000 + 50 * text.length);
}

/**
 * @param {unknown} error
 * @returns {undefined}
 */
export function toastFailure(error) {
  toast(explain(error), "error");
}

/**
 * @param {string} text
 * @param {string} what Its name, for the confirmation.
 */
export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`${what} copied.`);
  } catch {
    // Browsers keep the clipboard from pages served over plain HTTP.
    prompt(`${what}, to copy by hand:`, text);
  }
}
