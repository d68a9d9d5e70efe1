/** @import {Scene} from "../viewer/scene.js" */
/** @import {Player} from "../viewer/player.js" */
/** @import {Result, Run} from "./run.js" */
import { Stage } from "../draw/stage.js";
import { fill, h } from "../lib/dom.js";
import { sentence } from "../lib/format.js";
import { facts, iconButton } from "../ui/controls.js";
import { icon } from "../ui/icons.js";
import { explain } from "../ui/messages.js";
import { boxOf, drawScene, drawSetting, SMALL } from "../viewer/scene.js";
import { adopt } from "../workbench/own.js";
import { openResult } from "./dialogs.js";
import { measured, verdict } from "./measures.js";

/**
 * A result's first warning, and how many more it has.
 * @param {Result} result
 */
function caution({ candidate: { warnings } }) {
  const more = warnings.length > 1 ? `${warnings.length} warnings. ` : "";
  const text = h("span", {}, more, sentence(warnings[0] ?? ""));
  return h(
    "p",
    { class: "caution", title: warnings.join("\n") },
    warnings.length > 0 && [icon("alert"), text],
  );
}

/**
 * One result in the gallery, moving over its targets.
 * @param {Result} result
 * @param {Run} run
 * @param {Player} player
 * @param {() => void} onCompare
 */
export function resultCard(result, run, player, onCompare) {
  /** @type {Scene | undefined} */
  let scene;
  const stage = new Stage(result.name, 12, {
    backdrop: (pen, camera) => scene && drawSetting(pen, camera, scene, SMALL),
    figure: (pen, camera) => {
      if (scene) drawScene(pen, camera, scene, player.fraction(scene.movement.loops), { size: SMALL });
      return !!scene && player.playing;
    },
  });
  const trouble = h("small", { class: "trouble" });
  const load = () =>
    result.scene().then(
      (loaded) => {
        scene = loaded;
        fill(trouble);
        stage.frame(boxOf(loaded));
      },
      (error) => fill(trouble, explain(error)),
    );
  const onclick = () => {
    run.feature(result);
    return Promise.all([load(), openResult(result, run.draft)]);
  };
  const heading = h("h4");
  const picture = h("button", { type: "button", class: "picture", onclick }, stage.canvas, trouble);
  const feature = iconButton("eye", "Show on the canvas", () =>
    run.feature(run.featured === result ? null : result),
  );
  const compare = iconButton("compare", "Compare", onCompare);
  const edit = iconButton("edit", "Edit", () => adopt(run.draft, result.design));
  const figures = facts(measured(result), false);
  const footer = h("footer", {}, verdict(result), feature, compare);
  const element = h(
    "article",
    { class: "card result" },
    picture,
    edit,
    heading,
    figures,
    caution(result),
    footer,
  );
  load();

  /** @param {boolean} compared */
  const refresh = (compared) => {
    heading.textContent = result.title;
    picture.title = picture.ariaLabel = `Open ${result.title}`;
    feature.ariaPressed = `${run.featured === result}`;
    feature.disabled = run.stale;
    compare.ariaPressed = `${compared}`;
    element.classList.toggle("chosen", run.featured === result);
  };
  return { element, refresh };
}
