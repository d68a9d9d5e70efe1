// Textbook designs and classic linkages. A method is at `textbook/NAME`, with its answers in the address.

/** @import {Draft} from "../design/state.js" */
/** @import {Child} from "../lib/dom.js" */
/** @import {Route, View} from "../lib/route.js" */
/** @import {Exhibit} from "./exhibits.js" */
/** @import {Values} from "./questions.js" */
import { fetchExampleLinkages } from "../api/motion.js";
import { functionTask } from "../api/textbook.js";
import { chooseFile } from "../design/files.js";
import { asTask } from "../design/shape.js";
import { fill, h } from "../lib/dom.js";
import { parseJson } from "../lib/encoding.js";
import { address, amendAddress } from "../lib/route.js";
import { recall, remember } from "../lib/storage.js";
import { button, remark, row } from "../ui/controls.js";
import { bindTo, Form, field } from "../ui/form.js";
import { toastFailure } from "../ui/messages.js";
import { classic, exhibition, solve } from "./exhibits.js";
import { METHODS } from "./methods.js";
import { fits, questionnaire } from "./questions.js";

const CLASSICS = "classics";
const TITLES = [
  ...Object.entries(METHODS).map(([name, { title }]) => [name, title]),
  [CLASSICS, "Classic linkages"],
];

/**
 * Keeps a form's answers, and shows what they give.
 * @typedef {(values: Values, make: () => Promise<Exhibit>) => void} Submit
 */

/** @type {(draft: Draft, values: Values) => HTMLElement} */
function competitionButton(draft, values) {
  return button("Let six-bars compete", () =>
    functionTask(values).then((task) => {
      draft.open(asTask(task));
      location.hash = address("design");
    }, toastFailure),
  );
}

/** @type {(name: string, given: any, submit: Submit, draft: Draft) => Child[]} */
function methodForm(name, given, submit, draft) {
  const method = METHODS[name];
  const values = structuredClone(given && fits(method.questions, given) ? given : method.example);
  const changed = () => submit(values, () => solve(method, values));
  const example = address(`textbook/${name}`, { values: JSON.stringify(method.example) });
  changed();
  return [
    remark(method.purpose),
    questionnaire(method.questions, values, changed),
    name === "function" && row(competitionButton(draft, values)),
    h("a", { href: example }, "Back to the example"),
  ];
}

/** @type {(given: any, submit: Submit, draft: Draft) => Child[]} */
function classicsForm(given, submit, draft) {
  const values = { linkage: `${given?.linkage ?? "jansen"}` };
  const changed = () => submit(values, () => classic(values.linkage, draft));
  const [chooser, bind] = [h("div"), bindTo(() => values, changed)];
  changed();
  fetchExampleLinkages().then(
    (all) => {
      const options = Object.fromEntries(all.map(({ name, title }) => [name, title]));
      fill(chooser, field("Linkage", new Form().choice("Linkage", bind("linkage"), options)));
    },
    () => {}, // The exhibition reports a server that fails.
  );
  return [
    remark("Any linkage can be analysed: these, or a file from this page, PMKS or MotionGen."),
    chooser,
    row(button("Open a file", chooseFile, { icon: "open" })),
  ];
}

/** @type {(draft: Draft) => View} */
export function textbookView(draft) {
  const links = TITLES.map(([name, title]) => h("a", { href: address(`textbook/${name}`) }, title));
  const methods = h("nav", { class: "methods", "aria-label": "Methods" }, links);
  const form = h("div", { class: "stack" });
  const side = h("div", { class: "side" }, h("div", { class: "panel" }, methods, form));
  const { element: stage, present } = exhibition(draft);

  /** @param {Route} route */
  const show = ({ item, query }) => {
    const [name, title] = TITLES.find(([known]) => known === (item || recall("textbook"))) ?? TITLES[0];
    const given = parseJson(query.get("values")) ?? recall(`textbook:${name}`);
    /** @type {Submit} */
    const submit = (values, make) => {
      remember(`textbook:${name}`, values);
      amendAddress(address(`textbook/${name}`, { values: JSON.stringify(values) }));
      present(make);
    };
    remember("textbook", name);
    document.title = `${title} · Mechanism Atlas`;
    for (const link of links) link.ariaCurrent = link.textContent === title ? "page" : null;
    fill(
      form,
      name === CLASSICS ? classicsForm(given, submit, draft) : methodForm(name, given, submit, draft),
    );
  };
  return { element: h("div", { class: "textbook" }, side, stage), show };
}
