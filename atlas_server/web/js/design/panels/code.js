// The task as JSON, which can be edited, and the request that a tool would send.

/** @import {Draft} from "../state.js" */
import { ENDPOINT } from "../../api/client.js";
import { readFile, SYNTHESIZE } from "../../api/design.js";
import { fill, h } from "../../lib/dom.js";
import { readableJson } from "../../lib/encoding.js";
import { button, remark, row, section } from "../../ui/controls.js";
import { copy, failure } from "../../ui/messages.js";
import { asTask } from "../shape.js";

/** @param {Draft} draft */
export function codePanel(draft) {
  const json = h("textarea", {
    class: "code",
    rows: 18,
    spellcheck: "false",
    wrap: "off",
    "aria-label": "Task JSON",
  });
  const variables = h("pre", { class: "code", tabindex: 0, "aria-label": "GraphQL variables" });
  const problem = h("div");
  const apply = button("Apply", () =>
    readFile({ filename: "task.json", text: json.value }).then(
      ({ task }) => {
        draft.open(asTask(task ?? draft.task), draft.work);
        draft.turnTo("task");
        refresh();
      },
      (error) => fill(problem, failure(error)),
    ),
  );
  const body = () => JSON.stringify({ query: SYNTHESIZE, variables: draft.request });
  const element = h(
    "div",
    { class: "panel", hidden: true },
    section(
      "Task file",
      json,
      problem,
      row(
        apply,
        button("Copy", () => copy(json.value, "Task"), { icon: "copy", kind: "quiet" }),
      ),
    ),
    section(
      "GraphQL request",
      remark("POST this query and its variables to ", h("code", {}, ENDPOINT)),
      h("pre", { class: "code", tabindex: 0, "aria-label": "GraphQL query" }, SYNTHESIZE),
      variables,
      row(button("Copy the request", () => copy(body(), "Request"), { icon: "copy" })),
    ),
  );
  const refresh = () => {
    json.value = readableJson(draft.task);
    apply.disabled = true;
    fill(variables, readableJson(draft.request));
    fill(problem);
  };
  json.oninput = () => {
    apply.disabled = false;
  };
  // Text that was typed and not yet applied survives a look at another tab.
  element.addEventListener("reveal", () => apply.disabled && refresh());
  draft.watch(() => (element.hidden ? apply.toggleAttribute("disabled", true) : refresh()));
  return element;
}
